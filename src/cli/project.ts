import { fs, paths } from '../base/builtins.js';
import { ConfigError, messageOf } from '../base/errors.js';
import { runAsync } from '../base/task.js';
import { resolvePath } from '../file/places.js';
import { formatOfFile, resolveFormat } from '../formats/built-in.js';
import type { Format } from '../formats/format.js';
import { junk } from '../junk.js';
import { loadModule } from '../migrate/modules.js';
import { withPipedFile } from '../operations/piped.js';
import { type Definition, define, type Given } from '../pipeline/definition.js';
import { identityOf } from '../pipeline/identity.js';
import { showIssue } from './output.js';

/** What a command works with: a definition, or only what the flags say. */
export interface Project {
  options: Given;
  /** The file to use when none is named. */
  path?: string | undefined;
  /** The module that the definition is from. */
  module?: string | undefined;
  /** The format that `--format` names. It holds for any file, whatever its extension. */
  format?: Format | undefined;
}

/** The flags of `dcfg` that choose the definition. */
export interface ProjectFlags {
  config?: string | false;
  migrations?: string;
  versionKey?: string;
}

/** In place of a file's name, it stands for stdin or stdout. */
export const PIPE = '-';

/** What messages call a text from stdin. */
export const STDIN = '<stdin>';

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
  const nearby = paths.resolve(paths.basename(identity.path));
  return {
    options: identity.options,
    module,
    path: fs.existsSync(nearby) ? nearby : identity.path,
  };
}

/** The module of the definition that the flags of `dcfg` stand for, if any. It is not loaded. */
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

/** The format of a name on the command line. */
export function formatNamed(name: string | undefined): Format | undefined {
  if (name === undefined) return undefined;
  return name.toLowerCase() === 'junk' ? junk : resolveFormat(name);
}

/** Throws unless a project has a definition; with `orSteps`, `--migrations` will do. */
export function needDefinition({ options }: Project, orSteps = false): void {
  if (options.schema || (orSteps && options.migrationsDir)) return;
  const ways = `Name it with --config FILE${orSteps ? ', give --migrations DIR' : ''}, or create one with "dcfg init"`;
  throw new ConfigError(
    'DEFINITION',
    `no definition was found: there is no dcfg.config.{ts,mts,js,mjs,cjs} in this folder or above. ${ways}`,
  );
}

/** The format of a file, unless `--format` says otherwise. For one of another kind, the definition's is only the fallback. */
export function formatOf({ options, path: own }: Project, path: string): Format {
  const isOwnKind = own && paths.extname(own).toLowerCase() === paths.extname(path).toLowerCase();
  if (isOwnKind && options.format) return resolveFormat(options.format);
  if (/\.junk$/i.test(path)) return junk;
  try {
    return formatOfFile(path);
  } catch (cause) {
    if (own && path !== own) return formatOf({ options, path: own }, own);
    const reason = 'nothing tells its format. Add --format yaml, json, jsonc, json5 or toml';
    throw new ConfigError('DEFINITION', reason, { file: path, cause });
  }
}

function defineAt(project: Project, path: string, mustExist: boolean): Definition {
  return define(
    {
      ...project.options,
      format: project.format ?? formatOf(project, path),
      onWarning: (issue) => showIssue(issue),
      ...(mustExist && { onMissing: 'error' }),
    },
    path,
  );
}

/** The definition of one file: the one that is named, which must exist, or else the project's own. */
export function definitionOf(project: Project, named?: string): Definition {
  if (named === PIPE)
    throw new ConfigError('DEFINITION', 'this command needs a file, and cannot work on stdin');
  const path = named === undefined ? project.path : resolvePath(named);
  if (path === undefined)
    throw new ConfigError(
      'DEFINITION',
      'there is no definition to say where the file is, so name the file',
    );
  return defineAt(project, path, named !== undefined);
}

/** `definitionOf` for a command that writes no file, and so can take its text from stdin. */
export async function inputOf(project: Project, named?: string): Promise<Definition> {
  if (named !== PIPE) return definitionOf(project, named);
  return withPipedFile(defineAt(project, STDIN, true), process.stdin);
}

/** `definitionOf` for a text that may go to stdout. */
export function destinationOf(project: Project, named: string): Definition {
  return named === PIPE ? defineAt(project, '<stdout>', false) : definitionOf(project, named);
}
