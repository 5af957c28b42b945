import { fs, paths } from '../base/builtins.js';
import { peek } from './attempt.js';
import { isPrivate, standInFor } from './side-files.js';

/** A copy of a file's earlier bytes. */
export interface Backup {
  path: string;
  /** The version that the file had. A copy left by an unfinished write has none. */
  version: number | undefined;
  modified: Date;
}

/** The name of a backup. `label` is `v` and a version, or `unfinished`; `copy` tells different ones apart. */
export function backupName(file: string, label: string, copy: number): string {
  return `${file}.${label}${copy === 0 ? '' : `.${copy}`}.bak`;
}

function backupsBeside(file: string): (Backup & { order: number })[] {
  const [folder, name] = [paths.dirname(file), paths.basename(file)];
  const names = peek(() => fs.readdirSync(folder)) ?? [];
  return names.flatMap((each) => {
    const match =
      each.startsWith(name) &&
      /^\.(?:v(\d+)|unfinished)(?:\.(\d+))?\.bak$/.exec(each.slice(name.length));
    const stats = match ? peek(() => fs.lstatSync(paths.join(folder, each))) : undefined;
    if (!match || !stats?.isFile()) return [];
    const version = match[1] === undefined ? undefined : Number(match[1]);
    return [
      {
        path: paths.join(folder, each),
        version,
        modified: stats.mtime,
        order: Number(match[2] ?? 0),
      },
    ];
  });
}

/** A file's backups, newest first. */
export function listBackups(file: string): Backup[] {
  const standIn = standInFor(file);
  return [file, ...(isPrivate(paths.dirname(standIn)) ? [standIn] : [])]
    .flatMap(backupsBeside)
    .sort(
      (a, b) =>
        +b.modified - +a.modified || (b.version ?? 0) - (a.version ?? 0) || b.order - a.order,
    )
    .map(({ order, ...backup }) => backup);
}
