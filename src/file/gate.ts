import { fs, paths } from '../base/builtins.js';
import { attempt, peek } from './attempt.js';
import { digest, uniqueName } from './side-files.js';

// A user who may not write a file's folder cannot take the lock there, and has a stand-in lock that no other
// user sees. Such users and the lock's own holder meet at a gate: a name in Linux's abstract socket namespace,
// which one socket at a time can have, which needs no permission, and which is freed when its process ends.

/** Older versions of Node pad a name to this length, and newer ones do not. */
const NAME_LENGTH = 107;

function claim(name: string): (() => void) | undefined {
  const server = process.getBuiltinModule('node:net').createServer((socket) => socket.destroy());
  const path = `\0dcfg-${name}`.padEnd(NAME_LENGTH + 1, '-');
  attempt(() =>
    server
      .on('error', () => {})
      .listen({ path, exclusive: true })
      .unref(),
  );
  return server.listening ? () => void attempt(() => server.close()) : undefined;
}

/** Whether this system has gates. */
export function hasGates(): boolean {
  const leave = process.platform === 'linux' ? claim(uniqueName()) : undefined;
  leave?.();
  return leave !== undefined;
}

/** Whether a file's permissions let someone write it whom its folder's do not. */
export function hasOutsideWriters(target: string): boolean {
  const [file, folder] = [target, paths.dirname(target)].map((path) =>
    peek(() => fs.statSync(path)),
  );
  if (!file || !folder || (folder.mode & 0o222) === 0o222) return false;
  const ownerIsOutside = file.uid !== 0 && (file.uid !== folder.uid || !(folder.mode & 0o200));
  const groupIsOutside = file.mode & 0o020 && (file.gid !== folder.gid || !(folder.mode & 0o020));
  return Boolean(ownerIsOutside || groupIsOutside || file.mode & 0o002);
}

/** Enters a file's gate and gives the function that leaves it, or `undefined` while another writer is in it. */
export function enterGate(target: string): (() => void) | undefined {
  return claim(digest(target));
}
