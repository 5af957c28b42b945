import { paths } from '../base/builtins.js';
import { DEFAULT_LIMITS } from '../base/limits.js';
import { type FileName, identify, isPresent } from '../definition/config-file.js';
import { type Definition, define } from '../definition/definition.js';
import { realDisk } from '../definition/disk.js';
import { type FoundFile, findFile } from '../definition/find-file.js';
import { type GivenOptions, MAIN } from '../definition/options.js';
import { inScope, type ScopeFile, scopesOf } from '../definition/scopes.js';
import type { Format } from '../formats/format.js';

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
  const nearby = candidates.find((file) => isPresent(file, realDisk(DEFAULT_LIMITS.size)));
  return nearby && nearby.path !== own.path ? nearby : own;
}

/** The definition of a config's own files, turned to the scope that its options name, if any. */
export function defineScoped({ scope, ...options }: GivenOptions, own: FoundFile): Definition {
  const definition = define(options, own);
  return scope === undefined ? definition : inScope(definition, scope);
}

/** A definition whose file is read in this format, whatever its name says. */
export function withFormat(definition: Definition, format: Format): Definition {
  const files = definition.files.map((file) =>
    file.path === definition.file.path ? { ...file, format } : file,
  );
  return { ...definition, files, file: { ...definition.file, format } };
}

/**
 * The definition of one file that has been named, with the other scopes as its layers. It stands for the scope
 * that the options name, or whose file it is, or else for the main one.
 */
export function defineNamed(
  options: GivenOptions,
  own: FoundFile | undefined,
  named: FileName,
  format: Format,
): Definition {
  const alone = { ...options, format, otherNames: undefined };
  if (!own || !options.scopes) return defineScoped(alone, named);
  const whole = defineScoped(options, own);
  const isSame = (file: ScopeFile): boolean => identify(file) === identify(named);
  const scope = options.scope ?? whole.files.findLast(isSame)?.scope ?? MAIN;
  if (scope === MAIN) return defineScoped({ ...alone, scope }, named);
  const files = whole.files.map((file) =>
    file.scope === scope ? { ...file, section: undefined, ...named, format } : file,
  );
  return inScope({ ...whole, files }, scope);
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
