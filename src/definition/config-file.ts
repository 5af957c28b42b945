import { paths } from '../base/builtins.js';
import { getPath } from '../base/data.js';
import { formatPath, type Path, parsePath } from '../base/key-path.js';
import { DEFAULT_LIMITS } from '../base/limits.js';
import { peek } from '../file/attempt.js';
import { realTarget, resolvePath } from '../file/places.js';
import { formatOfFile, resolveFormat } from '../formats/built-in.js';
import type { Format } from '../formats/format.js';
import { readText } from '../formats/read-text.js';
import type { Disk } from './disk.js';
import { type Glob, parseGlob } from './globs.js';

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
  /** It is its scope's own, and no preset, included file, base file or override file. */
  readonly isScopeFile: boolean;
  /** The base of the relative paths in it. */
  readonly root: string;
  /** Whether its references and tags count, and it may lead out of its project. */
  readonly trusted: boolean;
  /** Whether `read` may write it once it is migrated. */
  readonly writeBack: boolean;
  /** With `warn`, it is skipped if it cannot be read or parsed. */
  readonly onError: 'error' | 'warn';
}

/** The last part of a path as a file's name and a section, if it has one. */
function splitSection(last: string): [file?: string, section?: string] {
  // Few names have a section, and each start would compile the pattern.
  const match = last.includes('#') && /^(.*?\.(?:ya?ml|json[c5]?|toml))#(.+)$/is.exec(last);
  return match ? [match[1] as string, match[2] as string] : [];
}

/** The file, and the section of it, that a path or a file URL names. A relative path starts from `folder`. */
export function parseFileName(name: string | URL, folder?: string): FileName {
  const isUrl = typeof name !== 'string' || name.startsWith('file://');
  const path = resolvePath(name, folder);
  const last =
    paths.basename(path) + ((isUrl && peek(() => decodeURIComponent(new URL(name).hash))) || '');
  const [file, section] = splitSection(last);
  if (file === undefined || section === undefined) return { path };
  return { path: paths.join(paths.dirname(path), file), section: parsePath(section) };
}

/** The name that `parseFileName` reads back. It tells two sections of one file apart. */
export function nameOf({ path, section }: FileName): string {
  return section ? `${path}#${formatPath(section)}` : path;
}

/** What is the same for each name of one file or section. */
export function identify(file: FileName): string {
  return nameOf({ ...file, path: realTarget(file.path) });
}

/** The glob in a name, if it has one. A section after it holds for each file that it matches. */
export function globIn(name: string | URL, folder: string): Glob | undefined {
  if (typeof name !== 'string' || name.startsWith('file://')) return undefined;
  const last = paths.basename(name);
  const [file = last] = splitSection(last);
  return parseGlob(name.slice(0, name.lastIndexOf(last)) + file, folder);
}

/** What may stand before the first value of a JSON5 text. */
const JSON_COMMENTS = /\/\/.*|\/\*[\s\S]*?(?:\*\/|$)/g;

/**
 * The format of a file's extension, or else `fallback`. A name with none, such as `.toolrc`, is JSON5 if its text
 * starts with a brace, and else YAML; but a text that can be in the format of the file beside it is taken for that.
 */
export function formatOfName(disk: Disk, path: string, fallback?: Format): Format {
  if (paths.extname(path) !== '') return formatOfFile(path, fallback);
  const text = peek(() => disk.load(path))?.text ?? '';
  const first = /^[ \t]*([^#\s].*)/m.exec(text.replace(JSON_COMMENTS, ''))?.[1];
  const kind = first?.startsWith('{') ? 'json5' : 'yaml';
  const fits =
    first === undefined ||
    (fallback?.name === 'toml'
      ? /^(?:\[|[^:={]+=)/.test(first)
      : kind === 'json5' && fallback?.name.startsWith('json'));
  return fallback && fits ? fallback : resolveFormat(kind);
}

/** A file that is treated as another is, and has that one's format unless its own name or text tells one. */
export function fileBeside(other: ConfigFile, { path, section }: FileName, disk: Disk): ConfigFile {
  return {
    ...other,
    path,
    section,
    isScopeFile: false,
    format: formatOfName(disk, path, other.format),
  };
}

/**
 * Whether a file is there, with the section that its name asks for. One that cannot be read may have it,
 * and so may one that cannot be parsed but has its key. Those count, so that their fault is told.
 */
export function isPresent({ path, section }: FileName, disk: Disk): boolean {
  if (!section || !disk.has(path)) return disk.has(path);
  const text = peek(() => disk.load(path))?.text;
  if (text === undefined) return true;
  if (!text.includes(String(section.at(-1)))) return false;
  const options = { limits: DEFAULT_LIMITS, tags: {}, env: {} };
  const reading = peek(() => readText(text, formatOfFile(path), options));
  return !reading || getPath(reading.data, section) !== undefined;
}
