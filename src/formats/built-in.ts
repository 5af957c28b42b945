import { ConfigError } from '../base/errors.js';
import type { Format, FormatName } from './format.js';
import { readJson } from './json/read.js';
import lazy from './lazy.cjs';
import { loadPart } from './load-part.js';

function jsonFormat(name: 'json' | 'jsonc' | 'json5'): Format {
  return {
    name,
    comment: name === 'json' ? undefined : '//',
    read: readJson,
    locate: (text) => loadPart(lazy.locating).locateJson(text),
    edit: (text, edit) => loadPart(lazy.editing).editJson(text, edit, name),
  };
}

const FORMATS: Record<FormatName, Format> = {
  yaml: {
    name: 'yaml',
    comment: '#',
    read: (text, options) => loadPart(lazy.yamlReader).readYaml(text, options),
    locate: (text) => loadPart(lazy.locating).locateYaml(text),
    edit: (text, edit) => loadPart(lazy.editing).editYaml(text, edit),
  },
  json: jsonFormat('json'),
  jsonc: jsonFormat('jsonc'),
  json5: jsonFormat('json5'),
  toml: {
    name: 'toml',
    comment: '#',
    read: (text, options) => loadPart(lazy.tomlReader).readToml(text, options),
    locate: (text) => loadPart(lazy.locating).locateToml(text),
    edit: (text, edit) => loadPart(lazy.editing).editToml(text, edit),
  },
};

const NAMES = 'yaml, json, jsonc, json5 or toml';

function byName(name: string): Format | undefined {
  const lower = name.toLowerCase();
  if (lower === 'yml') return FORMATS.yaml;
  return Object.hasOwn(FORMATS, lower) ? FORMATS[lower as FormatName] : undefined;
}

/** The format that a name or a `Format` object stands for. */
export function resolveFormat(format: string | Format): Format {
  const found = typeof format === 'string' ? byName(format) : format;
  if (typeof found?.read === 'function') return found;
  throw new ConfigError(
    'DEFINITION',
    `unknown format "${format}". Use ${NAMES}, or a Format object`,
  );
}

/** The format that a file's extension names, in any letter case, or else `fallback`. */
export function formatOfFile(file: string, fallback?: Format): Format {
  const dot = file.lastIndexOf('.');
  const format = (dot < 0 ? undefined : byName(file.slice(dot + 1))) ?? fallback;
  if (format) return format;
  throw new ConfigError('DEFINITION', `the extension names no format. Set the format to ${NAMES}`, {
    file,
  });
}

/** A date that TOML writes just as `text` has it: with no time or no offset, if that has none. */
export function tomlDate(text: string): Date {
  return loadPart(lazy.tomlReader).readDate(text);
}
