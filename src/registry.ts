import { clone, describeValue } from './base/data.js';
import { earlyView } from './base/early-view.js';
import { ConfigError } from './base/errors.js';
import { type DeepReadonly, deepFreeze } from './base/freeze.js';
import { runSync } from './base/task.js';
import type { ConfigIO } from './config-io.js';
import { parseFileName } from './definition/config-file.js';
import { define } from './definition/definition.js';
import { read } from './read/read.js';

/**
 * The type of each config in the registry, by key. Augment it.
 *
 * @example
 * declare module 'dcfg' {
 *   interface ConfigRegistry { app: AppConfig }
 * }
 */
// biome-ignore lint/suspicious/noEmptyInterface: apps add the keys
export interface ConfigRegistry {}

type RegistryKey = keyof ConfigRegistry | (string & {});

type Registered<K, Otherwise = Record<string, unknown>> = K extends keyof ConfigRegistry
  ? ConfigRegistry[K]
  : Otherwise;

/** On the global object, so that two copies of this package share it. */
function configs(): Map<string, object> {
  const global = globalThis as unknown as Record<symbol, Map<string, object> | undefined>;
  const key = Symbol.for('dcfg.registry');
  global[key] ??= new Map();
  return global[key];
}

/** A setting may be named `read`, but what has a method of that name is a `ConfigIO`. */
type NotCallable = string | number | boolean | null | undefined | (object & { call?: never });

function configFrom(source: unknown): unknown {
  if (typeof source === 'string' || source instanceof URL)
    return runSync(
      read(define({ onMissing: 'error' }, parseFileName(source)), { told: new Set() }),
    );
  const io = source as Partial<ConfigIO<unknown>> | null | undefined;
  if (typeof io?.read === 'function') return io.read();
  if (typeof source === 'object' && source !== null && !(source instanceof Promise)) return source;
  const found = source instanceof Promise ? 'a promise' : describeValue(source);
  throw new ConfigError(
    'DEFINITION',
    `loadConfig takes a ConfigIO, a path or a config's value, and was given ${found}`,
  );
}

/**
 * Reads a config, freezes it and stores it under a key. A file's path gives its data, with no schema.
 * For a test, it also takes the value itself.
 *
 * @example
 * loadConfig('app', new AppConfigIO());
 */
export function loadConfig<
  K extends RegistryKey,
  T extends Registered<K, unknown> = Registered<K, unknown> & Registered<K>,
>(
  key: K,
  source: Pick<ConfigIO<T>, 'read'> | string | URL | (T & object & { read?: NotCallable }),
  options: { replace?: boolean | undefined } = {},
): DeepReadonly<T> {
  if (configs().has(key) && !options.replace) {
    throw new ConfigError(
      'DEFINITION',
      `the config "${key}" is loaded already. Pass { replace: true } to load it again`,
    );
  }
  // A copy, since a default may be the schema's own object.
  const frozen = deepFreeze(clone(configFrom(source)));
  configs().set(key, frozen as object);
  return frozen as DeepReadonly<T>;
}

/** The config under a key. Before it is loaded, gives a view that works from then on and until then throws on use. */
export function getConfig<K extends RegistryKey>(key: K): DeepReadonly<Registered<K>> {
  return (configs().get(key) ?? earlyView(key, configs)) as DeepReadonly<Registered<K>>;
}

/** Forgets one config, or all. It is for tests. */
export function resetConfig(key?: RegistryKey): void {
  if (key === undefined) configs().clear();
  else configs().delete(key);
}
