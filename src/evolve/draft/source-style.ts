import { fs, paths } from '../../base/builtins.js';
import { peek } from '../../file/attempt.js';
import { singleQuoted } from '../../formats/spelling.js';
import { packageTypeOf } from '../../migrate/modules.js';

/** A value as JavaScript source. */
export function literal(value: unknown): string {
  return typeof value === 'string' ? singleQuoted(value) : JSON.stringify(value);
}

/** Whether a file is TypeScript, by its name. */
export function isTypeScript(file: string): boolean {
  return /\.[cm]?ts$/.test(file);
}

/** The text of the nearest file of a name, from a folder up to the root of its package. */
function nearestText(folder: string, name: string): string | undefined {
  const text = peek(() => fs.readFileSync(paths.join(folder, name), 'utf8'));
  const isTop =
    paths.dirname(folder) === folder || fs.existsSync(paths.join(folder, 'package.json'));
  return text !== undefined || isTop ? text : nearestText(paths.dirname(folder), name);
}

/** Whether Node takes the `.js` files in a folder for ES modules. */
export function isModulePackage(folder: string): boolean {
  return packageTypeOf(folder) === 'module';
}

/** Whether a tsconfig sets an option, outside a comment. Both are patterns. */
function sets(tsconfig: string | undefined, option: string, value = 'true'): boolean {
  return new RegExp(`^(?:(?!//).)*"(?:${option})"\\s*:\\s*${value}`, 'im').test(tsconfig ?? '');
}

/** The extension of a first module with imports: TypeScript in a TypeScript project, and else one that always loads. */
export function starterExtension(folder: string): string {
  const tsconfig = nearestText(folder, 'tsconfig.json');
  if (tsconfig === undefined) return '.mjs';
  // As `tsc --init` leaves it, TypeScript refuses an import in a `.ts` file of a CommonJS package.
  const needsModule = sets(tsconfig, 'verbatimModuleSyntax') && sets(tsconfig, 'module', '"node');
  return needsModule && !isModulePackage(folder) ? '.mts' : '.ts';
}

/** The module that gives zod 4 to the files in a folder. In zod 3.25 that is not the package's own name. */
export function zodModuleIn(folder: string): string {
  const load = process
    .getBuiltinModule('node:module')
    .createRequire(paths.join(folder, 'index.js'));
  return peek(() => load('zod/package.json').version.startsWith('3.')) ? 'zod/v4' : 'zod';
}

const KEEPS_EXTENSIONS = 'allowImportingTsExtensions|rewriteRelativeImportExtensions';

/** How a module imports a file in its folder or below, in the form that its project's tools resolve. */
export function specifierOf(file: string, importer: string): string {
  const folder = paths.dirname(importer);
  const path = `./${paths.relative(folder, file).split(paths.sep).join('/')}`;
  if (!isTypeScript(file) || !isTypeScript(importer)) return path;
  if (sets(nearestText(folder, 'tsconfig.json'), KEEPS_EXTENSIONS)) return path;
  // Jest and webpack find no `.ts` file by its `.js` name, and only an ES module must give an extension.
  const isBare = file.endsWith('.ts') && importer.endsWith('.ts') && !isModulePackage(folder);
  return isBare ? path.slice(0, -'.ts'.length) : path.replace(/ts$/, 'js');
}
