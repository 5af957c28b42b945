import { paths } from '../base/builtins.js';
import { DEFAULT_LIMITS } from '../base/limits.js';
import { type FileName, formatOfName, identify, isPresent } from '../definition/config-file.js';
import { type Definition, define } from '../definition/definition.js';
import { type Disk, realDisk } from '../definition/disk.js';
import { type FoundFile, findFile, type OptionsWithScope } from '../definition/find-file.js';
import { type GivenOptions, MAIN } from '../definition/options.js';
import { inScope, type ScopeFile, scopesOf } from '../definition/scopes.js';
import { peek } from '../file/attempt.js';
import type { Format } from '../formats/format.js';

/** For a look at files before there is a definition. */
export const DISK: Disk = realDisk(DEFAULT_LIMITS.size);

/** The file for a command that is run in a folder: one there that has the definition's name, or else the app's own. */
export function fileFor(options: GivenOptions, own: FoundFile, folder: string): FoundFile {
  // The app's own search has started here, and has passed over what it must not trust.
  if (options.searchUp) return own;
  const otherNames = options.otherNames?.filter(
    (name) => typeof name === 'string' && !paths.isAbsolute(name) && !/^(?:~|file:)/.test(name),
  );
  const candidates = [
    ...(otherNames?.length ? [findFile({ ...options, otherNames }, folder, folder)] : []),
    { path: paths.join(folder, paths.basename(own.path)), section: own.section },
  ];
  const nearby = candidates.find((file) => isPresent(file, DISK));
  return nearby && nearby.path !== own.path ? nearby : own;
}

/** The definition of a config whose main file has this format, turned to the scope that its options name, if any. */
export function defineScoped(
  { scope, ...options }: OptionsWithScope,
  own: FoundFile,
  format: Format,
): Definition {
  // The option would hold for a scope's file with no extension too, whose text tells its format.
  const isImplied = !options.format && peek(() => formatOfName(DISK, own.path)) === format;
  const definition = define(isImplied ? options : { ...options, format }, own);
  return scope === undefined ? definition : inScope(definition, scope);
}

/** The same config with another file, or another format, for the scope at hand. */
export function withFile(definition: Definition, changes: Partial<ScopeFile>): Definition {
  const file = { ...definition.file, ...changes };
  const files = definition.files.map((each) => (each.scope === file.scope ? file : each));
  return { ...definition, files, file };
}

/**
 * The definition of one file that has been named, with the other scopes as its layers. It stands for the scope
 * that the options name, or whose file it is, or else for the main one.
 */
export function defineNamed(
  options: OptionsWithScope,
  own: (FoundFile & { format: Format }) | undefined,
  named: FileName,
  format: Format,
): Definition {
  const alone = { ...options, otherNames: undefined };
  if (!own) return defineScoped(alone, named, format);
  const whole = defineScoped(options, own, own.format);
  const isSame = (file: ScopeFile): boolean => identify(file) === identify(named);
  const scope = options.scope ?? whole.files.findLast(isSame)?.scope ?? MAIN;
  return scope === MAIN
    ? defineScoped({ ...alone, scope }, named, format)
    : withFile(inScope(whole, scope), { section: undefined, ...named, format });
}

/** Whether a definition has a text to work on. */
export function hasFile({ file, found, disk }: Definition): boolean {
  return isPresent(file, disk) && !(found.isForeign && found.path === file.path);
}

/** The scopes that a command on all of them visits: those with a file, and the main one if there is none or `withMain`. */
export function scopesToVisit(definition: Definition, withMain: boolean): Definition[] {
  const all = scopesOf(definition);
  const present = all.filter((each) => hasFile(each) || (withMain && each.file.scope === MAIN));
  return present.length > 0
    ? present
    : all.filter(({ file }) => file.scope === definition.file.scope);
}
