import { fs, paths } from '../base/builtins.js';
import { peek } from './attempt.js';

/** An absolute path from a path, in which `~` is the home folder, or from a file URL. */
export function resolvePath(place: string | URL, base = ''): string {
  if (typeof place !== 'string' || place.startsWith('file://')) {
    return paths.resolve(process.getBuiltinModule('node:url').fileURLToPath(String(place)));
  }
  if (place[0] !== '~' || !/^~(?:$|[\\/])/.test(place)) return paths.resolve(base, place);
  return paths.join(process.getBuiltinModule('node:os').homedir(), place.slice(1));
}

/** Where a path leads through its symbolic links, also if that does not exist yet. */
export function realTarget(path: string): string {
  return followLinks(path, { hops: 40 });
}

function followLinks(path: string, left: { hops: number }): string {
  const found = peek(() => fs.realpathSync.native(path));
  if (found !== undefined) return found;
  const parent = paths.dirname(path);
  if (parent === path) return path;
  const folder = followLinks(parent, left);
  const own = paths.join(folder, paths.basename(path));
  const link = left.hops > 0 ? peek(() => fs.readlinkSync(own)) : undefined;
  if (link === undefined) return own;
  left.hops--;
  // It is not normalised, since ".." after a linked folder leads out of the folder that the link leads to.
  return followLinks(paths.isAbsolute(link) ? link : folder + paths.sep + link, left);
}

/** Whether `path` is `folder` or lies in it. */
export function isInside(path: string, folder: string): boolean {
  const relative = paths.relative(folder, path);
  return relative.split(paths.sep)[0] !== '..' && !paths.isAbsolute(relative);
}
