import { fs, paths } from '../base/builtins.js';
import { ConfigError, messageOf } from '../base/errors.js';
import { runAsync } from '../base/task.js';
import { identityOf } from '../definition/find-file.js';
import { resolvePath } from '../file/places.js';
import { loadModule } from '../migrate/modules.js';
import { fileFor } from './choose-file.js';

import type { Project } from './project.js';

/** The flags of `dcfg` that choose the definition. */
export interface ProjectFlags {
  config?: string | false;
  migrations?: string;
  versionKey?: string;
}

const NAMES = ['ts', 'mts', 'js', 'mjs', 'cjs'].map((extension) => `dcfg.config.${extension}`);

/** Looks from the working folder upward, and never beside a target file: that may be anyone's. */
function findModule(folder: string): string | undefined {
  const found = NAMES.map((name) => paths.join(folder, name)).find((file) => fs.existsSync(file));
  return (
    found ?? (paths.dirname(folder) === folder ? undefined : findModule(paths.dirname(folder)))
  );
}

function whyNotLoaded(cause: unknown): string {
  const why = cause instanceof ConfigError ? cause.reason : messageOf(cause);
  return /Cannot find (?:module|package) 'zod['/]/.test(why)
    ? 'it needs zod, which is not installed. Run "npm install zod", and try again'
    : (why.split('\nRequire stack')[0] as string);
}

/** Loads a module whose default export is a `ConfigIO` class or instance. */
export async function loadProject(module: string): Promise<Project> {
  let identity: ReturnType<typeof identityOf>;
  try {
    if (!fs.existsSync(module)) throw new Error('there is no such file');
    const exports = await runAsync(loadModule(module));
    const given = (exports.default ?? exports) as (new () => unknown) | object;
    identity = identityOf(
      typeof given === 'function' && given.prototype?.read
        ? new (given as new () => unknown)()
        : given,
    );
  } catch (cause) {
    throw new ConfigError(
      'DEFINITION',
      `the definition could not be loaded: ${whyNotLoaded(cause)}`,
      {
        file: module,
        cause,
      },
    );
  }
  if (!identity)
    throw new ConfigError(
      'DEFINITION',
      'its default export must be a ConfigIO class or instance, such as defineConfig({ ... })',
      { file: module },
    );
  const { options, own, ...found } = identity;
  return { options, module, file: fileFor(options, found, process.cwd()) };
}

/** The module of the definition that the flags of `dcfg` stand for, if any. */
export function moduleOf({ config, migrations }: ProjectFlags): string | undefined {
  if (typeof config === 'string') return resolvePath(config);
  return config === false || migrations ? undefined : findModule(process.cwd());
}

/** The project that the flags of `dcfg` stand for. */
export async function findProject(given: ProjectFlags): Promise<Project> {
  const { migrations, versionKey } = given;
  const module = moduleOf(given);
  const project = module ? await loadProject(module) : { options: {} };
  const flags = Object.entries({ migrationsDir: migrations, versionKey }).filter(
    ([, value]) => value !== undefined,
  );
  return { ...project, options: { ...project.options, ...Object.fromEntries(flags) } };
}
