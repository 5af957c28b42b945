import { fs, paths } from '../base/builtins.js';
import { type Definition, define, type Given } from '../definition/definition.js';
import { type FoundFile, findFile } from '../definition/find-file.js';
import { inScope, MAIN, type ScopeFile, scopesOf } from '../definition/scopes.js';
import { realTarget } from '../file/places.js';
import type { Format } from '../formats/format.js';

/** The file for a command that is run in a folder: one there that has the definition's name, or else the app's own. */
export function fileFor(options: Given, own: FoundFile, folder: string): FoundFile {
  // The app's own search has started here, and has passed over what it must not trust.
  if (options.searchUp) return own;
  const otherNames = options.otherNames?.filter(
    (name) => typeof name === 'string' && !paths.isAbsolute(name) && !/^(?:~|file:)/.test(name),
  );
  const candidates = [
    ...(otherNames?.length ? [findFile({ ...options, otherNames }, folder, folder)] : []),
    { path: paths.join(folder, paths.basename(own.path)) },
  ];
  const nearby = candidates.find(({ path }) => fs.existsSync(path));
  return nearby && nearby.path !== own.path ? nearby : own;
}

/** The definition of a config's own files, turned to the scope that its options name, if any. */
export function defineScoped(options: Given, own: FoundFile): Definition {
  const definition = define(options, own);
  return options.scope === undefined ? definition : inScope(definition, options.scope);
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
  options: Given,
  own: FoundFile | undefined,
  { path, format }: { path: string; format: Format },
): Definition {
  const alone = { ...options, format, otherNames: undefined };
  if (!own || !options.scopes) return defineScoped(alone, { path });
  const whole = defineScoped(options, own);
  const isSame = (file: ScopeFile): boolean => realTarget(file.path) === realTarget(path);
  const scope = options.scope ?? whole.files.findLast(isSame)?.scope ?? MAIN;
  if (scope === MAIN) return defineScoped({ ...alone, scope }, { path });
  const files = whole.files.map((file) =>
    file.scope === scope ? { ...file, path, format } : file,
  );
  return inScope({ ...whole, files }, scope);
}

/** Whether a definition has a text to work on. */
export function hasFile({ content, file: { path }, found }: Definition): boolean {
  return (
    content !== undefined || (fs.existsSync(path) && !(found.isForeign && found.path === path))
  );
}

/** The scopes that a command on all of them visits: those with a file, and the main one if there is none or `withMain`. */
export function scopesToVisit(definition: Definition, withMain: boolean): Definition[] {
  const all = scopesOf(definition);
  const present = all.filter((each) => hasFile(each) || (withMain && each.file.scope === MAIN));
  return present.length > 0
    ? present
    : all.filter(({ file }) => file.scope === (definition.options.scope ?? MAIN));
}
