import { describeValue, getOwn, isMapping } from '../base/data.js';
import { ConfigError, ParseError, VersionError } from '../base/errors.js';
import { loadFile, type Stored } from '../file/load.js';
import type { Format } from '../formats/format.js';
import { readText, type TextOptions } from '../formats/read-text.js';
import { Document } from '../layers/document.js';
import { hasSecrets } from '../schema/shape.js';
import type { Definition } from './definition.js';

/** How to read and edit the text of one of a definition's files. */
export function textOptions(definition: Definition, file = definition.path): TextOptions {
  const { limits, tags, env, shape } = definition;
  return {
    limits,
    tags,
    env,
    file,
    get secretive(): boolean {
      return hasSecrets(shape);
    },
  };
}

/** A file's text as a document. Its top level must be a mapping. */
export function toDocument(
  definition: Definition,
  stored: Stored | undefined,
  file = definition.path,
  format = definition.format,
): Document {
  const reading = stored
    ? readText(stored.text, format, textOptions(definition, file))
    : { data: {}, empty: true };
  const document = new Document(file, format, stored, reading);
  if (isMapping(document.data)) return document;
  const found = Array.isArray(document.data)
    ? 'a list'
    : typeof document.data === 'string'
      ? 'text'
      : 'a single value';
  const hint =
    found === 'text' && format.name === 'yaml'
      ? '. Write each setting as "key: value", with a space after the colon'
      : '';
  const position = document.lines.position(document.siteAt([])?.value.start ?? 0);
  throw new ParseError(
    `the top level must be a mapping of keys to values, and is ${found}${hint}`,
    { file, ...position },
  );
}

/** Reads and parses a file, which may be missing. */
export function openDocument(
  definition: Definition,
  file = definition.path,
  format: Format = definition.format,
): Document {
  const piped = file === definition.path ? definition.content : undefined;
  return toDocument(definition, piped ?? loadFile(file, definition.limits.size), file, format);
}

/** The error for a file that has to be there. */
export function notFound(file: string): ConfigError {
  return new ConfigError('NOT_FOUND', 'there is no such file', { file });
}

/** The definition's file, which may be missing unless `onMissing` is `error`. */
export function openMain(definition: Definition): Document {
  const document = openDocument(definition);
  if (!document.stored && definition.options.onMissing === 'error') throw notFound(definition.path);
  return document;
}

/** The version that a file has. One that is missing or empty has nothing to migrate, so it has the latest. */
export function versionOf(
  { versionKey, versioned, latest }: Definition,
  document: Document,
): number {
  if (document.reading.empty || !versioned) return latest;
  const stored = getOwn(document.reading.data, versionKey);
  if (stored === undefined) return 0;
  const isWhole = typeof stored !== 'object' && /^\d+(?:\.0+)?$/.test(String(stored));
  // With no steps, a key of this name that holds no version is no error.
  if (isWhole ? Number(stored) <= latest : latest === 0) return isWhole ? Number(stored) : 0;
  const start = document.siteAt([versionKey])?.value.start;
  const details = {
    file: document.file,
    ...(start !== undefined && document.lines.position(start)),
  };
  if (isWhole) {
    const reason = `${versionKey} is ${stored}, but this release knows versions up to ${latest}. A newer release wrote the file: upgrade, or restore a backup`;
    throw new VersionError('VERSION_AHEAD', reason, details);
  }
  const reason = `${versionKey} must be a whole number from 0 to ${latest}, and is ${describeValue(stored)}. It counts the migrations that the file has had`;
  throw new VersionError('VERSION_INVALID', reason, details);
}
