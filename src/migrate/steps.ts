import type { KeyPath } from '../base/key-path.js';
import type { Schema } from '../schema/schema.js';

/** A file's data as a step sees it. It has the shape of some earlier release, which no type describes. */
// biome-ignore lint/suspicious/noExplicitAny: a migration's data
export type MigrationData = any;

/** One operation of an RFC 6902 JSON Patch. */
export type PatchOperation =
  | { op: 'add' | 'replace' | 'test'; path: string; value: unknown }
  | { op: 'move' | 'copy'; from: string; path: string }
  | { op: 'remove'; path: string };

/** What a helper, such as `rename`, returns. */
export type Helper =
  | { readonly helper: 'rename'; readonly path: KeyPath; readonly to: string }
  | { readonly helper: 'move'; readonly path: KeyPath; readonly to: KeyPath }
  | { readonly helper: 'append'; readonly path: KeyPath; readonly to: KeyPath }
  | { readonly helper: 'remove'; readonly path: KeyPath; readonly reason?: string }
  | { readonly helper: 'prune'; readonly path: KeyPath }
  | { readonly helper: 'needs'; readonly path: KeyPath; readonly reason: string }
  | { readonly helper: 'replaceComment'; readonly path: KeyPath; readonly was: readonly string[] }
  | { readonly helper: 'setDefault'; readonly path: KeyPath; readonly value: unknown }
  | {
      readonly helper: 'transform';
      readonly path: KeyPath;
      readonly change: (value: MigrationData) => unknown;
    };

/** A helper or a JSON Patch operation, for a step that is a list. */
export type Operation = PatchOperation | Helper;

/** What a step's function is told besides the data. */
export interface StepContext {
  /** The path of the file that is being migrated. A text given to `editConfig` has none. */
  readonly file: string | undefined;
  /** It is the definition's own file, and no base file, override file or other scope's. */
  readonly isMain: boolean;
  /** Tells the user something about the file, or about the key at `path`. */
  warn(message: string, path?: KeyPath): void;
}

/** A function that mutates a file's data, or returns new data. */
export type StepFunction<Data = MigrationData> = (
  data: Data,
  // As a rest parameter, a test may leave it out, and yet it is never `undefined` to the function.
  ...context: StepContext[]
) => unknown;

/** A change to a file's data: a function, or a list of operations and functions that run in turn. */
export type Change<Data = MigrationData> =
  StepFunction<Data> | readonly (Operation | StepFunction<Data>)[];

/** What a step reads: a schema, or a plain JSON Schema. */
type Readable = Schema | { type: 'object'; [keyword: string]: unknown };

/** A step with what it reads, or with its way back: what `defineStep` returns. */
export type DefinedStep = { reads?: Readable | undefined; up: Change; down?: Change | undefined };

/** One migration, with its way back if it has one. */
export type Step = Change | DefinedStep;

/** A file's data by the schema of an earlier release. Any key may be missing, and there may be others. */
export type StepData<Input> = 0 extends 1 & Input
  ? MigrationData
  : Input extends Date | RegExp
    ? Input
    : Input extends ReadonlySet<infer Item>
      ? StepData<Item>[]
      : Input extends readonly unknown[]
        ? { -readonly [K in keyof Input]: StepData<Input[K]> }
        : Input extends object
          ? { -readonly [K in keyof Input]?: StepData<Input[K]> } & (string extends keyof Input
              ? unknown
              : Record<string, MigrationData>)
          : Input;

type DataOf<Reads> = [Reads] extends [{ readonly '~standard': { readonly types?: infer Types } }]
  ? NonNullable<Types> extends { readonly input: infer Input }
    ? StepData<Input>
    : MigrationData
  : MigrationData;

/**
 * A step that says what it reads. `up` sees the keys of `reads` as the app did, however they were typed:
 * `Disabled: no` is `disabled: false`, and an empty value is absent. No default is added.
 * A key of `data` keeps the type that `reads` gives it. To change that, use `transform`, or return new data.
 *
 * @example
 * defineStep({
 *   reads: z.object({ disabled: z.boolean().optional() }),
 *   up(data) {
 *     if (data.disabled !== undefined) data.enabled = !data.disabled;
 *     delete data.disabled;
 *   },
 * });
 *
 * @example
 * defineStep({
 *   reads: z.object({ timeout: z.number().optional() }),
 *   up: [transform('timeout', (seconds: number) => `${seconds}s`)],
 * });
 */
export function defineStep<Reads extends Readable | undefined = undefined>(step: {
  reads?: Reads;
  up: Change<DataOf<Reads>>;
  down?: Change | undefined;
}): DefinedStep {
  return step;
}

/** The operations and functions of a change, in order. */
export function partsOf(change: Change): readonly (Operation | StepFunction)[] {
  return typeof change === 'function' ? [change] : change;
}

/** Whether a part of a change is a helper. */
export function isHelper(part: unknown): part is Helper {
  return typeof part === 'object' && part !== null && 'helper' in part;
}

/** What a step's file exports. */
export type StepModule = ({ migrate: Step } | { patch: Step } | { default: Step }) & {
  down?: Change;
};

/** Steps by name. A name is `N_description`, and the numbers give the order. */
export type Migrations = Record<string, Step | StepModule>;

/**
 * Gives a key a new name in the same mapping.
 *
 * @example
 * rename('servers.*.addr', 'address')
 */
export function rename(path: KeyPath, newKey: string): Helper {
  return { helper: 'rename', path, to: newKey };
}

/**
 * Moves a key, creating the mappings on the way. Each `*` in `to` repeats the one in `from`.
 *
 * @example
 * move('port', 'server.port')
 */
export function move(from: KeyPath, to: KeyPath): Helper {
  return { helper: 'move', path: from, to };
}

/**
 * Moves a list's items, or a single value, to the end of a list, which it creates if need be.
 *
 * @example
 * append('run.skipDirs', 'exclude.paths')
 */
export function append(from: KeyPath, to: KeyPath): Helper {
  return { helper: 'append', path: from, to };
}

/** Removes a key or a list item. The `reason` is told to a user who has that key, now or later. */
export function remove(path: KeyPath, reason?: string): Helper {
  return { helper: 'remove', path, ...(typeof reason === 'string' && { reason }) };
}

/** Removes a mapping or a list if it is empty. */
export function prune(path: KeyPath): Helper {
  return { helper: 'prune', path };
}

/** Sets a key that neither the file nor one under it has, creating the mappings on the way. */
export function setDefault(path: KeyPath, value: unknown): Helper {
  return { helper: 'setDefault', path, value };
}

/**
 * Says that old files lack a key which only the user can give. It changes nothing: `verify` supplies the key,
 * and the error for a file without it gives the reason.
 *
 * @example
 * needs('smtp.from', 'Mail now needs a sender address')
 */
export function needs(path: KeyPath, reason: string): Helper {
  return { helper: 'needs', path, reason };
}

/**
 * Gives a key its present description, if its comment still has the words of `was`. A user's own comment stays.
 *
 * @example
 * replaceComment('cache', 'Turns the cache off')
 */
export function replaceComment(path: KeyPath, was: string | readonly string[]): Helper {
  return { helper: 'replaceComment', path, was: typeof was === 'string' ? [was] : was };
}

/**
 * Passes a value through a function, which returns the new value or mutates the old one.
 *
 * @example
 * transform('timeout', (seconds) => `${seconds}s`)
 */
export function transform(path: KeyPath, change: (value: MigrationData) => unknown): Helper {
  return { helper: 'transform', path, change };
}
