import { clone } from './base/data.js';
import { ConfigError } from './base/errors.js';
import { type DeepReadonly, deepFreeze, refuseChange } from './base/freeze.js';
import { runSync } from './base/task.js';
import type { ConfigIO } from './config-io.js';
import { resolvePath } from './file/places.js';
import { read } from './operations/read.js';
import { define } from './pipeline/define/definition.js';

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

/**
 * Reads a config, freezes it and stores it under a key. A file's path gives its data, with no schema.
 *
 * @example
 * loadConfig('app', new AppConfigIO());
 */
export function loadConfig<
  K extends RegistryKey,
  T extends Registered<K, unknown> = Registered<K, unknown> & Registered<K>,
>(
  key: K,
  source: Pick<ConfigIO<T>, 'read'> | string | URL,
  options: { replace?: boolean | undefined } = {},
): DeepReadonly<T> {
  if (configs().has(key) && !options.replace) {
    throw new ConfigError(
      'DEFINITION',
      `the config "${key}" is loaded already. Pass { replace: true } to load it again`,
    );
  }
  const isPath = typeof source === 'string' || source instanceof URL;
  const value = isPath
    ? runSync(read(define({ onMissing: 'error' }, resolvePath(source)), new Set()))
    : source.read();
  // A copy, since a default may be the schema's own object.
  const frozen = deepFreeze(clone(value));
  configs().set(key, frozen as object);
  return frozen as DeepReadonly<T>;
}

function earlyView(key: string): object {
  const loaded = (): object => {
    const config = configs().get(key);
    if (config) return config;
    throw new ConfigError(
      'NOT_FOUND',
      `the config "${key}" is used before it is loaded. Call loadConfig("${key}", ...) first`,
    );
  };
  const inspect = (): unknown => configs().get(key) ?? `[config "${key}", not loaded yet]`;
  return new Proxy(Object.create({ [Symbol.for('nodejs.util.inspect.custom')]: inspect }), {
    // `await` and debuggers look for these, and that is no use of the config.
    get: (_, name) =>
      configs().has(key) || (typeof name === 'string' && name !== 'then')
        ? Reflect.get(loaded(), name)
        : undefined,
    has: (_, name) => name in loaded(),
    ownKeys: () => Reflect.ownKeys(loaded()),
    getPrototypeOf: () => Object.getPrototypeOf(configs().get(key) ?? {}),
    getOwnPropertyDescriptor: (_, name) => {
      const descriptor = Reflect.getOwnPropertyDescriptor(loaded(), name);
      return descriptor && { ...descriptor, configurable: true };
    },
    set: refuseChange,
    defineProperty: refuseChange,
    deleteProperty: refuseChange,
    setPrototypeOf: refuseChange,
    preventExtensions: refuseChange,
  });
}

/** The config under a key. Before it is loaded, gives a view that works from then on and until then throws on use. */
export function getConfig<K extends RegistryKey>(key: K): DeepReadonly<Registered<K>> {
  return (configs().get(key) ?? earlyView(key)) as DeepReadonly<Registered<K>>;
}

/** Forgets one config, or all. It is for tests. */
export function resetConfig(key?: RegistryKey): void {
  if (key === undefined) configs().clear();
  else configs().delete(key);
}
