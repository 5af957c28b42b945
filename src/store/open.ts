import { isMapping } from '../base/data.js';
import { ConfigError, ParseError } from '../base/errors.js';
import { type ConfigFile, nameOf } from '../definition/config-file.js';
import type { Definition } from '../definition/definition.js';
import { nearMisses } from '../definition/near-misses.js';
import { MAIN } from '../definition/scopes.js';
import { textOptions } from '../definition/text-options.js';
import { loadFile, type Stored } from '../file/load.js';
import type { Format } from '../formats/format.js';
import { readText } from '../formats/read-text.js';
import { Document } from '../layers/document.js';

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
  file: ConfigFile = definition.file,
): Document {
  // A file that two scopes name counts as the lower one's.
  const same = (each: ConfigFile): boolean => nameOf(each) === nameOf(file);
  const own = [...definition.files, definition.file].find(same);
  const isScopeFile = own !== undefined && file.scope !== undefined;
  const { path, format, section } = file;
  const { scope, root, trusted } = isScopeFile ? own : file;
  const reading = stored
    ? readText(stored.text, format, textOptions(definition, path))
    : { data: {}, empty: true };
  const document = new Document(path, format, stored, reading);
  Object.assign(document, { scope, root, trusted, section, isScopeFile });
  if (!isMapping(document.data)) throw noMapping(document);
  return document;
}

/** Reads and parses a file, which may be missing. */
export function openDocument(
  definition: Definition,
  given: ConfigFile | string = definition.file,
  format: Format = definition.file.format,
): Document {
  const file =
    typeof given !== 'string'
      ? given
      : ([...definition.files, definition.file].find(({ path }) => path === given) ?? {
          path: given,
          format,
          scope: undefined,
        });
  const { path } = file;
  const piped = path === definition.file.path ? definition.content : undefined;
  const { found, limits, contents } = definition;
  const isReplaced = contents?.has(path) || (found.isForeign && path === found.path);
  const stored = piped ?? (isReplaced ? contents?.get(path) : loadFile(path, limits.size));
  return toDocument(definition, stored, file);
}

/** The error for a file that has to be there. */
export function notFound(file: string): ConfigError {
  return new ConfigError('NOT_FOUND', 'there is no such file', { file });
}

/** The definition's file, which may be missing unless `onMissing` is `error`. */
export function openMain(definition: Definition): Document {
  const document = openDocument(definition);
  const {
    options,
    file: { scope, path },
    found,
  } = definition;
  if (document.stored || options.onMissing !== 'error' || scope !== MAIN) return document;
  for (const issue of [...(found.notices ?? []), ...nearMisses(path)]) definition.warn(issue);
  throw notFound(path);
}
