import { paths } from '../base/builtins.js';
import { ConfigError } from '../base/errors.js';
import { listOf } from '../base/text.js';
import { realTarget, resolvePath } from '../file/places.js';
import { resolveFormat } from '../formats/built-in.js';
import type { Format } from '../formats/format.js';
import { allowedScopes } from '../schema/notes.js';
import type { Shape } from '../schema/shape.js';
import {
  type ConfigFile,
  type FileName,
  fileBeside,
  formatOfName,
  globIn,
  identify,
  isPresent,
  nameOf,
  parseFileName,
} from './config-file.js';
import type { Disk } from './disk.js';
import { type GivenOptions, MAIN, type ScopeOptions } from './options.js';
import { projectLeftBy } from './project.js';

/** A file that can be migrated and written, and the name of its scope. */
export interface ScopeFile extends ConfigFile {
  readonly scope: string;
}

/** The part of a definition that says which files it has. */
export interface Scoped {
  /** The file at hand: the one that a call opens, migrates or writes. */
  readonly file: ScopeFile;
  /** The files of all scopes, lowest first. */
  readonly files: readonly ScopeFile[];
  /** Whether that file has been picked by its scope. If not, a call that can cover all scopes does. */
  readonly isScopeNamed: boolean;
}

type WithFiles = Scoped & { options: GivenOptions; root: string; disk: Disk };

/** A file under one of its `otherNames` has the format of its own extension, if that names one. */
function mainFormat(options: GivenOptions, { path }: FileName, disk: Disk): Format {
  const { format, fileName = '', otherNames = [] } = options;
  const isNamed = (name: string | URL): boolean =>
    paths.basename(parseFileName(name).path) === paths.basename(path);
  const own = format === undefined ? undefined : resolveFormat(format);
  if (!otherNames.some(isNamed) || isNamed(fileName)) return own ?? formatOfName(disk, path);
  if (own && paths.extname(path) === '') return own;
  return formatOfName(
    disk,
    path,
    own ?? formatOfName(disk, parseFileName(fileName, paths.dirname(path)).path),
  );
}

/** The file of each scope, lowest first. `main` is the highest unless the options give it a place. */
export function scopeFiles(
  options: GivenOptions,
  main: FileName,
  root: string,
  disk: Disk,
): ScopeFile[] {
  const format = mainFormat(options, main, disk);
  const scopes: Record<string, string | URL | ScopeOptions> = { ...options.scopes };
  scopes[MAIN] ??= {};
  const leadsOut = (path: string, { trusted }: ScopeOptions): boolean =>
    trusted === false && projectLeftBy(path, path) !== undefined;
  return Object.entries(scopes).map(([scope, given]) => {
    const own = typeof given === 'string' || given instanceof URL ? { path: given } : given;
    const names = [own.path ?? []]
      .flat()
      .map((each) => parseFileName(each, paths.dirname(main.path)));
    const named =
      (names.length > 1 && names.find((name) => isPresent(name, disk))) || (names[0] ?? main);
    // One file under two names would be read, and locked, twice.
    const isMainFile =
      named === main ||
      (realTarget(named.path) === realTarget(main.path) &&
        !leadsOut(named.path, own) &&
        !leadsOut(main.path, scopes[MAIN] as ScopeOptions));
    const path = isMainFile ? main.path : named.path;
    const extension = paths.extname(path);
    const isOwnKind =
      extension === '' ? options.format !== undefined : extension === paths.extname(main.path);
    const trusted = own.trusted ?? true;
    return {
      scope,
      isScopeFile: true,
      path,
      section: named.section,
      format: isMainFile || isOwnKind ? format : formatOfName(disk, path, format),
      root: own.root === undefined ? root : resolvePath(own.root, paths.dirname(named.path)),
      trusted,
      writeBack: trusted && (own.writeBack ?? options.writeBack !== false),
      onError: own.onError ?? 'error',
    };
  });
}

/** The file of the scope `main`, whichever scope the definition writes to. */
export function mainFile({ files }: Pick<Scoped, 'files'>): ScopeFile {
  return files.find(({ scope }) => scope === MAIN) as ScopeFile;
}

/**
 * The scope that a file is read as. Two may name one file, as the user's and the project's do in the home folder.
 * Then a trusted one counts before an untrusted one, and a named one before `main`.
 */
export function readAs<File extends ConfigFile>(
  { files }: Pick<Scoped, 'files'>,
  file: File,
): File | ScopeFile {
  const same = files.filter((each) => nameOf(each) === nameOf(file));
  if (same.length < 2 || !file.isScopeFile) return file;
  const trusted = same.filter((each) => each.trusted);
  const best = trusted.length > 0 ? trusted : same;
  return best.find(({ scope }) => scope !== MAIN) ?? (best[0] as ScopeFile);
}

/** The files that `baseFiles` or `overrideFiles` names, with each glob's matches. */
function extraFiles(definition: WithFiles, option: 'baseFiles' | 'overrideFiles'): ConfigFile[] {
  const { options, files, root, disk } = definition;
  const main = mainFile(definition);
  const folder = paths.dirname(main.path);
  const like = { ...main, scope: undefined, root, trusted: true, onError: 'error' } as const;
  return (options[option] ?? []).flatMap((name) => {
    const { path, section } = parseFileName(name, folder);
    const glob = globIn(name, folder);
    const scoped = new Set(glob && files.map(identify));
    return (glob ? disk.match(glob).files : [path])
      .map((each) => ({ path: each, section }))
      .filter((file) => !glob || !scoped.has(identify(file)))
      .map((file) => {
        const named = fileBeside(like, file, disk);
        const isTold = options.format !== undefined && paths.extname(file.path) === '';
        return isTold ? { ...named, format: main.format } : named;
      });
  });
}

/** All the files that the options name, lowest first. A file that two scopes name counts once. */
export function layerFiles(definition: WithFiles): ConfigFile[] {
  return [
    ...extraFiles(definition, 'baseFiles'),
    ...definition.files.filter((file) => readAs(definition, file) === file),
    ...extraFiles(definition, 'overrideFiles'),
  ];
}

/** The same config, with that scope's file as the one at hand. */
export function inScope<D extends Scoped>(definition: D, scope: string): D {
  const { files } = definition;
  const file = files.find((each) => each.scope === scope);
  if (file) return { ...definition, file, isScopeNamed: true };
  const names = listOf(
    files.map((each) => each.scope),
    'and',
  );
  throw new ConfigError(
    'DEFINITION',
    `there is no scope "${scope}". The ${files.length > 1 ? 'scopes are' : 'only scope is'} ${names}`,
  );
}

/** The definition for each scope's file, lowest first, or just this one if its scope has been named. */
export function scopesOf<D extends Scoped>(definition: D): D[] {
  const { files, isScopeNamed } = definition;
  if (isScopeNamed || files.length === 1) return [definition];
  const main = mainFile(definition);
  return files
    .filter((file) => file === (nameOf(file) === nameOf(main) ? main : readAs(definition, file)))
    .map(({ scope }) => inScope(definition, scope));
}

/** Whether `.meta({ scopes })` keeps a scope's file from setting a key. */
export function isBarred(shape: Shape, scope: string): boolean {
  return allowedScopes(shape)?.includes(scope) === false;
}
