import { ConfigError } from '../base/errors.js';
import { listOf } from '../base/text.js';
import { scopesOf as allowedScopes } from '../schema/notes.js';
import type { Shape } from '../schema/shape.js';
import type { ConfigFile } from './config-file.js';
import type { Definition } from './definition.js';
import { MAIN } from './options.js';

export { MAIN };

/** A file that can be migrated and written, and the name of its scope. */
export interface ScopeFile extends ConfigFile {
  readonly scope: string;
}

/** The file of the scope `main`, whichever scope the definition writes to. */
export function mainFile({ files }: Pick<Definition, 'files'>): ScopeFile {
  return files.find(({ scope }) => scope === MAIN) as ScopeFile;
}

/** The same config, with that scope's file as the one to write. */
export function inScope(definition: Definition, scope: string): Definition {
  const { files, options } = definition;
  const file = files.find((each) => each.scope === scope);
  if (file) return { ...definition, file, options: { ...options, scope } };
  const names = listOf(
    files.map((each) => each.scope),
    'and',
  );
  throw new ConfigError(
    'DEFINITION',
    `there is no scope "${scope}". The ${files.length > 1 ? 'scopes are' : 'only scope is'} ${names}`,
  );
}

/** The definition for each scope's file, lowest first, or just this one if its scope has been named. */
export function scopesOf(definition: Definition): Definition[] {
  const { files, options } = definition;
  if (options.scope !== undefined || files.length === 1) return [definition];
  return files
    .filter(({ path }, index) => files.findLastIndex((each) => each.path === path) === index)
    .map(({ scope }) => inScope(definition, scope));
}

/** Whether `.meta({ scopes })` keeps a scope's file from setting a key. */
export function isBarred(shape: Shape, scope: string): boolean {
  return allowedScopes(shape)?.includes(scope) === false;
}
