import type { Issue, Source } from '../base/errors.js';
import type { KeyCase } from '../base/key-words.js';
import type { Limits } from '../base/limits.js';
import type { Env, Format, FormatName } from '../formats/format.js';
import type { KeyChange } from '../migrate/key-changes.js';
import type { MigrationData, Migrations } from '../migrate/steps.js';
import type { Schema } from '../schema/schema.js';

/** The scope of the file that `fileName` names. */
export const MAIN = 'main';

/** A scope's file, and how to treat it. */
export interface ScopeOptions {
  /** Of a list, the first that exists, or else the first. The scope `main` has none, and every other needs one. */
  path?: string | URL | readonly (string | URL)[] | undefined;
  /** The base of this file's relative paths, from its own folder. Default: the config's `root`. */
  root?: string | URL | undefined;
  /** With `false`, its references and tags are dropped, `read` never writes it, and it cannot lead out of its project. */
  trusted?: boolean | undefined;
  /** With `false`, `read` migrates it in memory only. Default: the config's `writeBack`. */
  writeBack?: boolean | undefined;
  /** Default: `error`. With `warn`, it is skipped if it cannot be read or parsed. */
  onError?: 'error' | 'warn' | undefined;
}

/** The options that have a default. */
export interface Settings<T> extends MemberSettings<T>, NewerSettings {}

/** The options, other than hooks, that 0.1.0 did not have. */
export interface NewerSettings {
  /** The JSON Schema of what `schema` takes, for a Standard Schema that cannot give its own. */
  inputSchema?: object | undefined;
  /** The paths of secrets, such as `db.password` or `users.*.token`, for a schema that cannot mark them. */
  secrets?: readonly string[] | undefined;
  /** More names or paths for the file. The first that exists, `fileName` first, is the file. */
  otherNames?: readonly (string | URL)[] | undefined;
  /** Looks for the file in the folder's ancestors too, as far as a repository's root or the home folder. */
  searchUp?: boolean | undefined;
  /** Named files, lowest first, each migrated and written as the file is. They lie under it, but for those after `main`. */
  scopes?: Readonly<Record<string, string | URL | ScopeOptions>> | undefined;
  /** A top-level key, such as `extends`, with which a file names presets to lie under it. */
  extendsKey?: string | undefined;
  /** A key such as `$include`, or a YAML tag such as `!include`, that stands for other files' content. */
  includeKey?: string | undefined;
  /** A commented default file that the app ships. `init` copies it, and `sync` adds keys with its text. */
  templateFile?: string | URL | undefined;
  /** Default: `error`. With `warn`, a bad value is passed over, and the next layer or the default serves. */
  invalidValues?: 'error' | 'warn' | undefined;
}

/**
 * The options whose types hold for a subclass's members too. `Loose` widens the choices for class fields,
 * where TypeScript takes `onMissing = 'create'` for any string.
 */
export interface MemberSettings<T, Loose = never> {
  /** Names the platform's config folder, which is the default folder. Without it, that is the working folder. */
  appName?: string | undefined;
  /** By default, the file's extension decides. */
  format?: FormatName | Format | Loose | undefined;
  migrations?: Migrations | undefined;
  /** A folder of `N_description` files, merged with `migrations`. */
  migrationsDir?: string | URL | undefined;
  /** The top-level key that stores the version. Default: `version`. With `false` there is none, and every step runs at each read. */
  versionKey?: string | false | (Loose extends never ? never : boolean) | undefined;
  /** The version of a file that has no version key, or `undefined` for the usual rule. */
  detectVersion?(data: MigrationData): number | undefined;
  /** What `read` does with no file: gives the defaults (the default), writes the template, or throws. */
  onMissing?: 'defaults' | 'create' | 'error' | Loose | undefined;
  /** With `false`, `read` migrates in memory only. */
  writeBack?: boolean | undefined;
  /** With `false`, no backup is kept before a migration or a prune. */
  backup?: boolean | undefined;
  /** Default: `warn`. They stay in the file until `sync` prunes them. With `keep`, the schema decides. */
  unknownKeys?: 'warn' | 'error' | 'ignore' | 'keep' | Loose | undefined;
  /** With `false`, `"8080"` is no number and `yes` no boolean. */
  coerce?: boolean | undefined;
  /** How new keys are spelled in the file. Default: as in the schema. */
  keyCase?: KeyCase | Loose | undefined;
  /** The base of relative paths. Default: the file's folder. */
  root?: string | URL | undefined;
  /** With `APP`, the variable `APP_SERVER_PORT` sets `server.port`. */
  envPrefix?: string | undefined;
  /** Expands `${VAR}` and `${VAR:-fallback}` in the files' strings. A function expands the app's own syntax. */
  expandEnv?: boolean | ((text: string, env: Env) => string) | undefined;
  /** Default: `process.env`. */
  env?: Env | undefined;
  /** Files or globs that lie under the file, lowest first. They may be absent and are never written. */
  baseFiles?: readonly (string | URL)[] | undefined;
  /** Files or globs that lie over the file, lowest first. */
  overrideFiles?: readonly (string | URL)[] | undefined;
  /** Values that win over all others, in the form that a file would have. */
  overrides?: Readonly<Record<string, unknown>> | undefined;
  /** Handlers for YAML tags and Junk modifiers, by name. */
  tags?: Readonly<Record<string, Handler>> | undefined;
  /** Puts an editor's hint to this JSON Schema in new files. */
  schemaUrl?: string | undefined;
  limits?: Partial<Limits> | undefined;
  /** How long to wait for one holder of the lock, in milliseconds. Default: 10,000. */
  lockTimeout?: number | undefined;
  /** Sees the validated value, and mutates it or returns another. */
  afterRead?(config: T): Hooked<T>;
  /** Sees a copy of the value to write, and mutates it or returns another. */
  beforeWrite?(config: T): Hooked<T>;
  /** Is called once after a migration has been written. By default that is one line on stderr. */
  onMigrate?(result: MigrateResult): unknown;
  /** By default a warning is one line on stderr. */
  onWarning?(issue: Issue): void;
}

/** A `TagHandler`. Like a step, it sees a file's own data, which no type describes. */
type Handler = (value: MigrationData, args: Record<string, MigrationData>) => unknown;

/** What a hook or an `update` returns: nothing after mutating, or a new value. Only the async calls await it. */
// biome-ignore lint/suspicious/noConfusingVoidType: a function with no return statement gives void
export type Hooked<T> = T | void | Promise<T | void>;

/** All that describes a config file. */
export interface ConfigOptions<T> extends Settings<T> {
  /** The file's name, or its path from the folder. The extension picks the format. */
  fileName: string;
  /** A zod schema, or any other Standard Schema. */
  schema: Schema<T>;
}

/** Options as they were given. With no schema, any mapping is valid. */
export type GivenOptions = Partial<ConfigOptions<unknown>>;

/** The name of an option. */
export type OptionName = keyof ConfigOptions<unknown>;

/** The options that a subclass written for 0.1.0 may have a member of its own for. */
export const NEWER_OPTIONS = [
  'inputSchema',
  'secrets',
  'detectVersion',
  'otherNames',
  'searchUp',
  'scopes',
  'invalidValues',
  'onMigrate',
  'extendsKey',
  'includeKey',
  'templateFile',
] as const satisfies OptionName[];

/** The options of `migrate`. */
export interface MigrateOptions {
  /** The version to reach. Default: the latest. Below the stored one, steps run down. */
  to?: number | undefined;
  dryRun?: boolean | undefined;
  /** Writes in spite of errors in keys that no step has touched. */
  force?: boolean | undefined;
}

/** What a change has done to a file that the config's own includes. */
export interface IncludedChange {
  file: string;
  before: string;
  after: string;
  backup?: string | undefined;
}

/** A file's text before and after a change. */
export interface Rewrite {
  before: string;
  after: string;
  /** The path of the backup, if one was kept. */
  backup: string | undefined;
  /** The included files that have changed too. */
  included?: IncludedChange[] | undefined;
}

interface MigratedVersions extends Rewrite {
  from: number;
  to: number;
  /** The names of the steps, in the order that they ran. */
  applied: string[];
  /** Where a call has covered several scopes, the result for each of them. */
  scopes?: Record<string, MigrateResult>;
}

interface MigratedFile extends MigratedVersions {
  file: string;
  /** What happened to each key. */
  changes: KeyChange[];
}

/**
 * Lets an app's own literal leave out `file` and `changes`, which 0.1.0 did not have. Optional members would allow
 * that too, but would make each reader check for `undefined`, though dcfg always gives both.
 */
interface WithoutDetails extends MigratedVersions {
  [absent: `file${string}` | `changes${string}`]: never;
}

/** What `migrate` did, or would do. */
export type MigrateResult = MigratedFile | WithoutDetails;

/** The options of `sync`. It adds and prunes unless told not to. */
export interface SyncOptions {
  add?: boolean | undefined;
  prune?: boolean | undefined;
  /** Writes the defaults as comments, so that they still follow later releases. */
  commented?: boolean | undefined;
  dryRun?: boolean | undefined;
}

/** What `sync` did, or would do. Keys are dotted paths. */
export interface SyncResult extends Rewrite {
  added: string[];
  pruned: string[];
}

/** One key's value and where that comes from. */
export interface Explanation {
  path: string;
  value: unknown;
  source: Source;
  file?: string;
  line?: number;
  /** The scope whose file sets it. */
  scope?: string;
  /** The environment variable that sets it. */
  variable?: string;
}

/** One file of a config by itself, as `readLayers` gives it. */
export interface FileLayer {
  /** A base or override file has none, and a preset has that of the file which names it. */
  scope: string | undefined;
  file: string;
  /** Nothing, if the file cannot be read. */
  text: string | undefined;
  /** The version that the file has on disk, if that can be told. */
  version: number | undefined;
  /** Its own data, migrated in memory and not validated. Nothing, if it cannot be parsed or migrated. */
  data: Record<string, unknown> | undefined;
  issues: Issue[];
}

/** Every option, so that a subclass's fields, getters and methods can be collected. */
export const OPTIONS = Object.keys({
  fileName: 0,
  schema: 0,
  inputSchema: 0,
  secrets: 0,
  appName: 0,
  format: 0,
  migrations: 0,
  migrationsDir: 0,
  versionKey: 0,
  detectVersion: 0,
  otherNames: 0,
  searchUp: 0,
  scopes: 0,
  extendsKey: 0,
  includeKey: 0,
  templateFile: 0,
  invalidValues: 0,
  onMigrate: 0,
  onMissing: 0,
  writeBack: 0,
  backup: 0,
  unknownKeys: 0,
  coerce: 0,
  keyCase: 0,
  root: 0,
  envPrefix: 0,
  expandEnv: 0,
  env: 0,
  baseFiles: 0,
  overrideFiles: 0,
  overrides: 0,
  tags: 0,
  schemaUrl: 0,
  limits: 0,
  lockTimeout: 0,
  afterRead: 0,
  beforeWrite: 0,
  onWarning: 0,
} satisfies Record<OptionName, 0>) as OptionName[];
