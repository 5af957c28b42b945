import { clone, describeValue, getOwn } from '../../base/data.js';
import { ConfigError, type ErrorDetails, messageOf, VersionError } from '../../base/errors.js';
import { fold } from '../../base/key-names.js';
import type { Task } from '../../base/task.js';
import type { Document } from '../../layers/document.js';
import lazy from '../../migrate/lazy.cjs';
import type { Definition } from '../define/definition.js';
import { mainFile } from '../define/scopes.js';

/** The version key as some data spells it, if it has one. */
export function versionKeyIn({ versionKey, shape }: Definition, data: unknown): string | undefined {
  if (versionKey === undefined || getOwn(data, versionKey) !== undefined) return versionKey;
  const name = fold(versionKey);
  return Object.keys(data ?? {}).find((key) => fold(key) === name && !shape.fields.has(key));
}

function ahead(what: string, latest: number, details: ErrorDetails): VersionError {
  const reason = `${what}, but this release knows versions up to ${latest}. A newer release wrote the file: upgrade, or restore a backup`;
  return new VersionError('VERSION_AHEAD', reason, details);
}

const detected = new WeakMap<Document['reading'], unknown>();

function detect({ options, latest }: Definition, { reading, file }: Document): number | undefined {
  if (!options.detectVersion) return undefined;
  try {
    if (!detected.has(reading)) detected.set(reading, options.detectVersion(clone(reading.data)));
  } catch (cause) {
    const reason = `the version of the file could not be told: ${messageOf(cause)}`;
    throw new VersionError('VERSION_INVALID', reason, { file, cause });
  }
  const version = detected.get(reading) ?? undefined;
  if (version === undefined) return undefined;
  if (typeof version !== 'number' || !Number.isInteger(version) || version < 0) {
    const reason = `detectVersion must return a whole number from 0 up or undefined, and returned ${describeValue(version)}`;
    throw new ConfigError('DEFINITION', reason, { file });
  }
  if (version > latest) throw ahead(`the file is of version ${version}`, latest, { file });
  return version;
}

/** The version that a file's version key or `detectVersion` gives, if one does. */
export function statedVersion(definition: Definition, document: Document): number | undefined {
  const { latest } = definition;
  const key = versionKeyIn(definition, document.reading.data);
  if (key === undefined) return detect(definition, document);
  const stored = getOwn(document.reading.data, key);
  const isWhole = typeof stored !== 'object' && /^\d+(?:\.0+)?$/.test(String(stored));
  if (isWhole && Number(stored) <= latest) return Number(stored);
  // Another library may have kept its own kind of version under the same key.
  const other = isWhole ? undefined : detect(definition, document);
  // With no steps, a key of this name that holds no version is no error.
  if (other !== undefined || (!isWhole && latest === 0)) return other;
  const start = document.siteAt([key])?.value.start;
  const details = {
    file: document.file,
    ...(start !== undefined && document.lines.position(start)),
  };
  if (isWhole) throw ahead(`${key} is ${stored}`, latest, details);
  const reason = `${key} must be a whole number from 0 to ${latest}, and is ${describeValue(stored)}. It counts the migrations that the file has had`;
  throw new VersionError('VERSION_INVALID', reason, details);
}

/** The version that a file has. One that is missing or empty has nothing to migrate, so it has the latest. */
export function versionOf(definition: Definition, document: Document): number {
  if (document.reading.empty || !definition.versioned) return definition.latest;
  return statedVersion(definition, document) ?? 0;
}

/** Whether steps have to run on a file. A base or override file that states no version is taken to be current. */
export function* needsSteps(definition: Definition, document: Document): Task<boolean> {
  const { latest, versionKey, steps } = definition;
  const version = versionOf(definition, document);
  if (version >= latest) return false;
  if (versionKey !== undefined)
    return document.scope !== undefined || statedVersion(definition, document) !== undefined;
  const isIndirect = document.tagAt || (definition.expandEnv && document.text.includes('${'));
  const pending = steps.filter(({ number }) => number > version);
  return (
    Boolean(isIndirect) ||
    (yield* lazy.glancing().mayChange(pending, document.data, {
      file: document.file,
      isMain: document.file === mainFile(definition).path,
    }))
  );
}
