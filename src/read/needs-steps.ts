import type { Task } from '../base/task.js';
import type { Definition } from '../definition/definition.js';
import type { Document } from '../layers/document.js';
import { statedVersion, versionOf } from '../store/version.js';
import lazy from './lazy.cjs';

/** Whether steps have to run on a file. A preset, base or override file that states no version is taken to be current. */
export function* needsSteps(definition: Definition, document: Document): Task<boolean> {
  const { latest, versionKey } = definition;
  const version = versionOf(definition, document);
  if (version >= latest) return false;
  return versionKey === undefined
    ? yield* lazy.glancing().mayChange(definition, document, version)
    : document.isScopeFile || statedVersion(definition, document) !== undefined;
}
