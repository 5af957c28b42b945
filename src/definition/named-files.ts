// The files that another file names, as presets or as includes. A directive is the key or tag that names them.

import { fs, paths } from '../base/builtins.js';
import { describeValue, isContainer } from '../base/data.js';
import { ConfigError, restate, ValidationError } from '../base/errors.js';
import { requireFrom } from '../base/installed.js';
import { formatPath, type Path } from '../base/key-path.js';
import { type Limits, limitError } from '../base/limits.js';
import type { Position } from '../base/text.js';
import { peek } from '../file/attempt.js';
import { realTarget } from '../file/places.js';
import {
  type ConfigFile,
  type FileName,
  fileBeside,
  globIn,
  identify,
  isPresent,
  nameOf,
  parseFileName,
} from './config-file.js';
import type { Definition } from './definition.js';
import { projectLeftBy } from './project.js';

/** A place in a file that names other files. */
export interface Directive {
  /** The files that lead here, from one that the options name to the one that has the directive. */
  chain: readonly ConfigFile[];
  /** The key, for messages. */
  path: Path;
  /** A name or a list of names, if all is well. */
  value: unknown;
  position(): Partial<Position> | undefined;
  /** A name may also be a data file of an npm package. */
  takesPackages?: boolean;
}

const CODE = /\.(?:[cm]?[jt]sx?|node)$/i;

function holderOf({ chain }: Directive): ConfigFile {
  return chain.at(-1) as ConfigFile;
}

function placeOf(directive: Directive): { file: string } & Partial<Position> {
  return { file: holderOf(directive).path, ...directive.position() };
}

function refusal(directive: Directive, message: string): ValidationError {
  const place = placeOf(directive);
  const path = formatPath(directive.path);
  return new ValidationError(
    [{ severity: 'error', path, message, source: 'file', ...place }],
    place,
  );
}

/** The way to a file, in names from the first one's folder. The middle of a long one is left out. */
function describeChain({ chain }: Directive, last: FileName): string {
  const folder = paths.dirname((chain[0] as ConfigFile).path);
  const names = [...chain, last].map((file) =>
    nameOf({ ...file, path: paths.relative(folder, file.path) }),
  );
  if (names.length > 9) names.splice(4, names.length - 8, '...');
  return names.join(' -> ');
}

/** The error for a file, or a section, that a directive names and that is not there. */
export function missingFile(directive: Directive, file: FileName): ConfigError {
  const reason = `${nameOf(file)} does not exist (${describeChain(directive, file)})`;
  return new ConfigError('NOT_FOUND', reason, placeOf(directive));
}

/** A package's file, as `require` finds it or else as it lies in the package. Nothing is loaded. */
function packageFile(name: string, from: string): FileName | undefined {
  if (/^(?:[.~#]|file:)/.test(name) || paths.isAbsolute(name)) return undefined;
  const { section } = parseFileName(name);
  const request = section ? name.slice(0, name.lastIndexOf('#')) : name;
  const { resolve } = requireFrom(realTarget(from));
  const path = [
    peek(() => resolve(request)) ?? '',
    ...(resolve.paths(request) ?? []).map((folder) => paths.join(folder, request)),
  ].find((each) => paths.isAbsolute(each) && isFile(each));
  return path === undefined ? undefined : { path, section };
}

function isFile(path: string): boolean {
  return peek(() => fs.statSync(path).isFile()) === true;
}

function confirmAllowed(directive: Directive, name: string, path: string): void {
  const top = directive.chain[0] as ConfigFile;
  const project = top.trusted ? undefined : projectLeftBy(path, top.path);
  if (project !== undefined)
    throw refusal(directive, `"${name}" leads out of ${project}, and this file is not trusted`);
}

/** The files that one name stands for. */
function resolveName({ disk }: Definition, directive: Directive, name: string): FileName[] {
  const holder = holderOf(directive);
  const folder = paths.dirname(holder.path);
  const named = peek(() => parseFileName(name, folder));
  if (!named) throw refusal(directive, `expected the name of a file, found ${describeValue(name)}`);
  // Which files a config has must not depend on a variable, since a migration writes them. Its braces are no glob.
  if (name.includes('${') && !isFile(named.path))
    throw refusal(directive, `"${name}" has a reference, and the name of a file is never expanded`);
  const glob = globIn(name, folder);
  if (!glob) {
    const mayBePackage = directive.takesPackages && !isFile(named.path);
    return [(mayBePackage && packageFile(name, holder.path)) || named];
  }
  confirmAllowed(directive, name, glob.folder);
  // Through a link, a stranger's `**` could have the whole disk searched.
  const followsLinks = holder.trusted || !name.includes('**');
  const matched = disk.match({ ...glob, followsLinks }).files;
  for (const path of matched) confirmAllowed(directive, name, path);
  return matched
    .map((path) => ({ path, section: named.section }))
    .filter((file) => identify(file) !== identify(holder) && isPresent(file, disk));
}

/**
 * The files that a directive names, lowest first, with the scope, root and trust of the file that has it. A glob may
 * match none. Any other may prove to be missing when it is opened, for which there is `missingFile`.
 */
export function filesNamed(definition: Definition, directive: Directive): ConfigFile[] {
  const { chain, value } = directive;
  const { limits } = definition;
  const above = new Set(chain.map(identify));
  return [value].flat().flatMap((name) => {
    if (typeof name !== 'string' || name === '' || name.includes('\0'))
      throw refusal(
        directive,
        `expected the name of a file, or a list of them, found ${describeValue(name)}`,
      );
    return resolveName(definition, directive, name).map((file) => {
      confirmAllowed(directive, name, file.path);
      if (CODE.test(file.path))
        throw refusal(directive, `"${name}" is code, which is never loaded. Name a data file`);
      if (above.has(identify(file)))
        throw refusal(directive, `the files form a cycle (${describeChain(directive, file)})`);
      if (chain.length > limits.depth) {
        const reason = `files name each other more than ${limits.depth} deep (${describeChain(directive, file)}). If that is intended, raise limits.depth`;
        throw new ConfigError('LIMIT', reason, placeOf(directive));
      }
      return fileBeside(holderOf(directive), file, definition.disk);
    });
  });
}

/** Small files that each name the next one twice would be opened for minutes before they passed a limit. */
const MOST_FILES = 10_000;

function countValues(data: unknown): number {
  let count = 1;
  if (isContainer(data)) for (const each of Object.values(data)) count += countValues(each);
  return count;
}

/** Holds several files to the limits together. */
export class Budget {
  /** Whether a limit has been passed. */
  isSpent = false;
  private readonly spent = { size: 0, values: 0, files: 0 };

  constructor(private readonly limits: Limits) {}

  /** Counts a file that has been read. Past a limit it throws, at the directive that has named the file if any has. */
  spend(file: string, size: number, data: unknown, directive?: Directive): void {
    const { spent, limits } = this;
    spent.size += size;
    spent.values += countValues(data);
    const place = (): { file: string } => (directive ? placeOf(directive) : { file });
    this.isSpent =
      ++spent.files > MOST_FILES || spent.size > limits.size || spent.values > limits.values;
    if (spent.files > MOST_FILES)
      throw new ConfigError('LIMIT', `more than ${MOST_FILES} files are named`, place());
    for (const name of ['size', 'values'] as const) {
      if (spent[name] <= limits[name]) continue;
      const error = limitError(name, limits);
      throw restate(error, place(), `with ${file} and the others that are named, ${error.reason}`);
    }
  }
}
