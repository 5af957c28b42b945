import { isMapping } from '../base/data.js';
import { ConfigError, ParseError } from '../base/errors.js';
import { loadFile, type Stored } from '../file/load.js';
import type { Format, Reading } from '../formats/format.js';
import { readText } from '../formats/read-text.js';
import { Document } from '../layers/document.js';
import type { Definition } from './define/definition.js';
import { nearMisses } from './define/near-misses.js';
import { MAIN } from './define/scopes.js';
import { textOptions } from './define/text-options.js';

/** A file that has been read and parsed. */
export interface Opened {
  stored: Stored;
  reading: Reading;
}

function noMapping(document: Document): ParseError {
  const { data, format, file } = document;
  const found = Array.isArray(data)
    ? 'a list'
    : typeof data === 'string'
      ? 'text'
      : 'a single value';
  const hint =
    found === 'text' && format.name === 'yaml'
      ? '. Write each setting as "key: value", with a space after the colon'
      : '';
  const position = document.lines.position(document.siteAt([])?.value.start ?? 0);
  return new ParseError(
    `the top level must be a mapping of keys to values, and is ${found}${hint}`,
    { file, ...position },
  );
}

/** A file's text as a document. Its top level must be a mapping. */
export function toDocument(
  definition: Definition,
  stored: Stored | undefined,
  file = definition.path,
  format = definition.format,
  reading = stored
    ? readText(stored.text, format, textOptions(definition, file))
    : { data: {}, empty: true },
): Document {
  const document = new Document(file, format, stored, reading);
  const own = file === definition.path ? definition.scope : undefined;
  document.scope = definition.files.find(({ path }) => path === file)?.scope ?? own;
  if (!isMapping(document.data)) throw noMapping(document);
  return document;
}

/** Reads and parses a file, which may be missing. */
export function openDocument(
  definition: Definition,
  file = definition.path,
  format: Format = definition.format,
): Document {
  const piped = file === definition.path ? definition.content : undefined;
  const { found, limits, contents } = definition;
  const isReplaced = contents?.has(file) || (found.isForeign && file === found.path);
  const stored = piped ?? (isReplaced ? contents?.get(file) : loadFile(file, limits.size));
  return toDocument(definition, stored, file, format);
}

/** The error for a file that has to be there. */
export function notFound(file: string): ConfigError {
  return new ConfigError('NOT_FOUND', 'there is no such file', { file });
}

/** The definition's file, which may be missing unless `onMissing` is `error`. */
export function openMain(definition: Definition): Document {
  const document = openDocument(definition);
  const { options, scope, path, found } = definition;
  if (document.stored || options.onMissing !== 'error' || scope !== MAIN) return document;
  for (const issue of [...(found.notices ?? []), ...nearMisses(path)]) definition.warn(issue);
  throw notFound(path);
}
