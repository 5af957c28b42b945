import { isMapping } from '../base/data.js';
import { ConfigError, ParseError } from '../base/errors.js';
import { formatPath } from '../base/key-path.js';
import type { ConfigFile } from '../definition/config-file.js';
import { type Definition, loadStored, textOptions } from '../definition/definition.js';
import { nearMisses } from '../definition/find-file.js';
import { MAIN } from '../definition/options.js';
import { readAs } from '../definition/scopes.js';
import type { Stored } from '../file/load.js';
import { readText } from '../formats/read-text.js';
import { Document } from '../layers/document.js';
import lazy from './lazy.cjs';

function noMapping(document: Document): ParseError {
  const { data, format, file, section } = document;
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
  const what = section ? `the section ${formatPath(section)}` : 'the top level';
  return new ParseError(`${what} must be a mapping of keys to values, and is ${found}${hint}`, {
    file,
    ...position,
  });
}

/** All of one file's text, with its includes as they are typed. */
export function parseFile(
  definition: Definition,
  stored: Stored | undefined,
  { path, format }: Pick<ConfigFile, 'path' | 'format'>,
): Document {
  const reading = stored
    ? readText(stored.text, format, textOptions(definition, path))
    : { data: {}, empty: true };
  return new Document(path, format, stored, reading);
}

/** A file's document, from the `parsed` files, its own first. One that it includes and that is not among them is read. */
export function assemble(
  definition: Definition,
  file: ConfigFile,
  parsed: readonly [own: Document, ...Document[]],
  followsIncludes = true,
): Document {
  const known = new Map(parsed.map((each) => [each.file, each]));
  const load = (other: ConfigFile): Document => {
    if (!known.has(other.path))
      known.set(other.path, parseFile(definition, loadStored(definition, other), other));
    return known.get(other.path) as Document;
  };
  const [own] = parsed;
  const mayHaveParts = file.section !== undefined || definition.options.includeKey !== undefined;
  const joined = mayHaveParts
    ? lazy.joining().joinParts(definition, file, own, followsIncludes ? load : undefined)
    : undefined;
  const { reading, pieces } = joined ?? { reading: own.reading };
  const isAbsent = pieces !== undefined && pieces.top.value === undefined;
  const document = new Document(file.path, file.format, isAbsent ? undefined : own.stored, reading);
  const { scope, root, trusted } = readAs(definition, file);
  const { isScopeFile } = file;
  Object.assign(document, {
    scope,
    root,
    trusted,
    isScopeFile,
    section: file.section,
    parts: pieces,
  });
  if (!isMapping(document.data)) throw noMapping(document);
  return document;
}

/** A file's text as a document. Its top level, or its section, must be a mapping. */
export function toDocument(
  definition: Definition,
  stored: Stored | undefined,
  file: ConfigFile = definition.file,
): Document {
  return assemble(definition, file, [parseFile(definition, stored, file)]);
}

/** Reads and parses a file, which may be missing, and the files that it includes. */
export function openDocument(definition: Definition, file: ConfigFile = definition.file): Document {
  return toDocument(definition, loadStored(definition, file), file);
}

/** The error for a file, or a section, that has to be there. */
export function notFound({ path, section }: Pick<ConfigFile, 'path' | 'section'>): ConfigError {
  const what = section ? `file with a section ${formatPath(section)}` : 'file';
  return new ConfigError('NOT_FOUND', `there is no such ${what}`, { file: path });
}

/** The definition's file, which may be missing unless `onMissing` is `error`. */
export function openMain(definition: Definition): Document {
  const document = openDocument(definition);
  const { options, file, found } = definition;
  if (document.stored || options.onMissing !== 'error' || file.scope !== MAIN) return document;
  for (const issue of [...(found.notices ?? []), ...nearMisses(file.path)]) definition.warn(issue);
  throw notFound(file);
}
