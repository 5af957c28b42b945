import { paths } from '../base/builtins.js';
import { describeValue, isMapping } from '../base/data.js';
import { ConfigError, formatIssue, type Issue } from '../base/errors.js';
import { DEFAULT_LIMITS } from '../base/limits.js';
import { listOf } from '../base/text.js';
import type { Stored } from '../file/load.js';
import { realTarget, resolvePath } from '../file/places.js';
import { formatOfFile, resolveFormat } from '../formats/built-in.js';
import type { Format, ReadOptions } from '../formats/format.js';
import type { Rules } from '../layers/prepare.js';
import type { Setting } from '../layers/setting.js';
import { type Listed, listSteps } from '../migrate/catalog.js';
import { buildShape } from '../schema/build.js';
import { isSchema } from '../schema/schema.js';
import type { Shape } from '../schema/shape.js';
import { isZodSchema } from '../schema/zod/zod.js';
import { HOOKS } from './collect-options.js';
import type { FoundFile } from './find-file.js';
import type { ConfigOptions } from './options.js';
import { inScope, MAIN, type ScopeFile } from './scopes.js';

/** Options as they were given. With no schema, any mapping is valid. */
export type Given = Partial<ConfigOptions<unknown>> & {
  /** The scope that the caller has named. */
  scope?: string | undefined;
};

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
  /** The files of all scopes, lowest first; and how the last was found. */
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

const CHOICES = {
  onMissing: ['defaults', 'create', 'error'],
  unknownKeys: ['warn', 'error', 'ignore'],
  invalidValues: ['error', 'warn'],
  keyCase: ['snake', 'kebab', 'camel'],
} as const;

function check(options: Given): void {
  const refuse = (name: string, wanted: string, value: unknown): ConfigError =>
    new ConfigError(
      'DEFINITION',
      `the option ${name} must be ${wanted}, and is ${describeValue(value)}`,
    );
  // zod builds its Standard Schema when that is first asked for, which a start can do without.
  if ('schema' in options && !isZodSchema(options.schema) && !isSchema(options.schema))
    throw refuse('schema', 'a zod schema or a Standard Schema', options.schema);
  if (options.inputSchema !== undefined && !isMapping(options.inputSchema))
    throw refuse('inputSchema', 'a JSON Schema', options.inputSchema);
  const { secrets = [] } = options;
  if (
    !Array.isArray(secrets) ||
    !secrets.every((path) => typeof path === 'string' || Array.isArray(path))
  )
    throw refuse('secrets', 'a list of key paths', secrets);
  for (const [name, choices] of Object.entries(CHOICES) as [
    keyof typeof CHOICES,
    readonly string[],
  ][]) {
    const value = options[name];
    if (value !== undefined && !choices.includes(value))
      throw refuse(name, listOf(choices, 'or'), value);
  }
  for (const name of ['baseFiles', 'overrideFiles', 'otherNames'] as const) {
    if (options[name] !== undefined && !Array.isArray(options[name]))
      throw refuse(name, 'a list of paths', options[name]);
  }
  const { versionKey, scopes = {} } = options;
  if (
    versionKey !== undefined &&
    versionKey !== false &&
    (typeof versionKey !== 'string' || !versionKey)
  )
    throw refuse('versionKey', 'the name of a key, or false', versionKey);
  if (!isMapping(scopes) || Object.hasOwn(scopes, MAIN))
    throw refuse('scopes', `a mapping of names, other than "${MAIN}", to paths`, scopes);
  for (const [name, file] of Object.entries(scopes))
    if (!file || (typeof file !== 'string' && !(file instanceof URL)))
      throw refuse(`scopes.${name}`, 'a path', file);
  for (const name of HOOKS)
    if (options[name] !== undefined && typeof options[name] !== 'function')
      throw refuse(name, 'a function', options[name]);
  for (const [name, value] of Object.entries({
    lockTimeout: options.lockTimeout,
    ...options.limits,
  })) {
    if (value !== undefined && !(typeof value === 'number' && value >= 0))
      throw refuse(name, 'a number from 0 up', value);
  }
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

function filesOf(options: Given, path: string): ScopeFile[] {
  const format = formatFor(options, path);
  const others = Object.entries(options.scopes ?? {}).map(([scope, name]) => {
    const file = resolvePath(name, paths.dirname(path));
    // One file under two names would be read, and locked, twice.
    if (realTarget(file) === realTarget(path)) return { scope, path, format };
    const isOwnKind = paths.extname(file) === paths.extname(path);
    return { scope, path: file, format: isOwnKind ? format : formatOfFile(file, format) };
  });
  return [...others, { scope: MAIN, path, format }];
}

/** Checks and completes the options for a file, which is that of the scope `main`. */
export function define(options: Given, place: string | FoundFile): Definition {
  check(options);
  const found = typeof place === 'string' ? { path: place } : place;
  const { path } = found;
  const files = filesOf(options, path);
  const { migrationsDir, limits, root } = options;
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
    file: files.at(-1) as ScopeFile,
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
    unknownKeys: options.unknownKeys ?? 'warn',
    root: resolvePath(root ?? '.', paths.dirname(path)),
    tags: options.tags ?? {},
    expandEnv: options.expandEnv ?? false,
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
