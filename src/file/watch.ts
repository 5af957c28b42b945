import type { FSWatcher } from 'node:fs';
import { fs, paths } from '../base/builtins.js';
import { attempt, peek } from './attempt.js';
import { realTarget } from './places.js';

/** How long files must be still before a change is told, and how often to look without an event. */
const [QUIET, POLL] = [80, 1000];

function stateOf(file: string): string {
  const stats = peek(() => fs.statSync(file, { bigint: true }));
  return stats ? [stats.dev, stats.ino, stats.size, stats.mtimeNs, stats.ctimeNs].join() : '';
}

function existingFolderOf(path: string): string {
  const folder = paths.dirname(path);
  return folder === path || fs.existsSync(folder) ? folder : existingFolderOf(folder);
}

/**
 * Calls `onChange` once any of the files has changed and is still again. It watches their folders, since
 * editors and Kubernetes replace a file and do not write to it, and polls for what no event tells.
 */
export function watchFiles(files: readonly string[], onChange: () => void): () => void {
  const look = (): string => files.map(stateOf).join(';');
  let watchers: FSWatcher[] = [];
  let timer: NodeJS.Timeout | undefined;
  let told = look();
  let seen = told;

  const arm = (): void => {
    const old = watchers;
    watchers = [];
    for (const folder of new Set(
      files.flatMap((file) => [file, realTarget(file)]).map(existingFolderOf),
    )) {
      attempt(() => watchers.push(fs.watch(folder, notice).on('error', notice)));
    }
    for (const watcher of old) watcher.close();
  };
  const settle = (): void => {
    timer = undefined;
    arm();
    if (look() !== seen) notice();
    else if (seen !== told) {
      told = seen;
      onChange();
    }
  };
  const notice = (): void => {
    const now = look();
    // Events about other files in a busy folder must not put the call off.
    if (timer && now === seen) return;
    seen = now;
    clearTimeout(timer);
    timer = setTimeout(settle, QUIET);
  };

  arm();
  const poll = setInterval(() => look() === seen || notice(), POLL);
  return () => {
    clearInterval(poll);
    clearTimeout(timer);
    for (const watcher of watchers) watcher.close();
  };
}
