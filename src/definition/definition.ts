import { fs, paths } from '../base/builtins.js';
import { ConfigError, formatIssue, type Issue } from '../base/errors.js';
import { DEFAULT_LIMITS } from '../base/limits.js';
import type { Stored } from '../file/load.js';
import { realTarget, resolvePath } from '../file/places.js';
import { formatOfFile, resolveFormat } from '../formats/built-in.js';
import type { Format, ReadOptions } from '../formats/format.js';
import type { Rules } from '../layers/prepare.js';
import type { Setting } from '../layers/setting.js';
import { type Listed, listSteps } from '../migrate/catalog.js';
import { buildShape } from '../schema/build.js';
import type { Shape } from '../schema/shape.js';
import { checkOptions } from './check-options.js';
import { type FileName, parseFileName } from './config-file.js';
import type { FoundFile } from './find-file.js';
import type { GivenOptions, ScopeOptions } from './options.js';
import { inScope, MAIN, mainFile, type ScopeFile } from './scopes.js';

/** The former name of `GivenOptions`. */
export type Given = GivenOptions;

/** One config file and how to treat it: the options, checked and completed. */
export interface Definition extends Rules, ReadOptions {
  readonly options: Given;
  /** The file at hand: the one that a call opens, migrates or writes. */
  readonly file: ScopeFile;
  /** The file's text, where that comes from a pipe and not from `path`. */
  readonly content?: Stored | undefined;
  /** What to take in place of some files' bytes. A file with `undefined` counts as absent. */
  readonly contents?: ReadonlyMap<string, Stored | undefined> | undefined;
  readonly shape: Shape;
  /** What keeps the schema's keys from being known, if anything does. */
  readonly shapeless: string | undefined;
  readonly steps: readonly Listed[];
  readonly latest: number;
  /** There is none with `versionKey: false`. */
  readonly versionKey: string | undefined;
  /** The files of all scopes, lowest first; and how the main one was found. */
  readonly files: readonly ScopeFile[];
  readonly found: FoundFile;
  readonly invalidValues: 'error' | 'warn';
  /** Old keys in the file are about to be moved, and so are no errors. */
  readonly repairs?: boolean;
  /** A migration is to be written in spite of errors in keys that no step touches. */
  readonly isForced?: boolean | undefined;
  /** Is told of each value that the app is given. */
  onRead?(root: Setting): void;
  /** With no steps, the version key is still checked, unless the schema has a use for it. */
  readonly versioned: boolean;
  readonly lockTimeout: number;
  warn(issue: Issue): void;
}

/** What happens to a warning by default: one line on stderr. */
export function printWarning({ frame, ...issue }: Issue): void {
  process.stderr.write(`${formatIssue(issue).replaceAll('\n', ' ')}\n`);
}

/** Throws unless the schema's keys are known. `what` is the thing that needs them, such as `a template`. */
export function confirmShaped({ shapeless }: Pick<Definition, 'shapeless'>, what: string): void {
  if (shapeless === undefined) return;
  throw new ConfigError(
    'DEFINITION',
    `${what} needs the schema's keys, and the schema ${shapeless}. Give its JSON Schema as the option inputSchema`,
  );
}

/** A file under one of its `otherNames` has the format of its own extension, if that names one. */
function formatFor({ format, fileName = '', otherNames = [] }: Given, path: string): Format {
  const isNamed = (name: string | URL): boolean =>
    paths.basename(resolvePath(name)) === paths.basename(path);
  const own = format === undefined ? undefined : resolveFormat(format);
  if (!otherNames.some(isNamed) || isNamed(fileName)) return own ?? formatOfFile(path);
  return formatOfFile(path, own ?? formatOfFile(fileName));
}

function filesOf(options: Given, main: FileName, root: string): ScopeFile[] {
  const format = formatFor(options, main.path);
  const scopes: Record<string, string | URL | ScopeOptions> = { ...options.scopes };
  scopes[MAIN] ??= {};
  return Object.entries(scopes).map(([scope, given]) => {
    const own = typeof given === 'string' || given instanceof URL ? { path: given } : given;
    const names = [own.path ?? []]
      .flat()
      .map((each) => parseFileName(each, paths.dirname(main.path)));
    const named = names.find(({ path }) => fs.existsSync(path)) ?? names[0] ?? main;
    // One file under two names would be read, and locked, twice.
    const path = realTarget(named.path) === realTarget(main.path) ? main.path : named.path;
    const trusted = own.trusted ?? true;
    return {
      scope,
      path,
      section: named.section,
      format:
        paths.extname(path) === paths.extname(main.path) ? format : formatOfFile(path, format),
      root: own.root === undefined ? root : resolvePath(own.root, paths.dirname(named.path)),
      trusted,
      writeBack: trusted && (own.writeBack ?? options.writeBack !== false),
      onError: own.onError ?? 'error',
    };
  });
}

/** Checks and completes the options for a file, which is that of the scope `main`. */
export function define(given: Given, place: string | FoundFile): Definition {
  const { options } = checkOptions(given);
  const found = typeof place === 'string' ? { path: place } : place;
  const { path } = found;
  const { migrationsDir, limits } = options;
  const root = resolvePath(options.root ?? '.', paths.dirname(path));
  const files = filesOf(options, found, root);
  const { shape, shapeless } = buildShape(options);
  if (options.envPrefix) confirmShaped({ shapeless }, 'the option envPrefix');
  if (options.keyCase) confirmShaped({ shapeless }, 'the option keyCase');
  const steps = listSteps(
    options.migrations,
    migrationsDir === undefined ? undefined : resolvePath(migrationsDir),
  );
  const versionKey = options.versionKey === false ? undefined : (options.versionKey ?? 'version');
  const takesKey = (each: Shape): boolean =>
    each.kind === 'any' ||
    each.child(versionKey ?? '') !== undefined ||
    each.options.some(takesKey);
  const versioned = steps.length > 0 || (versionKey !== undefined && !takesKey(shape));
  const definition: Definition = {
    options,
    file: mainFile({ files }),
    files,
    found,
    shape,
    shapeless,
    steps,
    latest: steps.at(-1)?.number ?? 0,
    versionKey,
    versioned,
    invalidValues: options.invalidValues ?? 'error',
    reserved: versioned && versionKey !== undefined ? [versionKey, '$schema'] : ['$schema'],
    coerce: options.coerce ?? true,
    keyCase: options.keyCase,
    unknownKeys: (options.unknownKeys ?? 'warn') as Rules['unknownKeys'],
    root,
    tags: options.tags ?? {},
    expandEnv: (options.expandEnv ?? false) as Rules['expandEnv'],
    env: options.env ?? process.env,
    limits: {
      size: limits?.size ?? DEFAULT_LIMITS.size,
      depth: limits?.depth ?? DEFAULT_LIMITS.depth,
      values: limits?.values ?? DEFAULT_LIMITS.values,
    },
    lockTimeout: options.lockTimeout ?? 10_000,
    warn: options.onWarning ?? printWarning,
  };
  return options.scope === undefined ? definition : inScope(definition, options.scope);
}
