import { ConfigError, type Issue } from './base/errors.js';
import type { KeyPath } from './base/key-path.js';
import { runAsync, runSync, type Task } from './base/task.js';
import type { PathIn, ValueAt } from './base/typed-paths.js';
import { checkMarks } from './definition/check-options.js';
import { Members } from './definition/collect-options.js';
import { type Definition, define } from './definition/definition.js';
import { FINDING_OPTIONS, findFile, IDENTITY, type Identity } from './definition/find-file.js';
import type {
  ConfigOptions,
  Explanation,
  FileLayer,
  GivenOptions,
  Hooked,
  MemberSettings,
  MigrateOptions,
  MigrateResult,
  NewerSettings,
  SyncOptions,
  SyncResult,
} from './definition/options.js';
import { inScope } from './definition/scopes.js';
import { resolvePath } from './file/places.js';
import lazy from './lazy.cjs';
import { parse, read } from './read/read.js';
import type { Schema } from './schema/schema.js';
import type { TemplateOptions } from './templates/template.js';
import { PastReads } from './write/past-reads.js';
import type { SetOptions } from './write/set.js';

/** The options of `init`. With `force`, an existing file is replaced. */
export interface InitOptions extends TemplateOptions {
  force?: boolean | undefined;
}

/** A subclass may have a member of its own under a newer option's name, so only a call checks their form. */
// biome-ignore lint/suspicious/noExplicitAny: no other type both takes every member and reads as the option
type NewerFields = { [Name in keyof NewerSettings]: any };

/** The options that a subclass may set as fields, getters or methods. */
export interface ConfigIO<T> extends MemberSettings<T, string & {}>, NewerFields {}

/**
 * Couples a schema with a config file.
 *
 * @example
 * class AppConfigIO extends ConfigIO<z.infer<typeof AppConfig>> {
 *   fileName = 'app.yml';
 *   schema = AppConfig;
 *   migrations: Migrations = { '1_rename_title': [rename('title', 'name')] };
 * }
 * const config = new AppConfigIO('~/.config/my-app').read();
 */
// biome-ignore lint/suspicious/noUnsafeDeclarationMerging: the merged members are all optional
export abstract class ConfigIO<T> {
  /** The file's name, or its path from the folder. The extension picks the format. */
  abstract readonly fileName: string;
  abstract readonly schema: Schema<T>;
  readonly #folder: string | undefined;
  #workingFolder: string;
  #members: Members;
  /** For what `scope` returns: the config that it is a view of. */
  #view: { of: ConfigIO<T>; scope: string } | undefined;
  #isChecked = false;
  readonly #told = new Set<string>();
  #reads: PastReads | undefined;

  /** `dir` is a path or file URL; by default, the platform's folder for `appName`. `options` override the class's. */
  constructor(dir?: string | URL, options: Partial<ConfigOptions<T>> = {}) {
    this.#folder = dir === undefined ? undefined : resolvePath(dir);
    this.#workingFolder = this.#folder ?? process.cwd();
    this.#members = new Members(this, ConfigIO.prototype, { ...options } as GivenOptions);
    Object.defineProperty(this, IDENTITY, {
      value: (): Identity => this.#identity(),
    });
  }

  /** What this config has given the app, through any of its scopes. */
  get #past(): PastReads {
    if (this.#view) return this.#view.of.#past;
    this.#reads ??= new PastReads((past, known) => lazy.operations().rememberBorrowed(past, known));
    return this.#reads;
  }

  /** A subclass's fields are set after the constructor has run, so they are collected on each call. */
  #identity(): Identity {
    const options = { ...this.#members.collect(), scope: this.#view?.scope };
    return {
      ...findFile(options, this.#folder, this.#workingFolder),
      options,
      own: this.#members.own,
    };
  }

  #definition(): Definition {
    const identity = this.#identity();
    const definition = define(identity.options, identity);
    if (this.#view) return inScope(definition, this.#view.scope);
    if (!this.#members.isAsking)
      for (const issue of this.#newWarnings(definition, identity)) definition.warn(issue);
    return definition;
  }

  /** What is wrong with the definition itself, and has not been told yet. */
  #newWarnings({ shape, options, optionWarnings }: Definition, identity: Identity): Issue[] {
    const first = this.#isChecked
      ? []
      : [
          ...this.#members.mistyped(identity.options),
          ...optionWarnings,
          ...checkMarks(shape, options),
        ];
    this.#isChecked = true;
    return [...this.#members.takeWarnings(), ...first];
  }

  /** Defers all work, so that an async call rejects and never throws. */
  *#task<R>(start: (definition: Definition) => Task<unknown>): Task<R> {
    return (yield* start(this.#definition())) as R;
  }

  #read = (): Task<T> =>
    this.#task((definition) =>
      read(definition, {
        told: this.#told,
        onRead: (root) => this.#past.note(definition, root),
        template: (own) => lazy.operations().firstText(own),
        generate: (own, evaluation) => lazy.operations().generateKeys(own, evaluation),
      }),
    );
  #readLayers = (): Task<FileLayer[]> =>
    this.#task((definition) => lazy.operations().readLayers(definition));
  #parse = (data: unknown): Task<T> => this.#task((definition) => parse(definition, data));
  #check = (): Task<Issue[]> => this.#task((definition) => lazy.operations().check(definition));
  #write = (config: T): Task<void> =>
    this.#task((definition) => lazy.operations().write(definition, config, this.#past));
  #update = (change: (draft: T) => unknown): Task<T> =>
    this.#task((definition) =>
      lazy.operations().update(definition, change as (draft: unknown) => unknown, this.#past),
    );
  #set = (path: KeyPath, value: unknown, options?: SetOptions): Task<void> =>
    this.#task((definition) => lazy.operations().set(definition, path, value, this.#past, options));
  #migrate = (options?: MigrateOptions): Task<{ result: MigrateResult }> =>
    this.#task((definition) => lazy.operations().migrate(definition, options));
  #sync = (options?: SyncOptions): Task<{ result: SyncResult }> =>
    this.#task((definition) => lazy.operations().sync(definition, options));
  #init = ({ force = false, commented }: InitOptions = {}): Task<unknown> =>
    this.#task((definition) => lazy.operations().init(definition, force, { commented }));

  /** The absolute path of the file. */
  get path(): string {
    if (this.#view) return this.#definition().file.path;
    return findFile(this.#members.collect(FINDING_OPTIONS), this.#folder, this.#workingFolder).path;
  }

  /**
   * The same config, writing to the file of one of its `scopes`, or to its own with `main`.
   *
   * @example
   * io.scope('user').set('theme', 'dark');
   */
  scope(name: string): ConfigIO<T> {
    const of = this.#view?.of ?? this;
    inScope(of.#definition(), name);
    const { fileName, schema } = of.#members.collect() as ConfigOptions<T>;
    class ScopedConfigIO extends ConfigIO<T> {
      readonly fileName = fileName;
      readonly schema = schema;
    }
    const view: ConfigIO<T> = new ScopedConfigIO(this.#folder);
    view.#view = { of, scope: name };
    view.#members = of.#members;
    view.#workingFolder = of.#workingFolder;
    return view;
  }

  /** Parses the file, runs pending migrations, validates, and writes the file back if it was migrated. */
  read(): T {
    return runSync(this.#read());
  }

  /** `read`, allowing async migrations, checks and hooks. */
  readAsync(): Promise<T> {
    return runAsync(this.#read());
  }

  /** `read`, for an app's start: after a `ConfigError` it prints the message, with no stack, and exits with 1. */
  readOrExit(): T {
    try {
      return this.read();
    } catch (error) {
      if (!(error instanceof ConfigError)) throw error;
      process.stderr.write(`${error.message}\n`);
      return process.exit(1);
    }
  }

  /** Each file that is there, lowest first, with its own data. It never writes, and a bad file does not make it throw. */
  readLayers(): FileLayer[] {
    return runSync(this.#readLayers());
  }

  /** `readLayers`, allowing async migrations. */
  readLayersAsync(): Promise<FileLayer[]> {
    return runAsync(this.#readLayers());
  }

  /** Changes only the keys that differ from what `read` gives now, or throws if it would then not give `config`. */
  write(config: T): void {
    runSync(this.#write(config));
  }

  /** `write`, allowing async migrations, checks and hooks. */
  writeAsync(config: T): Promise<void> {
    return runAsync(this.#write(config));
  }

  /**
   * Reads, lets `change` mutate a draft or return a new value, and writes, all under the lock.
   * `change` runs again if another program saves the file in the meantime.
   */
  update(change: (draft: T) => Exclude<Hooked<T>, Promise<unknown>>): T {
    return runSync(this.#update(change));
  }

  /** `update`, allowing an async `change`. */
  updateAsync(change: (draft: T) => Hooked<T>): Promise<T> {
    return runAsync(this.#update(change));
  }

  // These take their type from `this`. With `T` in a path's type, a `ConfigIO<App>` would be no `ConfigIO<unknown>`.

  /**
   * Writes one key, even with its default value, and though other keys are invalid. With `raw`, it takes the value as
   * a person would type it in the file.
   *
   * @example
   * io.set('server.port', 9090);
   * io.set(['hosts', 'example.com', 'tls'], true);
   * io.set('token', '${TOKEN}', { raw: true });
   */
  set<C, const P extends KeyPath, Raw extends boolean = false>(
    this: ConfigIO<C>,
    path: PathIn<C, P>,
    value: NoInfer<Raw extends true ? unknown : ValueAt<C, P>>,
    options?: { raw?: Raw | undefined },
  ): void {
    runSync(this.#set(path, value, options));
  }

  /** `set`, allowing async migrations, checks and hooks. */
  setAsync<C, const P extends KeyPath, Raw extends boolean = false>(
    this: ConfigIO<C>,
    path: PathIn<C, P>,
    value: NoInfer<Raw extends true ? unknown : ValueAt<C, P>>,
    options?: { raw?: Raw | undefined },
  ): Promise<void> {
    return runAsync(this.#set(path, value, options));
  }

  /** Removes one key from the file, so that a lower layer or its default serves. Other keys may be invalid. */
  unset<C, const P extends KeyPath>(this: ConfigIO<C>, path: PathIn<C, P>): void {
    runSync(this.#set(path, undefined));
  }

  /** `unset`, allowing async migrations and checks. */
  unsetAsync<C, const P extends KeyPath>(this: ConfigIO<C>, path: PathIn<C, P>): Promise<void> {
    return runAsync(this.#set(path, undefined));
  }

  /** Migrates the file up to the latest version, or up or down to `to`. */
  migrate(options?: MigrateOptions): MigrateResult {
    return runSync(this.#migrate(options)).result;
  }

  /** `migrate`, allowing async migrations and checks. */
  async migrateAsync(options?: MigrateOptions): Promise<MigrateResult> {
    return (await runAsync(this.#migrate(options))).result;
  }

  /** Adds missing keys with their defaults, and prunes unknown ones after a backup. */
  sync(options?: SyncOptions): SyncResult {
    return runSync(this.#sync(options)).result;
  }

  /** `sync`, allowing async migrations and checks. */
  async syncAsync(options?: SyncOptions): Promise<SyncResult> {
    return (await runAsync(this.#sync(options))).result;
  }

  /** The commented default file, as text. With `commented`, the defaults are comments too. */
  template(options?: TemplateOptions): string {
    return lazy.operations().template(this.#definition(), options);
  }

  /** Writes the template. An existing file is a `CONFLICT`; with `force` it is replaced, after a backup. */
  init(options?: InitOptions): void {
    runSync(this.#init(options));
  }

  /** `init`, waiting for the lock without blocking. */
  async initAsync(options?: InitOptions): Promise<void> {
    await runAsync(this.#init(options));
  }

  /** Every issue in the file, as if it were migrated. Writes nothing, and a bad file does not make it throw. */
  check(): Issue[] {
    return runSync(this.#check());
  }

  /** `check`, allowing async migrations and checks. */
  checkAsync(): Promise<Issue[]> {
    return runAsync(this.#check());
  }

  /** The same coercion, defaults and validation for data from elsewhere. No file or variable is read. */
  parse(data: unknown): T {
    return runSync(this.#parse(data));
  }

  /** `parse`, allowing async checks. */
  parseAsync(data: unknown): Promise<T> {
    return runAsync(this.#parse(data));
  }

  /** Each key's value and where it comes from. Secrets are masked unless `reveal` is set. */
  explain(options?: { reveal?: boolean | undefined }): Explanation[] {
    return runSync(lazy.operations().explain(this.#definition(), options?.reveal === true));
  }

  /** The JSON Schema of the file as its author types it. */
  jsonSchema(options?: {
    target?: 'draft-2020-12' | '2020-12' | 'draft-07' | 'draft-04' | undefined;
  }): Record<string, unknown> {
    return lazy.operations().fileSchema(this.#definition(), options?.target);
  }

  /**
   * Calls `onChange` with the new value and the changed keys after each valid edit of the file or its layers.
   * An invalid edit goes to `onError`. Never writes. Returns a function that stops it.
   */
  watch(
    onChange: (config: T, changedKeys: string[]) => void,
    onError?: (error: Error) => void,
  ): () => void {
    const definition = this.#definition();
    return lazy
      .operations()
      .watch(definition, onChange as (config: unknown, keys: string[]) => void, onError, (root) =>
        this.#past.note(definition, root),
      );
  }
}
