import { paths } from '../base/builtins.js';
import { describeValue, isMapping } from '../base/data.js';
import { ConfigError, formatIssue, type Issue } from '../base/errors.js';
import { DEFAULT_LIMITS } from '../base/limits.js';
import packages from '../base/packages.cjs';
import { listOf } from '../base/text.js';
import type { Stored } from '../file/load.js';
import { resolvePath } from '../file/places.js';
import { formatOfFile, resolveFormat } from '../formats/built-in.js';
import type { Format, ReadOptions } from '../formats/format.js';
import type { Rules } from '../layers/prepare.js';
import { type Listed, listSteps } from '../migrate/catalog.js';
import { buildShape } from '../schema/build.js';
import { isSchema } from '../schema/schema.js';
import type { Shape } from '../schema/shape.js';
import type { ConfigOptions } from './options.js';

/** Options as they were given. With no schema, any mapping is valid. */
export type Given = Partial<ConfigOptions<unknown>>;

/** One config file and how to treat it: the options, checked and completed. */
export interface Definition extends Rules, ReadOptions {
  readonly options: Given;
  readonly path: string;
  /** The file's text, where that comes from a pipe and not from `path`. */
  readonly content?: Stored | undefined;
  readonly format: Format;
  readonly shape: Shape;
  /** What keeps the schema's keys from being known, if anything does. */
  readonly shapeless: string | undefined;
  readonly steps: readonly Listed[];
  readonly latest: number;
  readonly versionKey: string;
  /** With no steps, the version key is still checked, unless the schema has a use for it. */
  readonly versioned: boolean;
  readonly lockTimeout: number;
  warn(issue: Issue): void;
}

const CHOICES = {
  onMissing: ['defaults', 'create', 'error'],
  unknownKeys: ['warn', 'error', 'ignore'],
  keyCase: ['snake', 'kebab', 'camel'],
} as const;

function check(options: Given): void {
  const refuse = (name: string, wanted: string, value: unknown): ConfigError =>
    new ConfigError(
      'DEFINITION',
      `the option ${name} must be ${wanted}, and is ${describeValue(value)}`,
    );
  if ('schema' in options && !isSchema(options.schema))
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
  for (const name of ['baseFiles', 'overrideFiles'] as const) {
    if (options[name] !== undefined && !Array.isArray(options[name]))
      throw refuse(name, 'a list of paths', options[name]);
  }
  for (const [name, value] of Object.entries({
    lockTimeout: options.lockTimeout,
    ...options.limits,
  })) {
    if (value !== undefined && !(typeof value === 'number' && value >= 0))
      throw refuse(name, 'a number from 0 up', value);
  }
}

/** The absolute path of a definition's file. `folder` is absolute; `fallback` serves with no `appName` either. */
export function pathOf(
  { fileName, appName }: Given,
  folder: string | undefined,
  fallback: string,
): string {
  if (typeof fileName !== 'string' || fileName === '') {
    throw new ConfigError(
      'DEFINITION',
      'the option fileName must name the config file, such as "app.yml"',
    );
  }
  return resolvePath(
    fileName,
    folder ?? (appName ? packages.envPaths().default(appName, { suffix: '' }).config : fallback),
  );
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

/** Checks and completes the options for the file at `path`. */
export function define(options: Given, path: string): Definition {
  check(options);
  const { migrationsDir, versionKey = 'version', limits, root } = options;
  const { shape, shapeless } = buildShape(options);
  if (options.envPrefix) confirmShaped({ shapeless }, 'the option envPrefix');
  if (options.keyCase) confirmShaped({ shapeless }, 'the option keyCase');
  const steps = listSteps(
    options.migrations,
    migrationsDir === undefined ? undefined : resolvePath(migrationsDir),
  );
  const takesKey = (each: Shape): boolean =>
    each.kind === 'any' || each.child(versionKey) !== undefined || each.options.some(takesKey);
  const versioned = steps.length > 0 || !takesKey(shape);
  return {
    options,
    path,
    format: options.format === undefined ? formatOfFile(path) : resolveFormat(options.format),
    shape,
    shapeless,
    steps,
    latest: steps.at(-1)?.number ?? 0,
    versionKey,
    versioned,
    reserved: versioned ? [versionKey, '$schema'] : ['$schema'],
    coerce: options.coerce ?? true,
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
}
