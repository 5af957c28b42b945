import { clone, describeValue, getOwn } from '../base/data.js';
import { ConfigError, type ErrorDetails, messageOf, VersionError } from '../base/errors.js';
import { isSameName } from '../base/key-names.js';
import type { Definition } from '../definition/definition.js';
import type { Document } from '../layers/document.js';

function ahead(what: string, latest: number, details: ErrorDetails): VersionError {
  const reason = `${what}, but this release knows versions up to ${latest}. A newer release wrote the file: upgrade, or put back the newest backup that this release can read with the command "restore" (dcfg restore)`;
  return new VersionError('VERSION_AHEAD', reason, details);
}

const detected = new WeakMap<Document['reading'], unknown>();

/** The version that `detectVersion` gives a file, if it gives one. */
function detect(
  { options }: Definition,
  { reading, file }: Document,
  latest: number,
): number | undefined {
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

/** The version of a file whose key holds none that this release knows. Mostly that is an error. */
function oddVersion(
  definition: Definition,
  document: Document,
  key: string,
  latest: number,
): number | undefined {
  const stored = getOwn(document.reading.data, key);
  const isWhole = isVersion(stored);
  // Another library may have kept its own kind of version under the same key.
  const other = isWhole ? undefined : detect(definition, document, latest);
  // With no steps, a key of this name that holds no version is no error.
  if (other !== undefined || (!isWhole && latest === 0)) return other;
  const details = document.locate([key]);
  if (isWhole) throw ahead(`${key} is ${stored}`, latest, details);
  const reason = `${key} must be a whole number from 0 to ${latest}, and is ${describeValue(stored)}. It counts the migrations that the file has had`;
  throw new VersionError('VERSION_INVALID', reason, details);
}

/** Whether a value has the form of a version. */
export function isVersion(value: unknown): boolean {
  return typeof value !== 'object' && /^\d+(?:\.0+)?$/.test(String(value));
}

/** The version key as some data spells it, if it has one. */
export function versionKeyIn({ versionKey, shape }: Definition, data: unknown): string | undefined {
  if (versionKey === undefined || getOwn(data, versionKey) !== undefined) return versionKey;
  return Object.keys(data ?? {}).find(
    (key) => isSameName(key, versionKey) && !shape.fields.has(key),
  );
}

/** The version that a file's version key or `detectVersion` gives, if one does. One past `latest` is an error. */
export function statedVersion(
  definition: Definition,
  document: Document,
  latest = definition.latest,
): number | undefined {
  const key = versionKeyIn(definition, document.reading.data);
  if (key === undefined)
    return definition.options.detectVersion && detect(definition, document, latest);
  const stored = getOwn(document.reading.data, key);
  return isVersion(stored) && Number(stored) <= latest
    ? Number(stored)
    : oddVersion(definition, document, key, latest);
}

/** The version that a file has. One that is missing or empty has nothing to migrate, so it has the latest. */
export function versionOf(definition: Definition, document: Document): number {
  if (document.reading.empty || !definition.versioned) return definition.latest;
  return statedVersion(definition, document) ?? 0;
}
