import { fs, paths } from '../base/builtins.js';
import { attempt } from './attempt.js';
import { realTarget } from './places.js';

/** A short name for a text, safe in a file name. It keeps names apart and no secret. */
export function digest(text: string): string {
  let [low, high] = [0x811c9dc5, 0x2545f491];
  for (const byte of Buffer.from(text))
    [low, high] = [
      Math.imul(low ^ byte, 0x01000193),
      Math.imul(high ^ byte, 0x5bd1e995) ^ (high >>> 13),
    ];
  return (low >>> 0).toString(36) + (high >>> 0).toString(36);
}

/** A name that no other process picks. */
export function uniqueName(): string {
  return digest(`${process.pid} ${process.hrtime.bigint()} ${Math.random()}`);
}

/** The start of the names of the lock and temporary files that belong beside `file`. */
export function helperPrefix(file: string): string {
  const name = paths.basename(file);
  return paths.join(
    paths.dirname(file),
    `.${Buffer.byteLength(name) > 150 ? digest(name) : name}.dcfg-`,
  );
}

/** Stands in for a file whose own folder cannot be written: a name in a temporary folder of this user's. */
export function standInFor(file: string): string {
  const folder = paths.join(
    process.getBuiltinModule('node:os').tmpdir(),
    `dcfg-${process.getuid?.() ?? 'user'}`,
  );
  return paths.join(folder, `${digest(realTarget(file))}-${paths.basename(file).slice(-100)}`);
}

/** Whether the folder of a stand-in is this user's alone. Anyone can create that name first. */
export function isPrivate(folder: string): boolean {
  const stats = fs.lstatSync(folder, { throwIfNoEntry: false });
  return (
    stats?.isDirectory() === true &&
    (!process.getuid || (stats.uid === process.getuid() && (stats.mode & 0o077) === 0))
  );
}

/** Creates the folder of a file's stand-in. Gives the stand-in, or `undefined` if there can be none. */
export function openStandIn(file: string): string | undefined {
  const standIn = standInFor(file);
  attempt(() => fs.mkdirSync(paths.dirname(standIn), { mode: 0o700 }));
  return isPrivate(paths.dirname(standIn)) ? standIn : undefined;
}
