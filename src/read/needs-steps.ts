import type { Task } from '../base/task.js';
import type { Definition } from '../definition/definition.js';
import { mainFile } from '../definition/scopes.js';
import type { Document } from '../layers/document.js';
import { statedVersion, versionOf } from '../store/version.js';
import lazy from './lazy.cjs';

/** Whether steps have to run on a file. A base or override file that states no version is taken to be current. */
export function* needsSteps(definition: Definition, document: Document): Task<boolean> {
  const { latest, versionKey } = definition;
  const version = versionOf(definition, document);
  if (version >= latest) return false;
  return versionKey === undefined
    ? yield* mayNeedSteps(definition, document, version)
    : document.scope !== undefined || statedVersion(definition, document) !== undefined;
}

/** Whether the steps after a version may do something to a file that has no stamp. */
function* mayNeedSteps(definition: Definition, document: Document, version: number): Task<boolean> {
  const isIndirect = document.tagAt || (definition.expandEnv && document.text.includes('${'));
  const pending = definition.steps.filter(({ number }) => number > version);
  return (
    Boolean(isIndirect) ||
    (yield* lazy.glancing().mayChange(pending, document.data, {
      file: document.file,
      isMain: document.file === mainFile(definition).path,
    }))
  );
}
