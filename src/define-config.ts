import { ConfigError } from './base/errors.js';
import { ConfigIO } from './config-io.js';
import { DECLARED } from './definition/collect-options.js';
import { type ConfigOptions, OPTIONS, type Settings } from './definition/options.js';
import type { Schema } from './schema/schema.js';

/** A `ConfigIO` class that is ready to use. */
export type ConfigClass<T> = new (
  dir?: string | URL,
  options?: Partial<ConfigOptions<T>>,
) => ConfigIO<T> & Pick<ConfigOptions<T>, 'fileName' | 'schema'>;

/**
 * Makes a `ConfigIO` class from options, with every type inferred.
 *
 * @example
 * const AppConfigIO = defineConfig({ fileName: 'app.yml', schema: z.object({ port: z.int().default(80) }) });
 * const { port } = new AppConfigIO('.').read();
 */
export function defineConfig<T>(
  options: Pick<ConfigOptions<T>, 'fileName' | 'schema'> & Settings<NoInfer<T>>,
): ConfigClass<T> {
  const unknown = Object.keys(options).find(
    (name) => !OPTIONS.includes(name as keyof ConfigOptions<T>),
  );
  if (unknown) throw new ConfigError('DEFINITION', `there is no option "${unknown}"`);
  class DefinedConfigIO extends ConfigIO<T> {
    declare readonly fileName: string;
    declare readonly schema: Schema<T>;
  }
  // On the prototype, so that a subclass's fields and methods override them.
  Object.assign(DefinedConfigIO.prototype, options, { [DECLARED]: { ...options } });
  return DefinedConfigIO;
}
