import { fs, paths } from '../base/builtins.js';
import { attempt, peek } from './system-errors.js';

/** An absolute path from a path, in which `~` is the home folder, or from a file URL. */
export function resolvePath(place: string | URL, base = ''): string {
  if (typeof place !== 'string' || place.startsWith('file://')) {
    return paths.resolve(process.getBuiltinModule('node:url').fileURLToPath(String(place)));
  }
  if (!/^~(?:$|[\\/])/.test(place)) return paths.resolve(base, place);
  return paths.join(process.getBuiltinModule('node:os').homedir(), place.slice(1));
}

/** Where a path leads through its symbolic links, also if that does not exist yet. */
export function realTarget(path: string, hops = 40): string {
  const found = peek(() => fs.realpathSync.native(path));
  if (found !== undefined) return found;
  const parent = paths.dirname(path);
  if (parent === path) return path;
  const folder = realTarget(parent, hops);
  const own = paths.join(folder, paths.basename(path));
  const link = hops > 0 ? peek(() => fs.readlinkSync(own)) : undefined;
  return link === undefined ? own : realTarget(paths.resolve(folder, link), hops - 1);
}

/** Whether `path` is `folder` or lies in it. */
export function isInside(path: string, folder: string): boolean {
  const relative = paths.relative(folder, path);
  return relative.split(paths.sep)[0] !== '..' && !paths.isAbsolute(relative);
}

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

/** Creates the folder of a file's stand-in. Gives the stand-in, or `undefined` if there can be none. */
export function openStandIn(file: string): string | undefined {
  const standIn = standInFor(file);
  attempt(() => fs.mkdirSync(paths.dirname(standIn), { mode: 0o700 }));
  return isPrivate(paths.dirname(standIn)) ? standIn : undefined;
}
