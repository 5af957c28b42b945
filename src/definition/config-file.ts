import { paths } from '../base/builtins.js';
import { formatPath, type Path, parsePath } from '../base/key-path.js';
import { resolvePath } from '../file/places.js';
import type { Format } from '../formats/format.js';

/** What a name such as `package.json#myapp` stands for. */
export interface FileName {
  /** The absolute path on disk, without the `#`. */
  readonly path: string;
  /** The keys that lead to the settings, where those are only a part of the file. */
  readonly section?: Path | undefined;
}

/** One of a config's files, and how to treat it. */
export interface ConfigFile extends FileName {
  readonly format: Format;
  /** A base or override file has none. A file that another names has that one's. */
  readonly scope: string | undefined;
  /** The base of the relative paths in it. */
  readonly root?: string;
  /** Whether its references and tags count, and it may lead out of its project. */
  readonly trusted?: boolean;
  /** Whether `read` may write it once it is migrated. */
  readonly writeBack?: boolean;
  /** With `warn`, it is skipped if it cannot be read or parsed. */
  readonly onError?: 'error' | 'warn';
}

const WITH_SECTION = /^(.*?\.(?:ya?ml|json[c5]?|toml))#(.+)$/is;

/** The file, and the section of it, that a path or a file URL names. A relative path starts from `folder`. */
export function parseFileName(name: string | URL, folder?: string): FileName {
  const isUrl = typeof name !== 'string' || name.startsWith('file://');
  const path = resolvePath(name, folder);
  const last = paths.basename(path) + (isUrl ? decodeURIComponent(new URL(name).hash) : '');
  const [, file, section] = WITH_SECTION.exec(last) ?? [];
  if (file === undefined || section === undefined) return { path };
  return { path: paths.join(paths.dirname(path), file), section: parsePath(section) };
}

/** The name that `parseFileName` reads back. It tells two sections of one file apart. */
export function nameOf({ path, section }: FileName): string {
  return section ? `${path}#${formatPath(section)}` : path;
}
