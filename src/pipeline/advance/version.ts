import { getOwn } from '../../base/data.js';
import { fold } from '../../base/key-names.js';
import type { Task } from '../../base/task.js';
import type { Document } from '../../layers/document.js';
import migrating from '../../migrate/lazy.cjs';
import type { Definition } from '../define/definition.js';
import { mainFile } from '../define/scopes.js';
import lazy from './lazy.cjs';

/** The version key as some data spells it, if it has one. */
export function versionKeyIn({ versionKey, shape }: Definition, data: unknown): string | undefined {
  if (versionKey === undefined || getOwn(data, versionKey) !== undefined) return versionKey;
  const name = fold(versionKey);
  return Object.keys(data ?? {}).find((key) => fold(key) === name && !shape.fields.has(key));
}

/** The version that a file's version key or `detectVersion` gives, if one does. */
export function statedVersion(definition: Definition, document: Document): number | undefined {
  const key = versionKeyIn(definition, document.reading.data);
  if (key === undefined)
    return definition.options.detectVersion && lazy.oddVersions().detect(definition, document);
  const stored = getOwn(document.reading.data, key);
  const isWhole = typeof stored !== 'object' && /^\d+(?:\.0+)?$/.test(String(stored));
  return isWhole && Number(stored) <= definition.latest
    ? Number(stored)
    : lazy.oddVersions().oddVersion(definition, document, key, isWhole);
}

/** The version that a file has. One that is missing or empty has nothing to migrate, so it has the latest. */
export function versionOf(definition: Definition, document: Document): number {
  if (document.reading.empty || !definition.versioned) return definition.latest;
  return statedVersion(definition, document) ?? 0;
}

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
    (yield* migrating.glancing().mayChange(pending, document.data, {
      file: document.file,
      isMain: document.file === mainFile(definition).path,
    }))
  );
}
