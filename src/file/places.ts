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
