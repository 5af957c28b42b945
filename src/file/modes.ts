import { fs } from '../base/builtins.js';
import { peek } from './attempt.js';

/** Whether some users may not read a file. */
export function isPrivateFile(file: string): boolean {
  return (fs.statSync(file).mode & 0o044) !== 0o044;
}

/** The permissions with which a file is open to no more users than another, and still to its owner. */
export function widestModeFor(file: string, other: string): number {
  const { mode, gid } = fs.statSync(other);
  const isSameGroup = (peek(() => fs.statSync(file).gid) ?? gid) === gid;
  // Another group's members may do what everyone may.
  return (isSameGroup ? mode & 0o077 : (mode & 0o007) * 0o011) | 0o700;
}
