import type { Jiti } from 'jiti';
import { fs, paths } from '../base/builtins.js';
import { codeOf } from '../base/errors.js';
import { findInstalled, requireFrom } from '../base/installed.js';
import { fork, type Task } from '../base/task.js';
import { peek } from '../file/attempt.js';

/** What a module exports. */
export type Exports = Record<string, unknown>;

let substitutes: Record<string, string> = {};

/** Names files to stand in for packages that a loaded module imports and its project has not installed. */
export function substitutePackages(files: Record<string, string>): void {
  substitutes = files;
}

/** Whether Node gave up over syntax or imports that a TypeScript project takes for granted. */
function needsTranspiler(error: unknown): boolean {
  const code = codeOf(error);
  if (
    /MODULE_NOT_FOUND|TYPESCRIPT|TYPE_STRIPPING|UNKNOWN_FILE_EXTENSION|UNSUPPORTED_DIR_IMPORT|REQUIRE_(?:ESM|CYCLE)/.test(
      code,
    )
  )
    return true;
  return (
    (error as Error | undefined)?.name === 'SyntaxError' ||
    /not defined in ES module scope/.test(String(error))
  );
}

/** A jiti that resolves and compiles as the project around `file` expects, with its tsconfig `paths`. */
export function jitiFor(file: string): Jiti {
  const { resolve } = requireFrom(file);
  const isMissing = (name: string): boolean => {
    try {
      return !resolve(name);
    } catch {
      return true;
    }
  };
  const alias = Object.fromEntries(Object.entries(substitutes).filter(([name]) => isMissing(name)));
  const { createJiti } = findInstalled<typeof import('jiti')>('jiti', file) ?? {};
  if (!createJiti)
    throw new Error(
      'Node cannot load it as it is, and the package jiti, which would compile it, is not installed. A bundled app must import its steps, through the index module of their folder',
    );
  const options = { fsCache: false, interopDefault: true, alias, nativeModules: ['dcfg', 'zod'] };
  try {
    return createJiti(file, { ...options, tsconfigPaths: true });
  } catch {
    // A deployed tsconfig.json often extends a package that only developers install.
    return createJiti(file, options);
  }
}

function* transpile(file: string): Task<Exports> {
  const jiti = jitiFor(file);
  return yield* fork(
    () => jiti(file) as Exports,
    () => jiti.import<Exports>(file),
  );
}

/** The `type` that the nearest package.json gives to the files of a folder. */
export function packageTypeOf(folder: string): unknown {
  const [manifest, above] = [paths.join(folder, 'package.json'), paths.dirname(folder)];
  if (!fs.existsSync(manifest)) return above === folder ? undefined : packageTypeOf(above);
  return peek(() => JSON.parse(fs.readFileSync(manifest, 'utf8')).type);
}

/** Whether an ES module lies in a CommonJS package, as after `npm init`. Node would print a warning before it gave up. */
function isMislabelled(file: string): boolean {
  return (
    /\.[jt]s$/.test(file) &&
    packageTypeOf(paths.dirname(file)) === 'commonjs' &&
    /^(?:import|export)\s/m.test(fs.readFileSync(file, 'utf8'))
  );
}

/** Loads JavaScript or TypeScript of either module type: natively where Node can, else through jiti. */
export function* loadModule(file: string): Task<Exports> {
  const isForeign =
    /\.[cm]?ts$/.test(file) && !(process.features as { typescript?: unknown }).typescript;
  if (isForeign || isMislabelled(file)) return yield* transpile(file);
  try {
    return requireFrom(file)(file) as Exports;
  } catch (error) {
    if (needsTranspiler(error)) return yield* transpile(file);
    if (codeOf(error) !== 'ERR_REQUIRE_ASYNC_MODULE') throw error;
    const url = process.getBuiltinModule('node:url').pathToFileURL(file).href;
    return yield* fork<Exports>(
      () => {
        throw new Error(
          'it awaits at its top level, so it needs the async calls, such as readAsync()',
          { cause: error },
        );
      },
      () => import(/* @vite-ignore */ /* webpackIgnore: true */ url),
    );
  }
}
