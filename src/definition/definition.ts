import { paths } from '../base/builtins.js';
import { ConfigError, formatIssue, type Issue } from '../base/errors.js';
import { DEFAULT_LIMITS } from '../base/limits.js';
import type { Stored } from '../file/load.js';
import { resolvePath } from '../file/places.js';
import type { ReadOptions } from '../formats/format.js';
import type { TextOptions } from '../formats/read-text.js';
import type { Rules } from '../layers/prepare.js';
import { type Listed, listSteps } from '../migrate/catalog.js';
import { buildShape } from '../schema/build.js';
import { branchesOf, partOf } from '../schema/navigate.js';
import { hasSecrets, type Shape } from '../schema/shape.js';
import { checkOptions } from './check-options.js';
import type { ConfigFile } from './config-file.js';
import { type Disk, realDisk } from './disk.js';
import type { FoundFile } from './find-file.js';
import type { GivenOptions } from './options.js';
import { projectLeftBy } from './project.js';
import { mainFile, type Scoped, scopeFiles } from './scopes.js';

/** A config's options, checked and completed, and the file at hand. */
export interface Definition extends Rules, ReadOptions, Scoped {
  readonly options: GivenOptions;
  /** What is wrong with the options that are ignored. */
  readonly optionWarnings: readonly Issue[];
  readonly disk: Disk;
  readonly shape: Shape;
  /** What keeps the schema's keys from being known, if anything does. */
  readonly shapeless: string | undefined;
  readonly steps: readonly Listed[];
  readonly latest: number;
  /** There is none with `versionKey: false`. */
  readonly versionKey: string | undefined;
  /** How the main file was found. */
  readonly found: FoundFile;
  readonly invalidValues: 'error' | 'warn';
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

/** How to read and edit the text of one of a definition's files. */
export function textOptions(definition: Definition, file = definition.file.path): TextOptions {
  const { limits, tags, env, shape } = definition;
  return {
    limits,
    tags,
    env,
    file,
    get secretive(): boolean {
      return hasSecrets(shape);
    },
  };
}

/** The text of one of a definition's files, or nothing if it is missing or counts as that. */
export function loadStored(
  { disk, found }: Definition,
  { path, trusted, isScopeFile }: ConfigFile,
): Stored | undefined {
  if (found.isForeign && path === found.path) return undefined;
  // A file that another names has been held to that one's project.
  const project = !trusted && isScopeFile ? projectLeftBy(path, path) : undefined;
  if (project === undefined) return disk.load(path);
  const reason = `the file is not trusted, and a symbolic link leads it out of ${project}`;
  throw new ConfigError('IO', reason, { file: path });
}

/** The same definition, reading through another disk, such as one on which a pipe stands in for a file. */
export function withDisk(definition: Definition, disk: Partial<Disk>): Definition {
  return { ...definition, disk: { ...definition.disk, ...disk } };
}

/** Another config, which has a definition's options but for some, and by default its main file. */
export function redefine(
  definition: Definition,
  changes: GivenOptions,
  found = definition.found,
): Definition {
  return define({ ...definition.options, ...changes }, found);
}

/** Checks and completes the options for a file, which is that of the scope `main`. */
export function define(given: GivenOptions, place: string | FoundFile, through?: Disk): Definition {
  const { options, warnings } = checkOptions(given);
  const found = typeof place === 'string' ? { path: place } : place;
  const { migrationsDir, extendsKey } = options;
  const limits = {
    size: options.limits?.size ?? DEFAULT_LIMITS.size,
    depth: options.limits?.depth ?? DEFAULT_LIMITS.depth,
    values: options.limits?.values ?? DEFAULT_LIMITS.values,
  };
  const disk = through ?? realDisk(limits.size);
  const root = resolvePath(options.root ?? '.', paths.dirname(found.path));
  const files = scopeFiles(options, found, root, disk);
  const { shape, shapeless } = buildShape(options);
  if (options.envPrefix && options.templateFile === undefined)
    confirmShaped({ shapeless }, 'the option envPrefix');
  if (options.keyCase) confirmShaped({ shapeless }, 'the option keyCase');
  const steps = listSteps(
    options.migrations,
    migrationsDir === undefined ? undefined : resolvePath(migrationsDir),
  );
  const versionKey = options.versionKey === false ? undefined : (options.versionKey ?? 'version');
  const takesKey = (key: string): boolean =>
    options.unknownKeys === 'keep' || branchesOf(shape).some((each) => partOf(each, key));
  const versioned = steps.length > 0 || (versionKey !== undefined && !takesKey(versionKey));
  return {
    options,
    optionWarnings: warnings,
    disk,
    isScopeNamed: false,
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
    reserved: [
      ...(versioned && versionKey !== undefined ? [versionKey] : []),
      '$schema',
      // One that the schema declares is a setting like any other, and can be written.
      ...(extendsKey === undefined || shape.fields.has(extendsKey) ? [] : [extendsKey]),
    ],
    coerce: options.coerce ?? true,
    keyCase: options.keyCase,
    unknownKeys: options.unknownKeys ?? 'warn',
    root,
    tags: options.tags ?? {},
    expandEnv: options.expandEnv ?? false,
    env: options.env ?? process.env,
    limits,
    lockTimeout: options.lockTimeout ?? 10_000,
    warn: options.onWarning ?? printWarning,
  };
}
