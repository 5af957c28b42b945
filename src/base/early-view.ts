import { ConfigError } from './errors.js';
import { refuseChange } from './freeze.js';

/** A read-only view of the config that `configs` will have under a key. Until it has, each use throws. */
export function earlyView(key: string, configs: () => Map<string, object>): object {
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
