import { type Mapping, setOwn } from '../base/data.js';
import { ConfigError, type Issue } from '../base/errors.js';
import { fold, nearest } from '../base/key-names.js';
import { formatPath, type Path, WILDCARD } from '../base/key-path.js';
import { wordsOf } from '../base/key-words.js';
import { loadFile } from '../file/load.js';
import type { Env } from '../formats/format.js';
import { declaredKeys } from '../schema/declared-keys.js';
import { hasOwnVariables, type Shape } from '../schema/shape.js';
import { aliasesIn } from './aliases.js';
import type { Layer } from './setting.js';
import { ignoresCase, namesWithPrefix } from './variable-names.js';

/** What the environment sets. */
export interface EnvLayers {
  layers: Layer[];
  issues: Issue[];
  unknown: Unknown[];
}

/** A variable that has the prefix and names no key, or that gives a section a single value. */
export interface Unknown {
  variable: string;
  words: string[];
  /** Its text, or with `inFile` that of the file which it names. It throws a `ConfigError`. */
  read(inFile: boolean): string | undefined;
}

/** The fields of an object, or of all the branches of a union. */
function fieldsOf(shape: Shape): [string, Shape][] {
  return [...shape.fields, ...shape.options.flatMap(fieldsOf)];
}

function fieldAt(shape: Shape, path: readonly string[]): Shape | undefined {
  return path.reduce<Shape | undefined>(
    (at, key) => at && fieldsOf(at).find(([each]) => each === key)?.[1],
    shape,
  );
}

/** The key that the words of a variable's name spell. An empty word is a double underscore, which always nests. */
export function keyOfWords(
  shape: Shape,
  words: readonly string[],
  open: boolean,
): string[] | undefined {
  if (words.length === 0) return [];
  const stop = words.includes('') ? words.indexOf('') : words.length;
  const after = (length: number): readonly string[] =>
    words.slice(words[length] === '' ? length + 1 : length);
  for (let length = stop; length > 0; length--) {
    const name = fold(words.slice(0, length).join(''));
    for (const [key, field] of fieldsOf(shape)) {
      const rest =
        fold(key).replace(/\W/g, '') === name ? keyOfWords(field, after(length), open) : undefined;
      if (rest) return [key, ...rest];
    }
    for (const alias of [shape, ...shape.options].flatMap(aliasesIn)) {
      if (fold(alias.name.join('')).replace(/\W/g, '') !== name) continue;
      const field = fieldAt(shape, alias.target);
      const rest = field && keyOfWords(field, after(length), open);
      if (rest) return [...alias.target, ...rest];
    }
  }
  const entries = open && shape.kind !== 'list' ? shape.rest : undefined;
  for (let length = 1; entries && length <= stop; length++) {
    const rest = keyOfWords(entries, after(length), length === stop);
    if (rest) return [words.slice(0, length).join('_').toLowerCase(), ...rest];
  }
  return open && shape.kind === 'any' && !shape.field
    ? words.join('_').toLowerCase().split('__')
    : undefined;
}

/** Whether a variable's text is a value, and no mapping in JSON. */
export function isBareValue(text: string): boolean {
  return /^\s*[^{\s]/.test(text);
}

/** The name of the variable that sets a key, if one does. */
export function variableFor(
  path: Path,
  shape: Shape,
  prefix: string | undefined,
): string | undefined {
  if (shape.meta.env !== undefined || !prefix) return shape.meta.env;
  return [
    prefix.replace(/_+$/, ''),
    ...path.flatMap((key) => wordsOf(String(key)).map((word) => word.toUpperCase())),
  ].join('_');
}

/** Finds the variables that set keys. Each is a layer of its own, so that a value knows its variable. */
export function readEnv(
  shape: Shape,
  env: Env,
  prefix: string | undefined,
  sizeLimit: number,
): EnvLayers {
  let listed: [string[], Shape][] | undefined;
  const keys = (): [string[], Shape][] => {
    listed ??= declaredKeys(shape).flatMap(({ path, shape: field }): [string[], Shape][] =>
      path.includes(WILDCARD) ? [] : [[path as string[], field]],
    );
    return listed;
  };
  const named = hasOwnVariables(shape)
    ? keys().filter(([, { meta }]) => meta.env !== undefined)
    : [];
  const found: { path: string[]; variable: string; text: string }[] = [];
  const issues: Issue[] = [];
  const report = (
    severity: Issue['severity'],
    path: Path,
    variable: string,
    message: string,
  ): void => {
    issues.push({ severity, path: formatPath(path), message, source: 'env', variable });
  };
  const read = (variable: string, inFile: boolean): string | undefined => {
    const value = env[variable];
    if (!inFile || !value) return inFile ? undefined : value;
    const plain = variable.slice(0, -'_FILE'.length);
    if (env[plain])
      throw new ConfigError('VALIDATION', `${plain} and ${variable} are both set. Keep one`);
    const text = loadFile(value, sizeLimit)?.text.replace(/\r?\n$/, '');
    if (text === undefined) throw new ConfigError('NOT_FOUND', `the file ${value} does not exist`);
    return text;
  };
  const add = (path: string[], variable: string, inFile: boolean): void => {
    try {
      const text = read(variable, inFile);
      if (text !== undefined) found.push({ path, variable, text });
    } catch (error) {
      if (!(error instanceof ConfigError)) throw error;
      report('error', path, variable, error.message);
    }
  };
  const unknown: Unknown[] = [];
  const inCase = (name: string): string => (ignoresCase(env) ? name.toUpperCase() : name);
  const lead = `${prefix?.replace(/_+$/, '')}_`;
  for (const variable of prefix ? namesWithPrefix(env, lead).sort() : []) {
    if (
      named.some(([, { meta }]) =>
        [`${meta.env}`, `${meta.env}_FILE`].map(inCase).includes(inCase(variable)),
      )
    )
      continue;
    const words = variable.slice(lead.length).replace(/^_/, '').split('_');
    const forFile =
      words.length > 1 && inCase(words.at(-1) ?? '') === 'FILE' ? words.slice(0, -1) : undefined;
    const declared = keyOfWords(shape, words, false);
    const viaFile = !declared && forFile ? keyOfWords(shape, forFile, true) : undefined;
    const path = declared ?? viaFile ?? keyOfWords(shape, words, true);
    const isMisshapen =
      declared && fieldAt(shape, declared)?.kind === 'object' && isBareValue(env[variable] ?? '');
    if (!path?.length || isMisshapen)
      unknown.push({ variable, words, read: (inFile) => read(variable, inFile) });
    if (path?.length) add(path, variable, path === viaFile);
    else {
      // A prefix is shared with what is no setting, such as the variables that Kubernetes adds for a service.
      const meant = nearest(
        variable.slice(lead.length),
        keys().map(([each, field]) => variableFor(each, field, prefix)?.slice(lead.length) ?? ''),
      );
      if (meant) report('warning', [], variable, `unknown variable. Did you mean ${lead}${meant}?`);
    }
  }
  for (const [path, { meta }] of named)
    for (const suffix of ['', '_FILE']) add(path, meta.env + suffix, suffix !== '');
  // A key's own variable lies over that of an alias.
  const isOwnName = ({ path, variable }: (typeof found)[number]): boolean =>
    !variable.startsWith(lead) || fold(variable.slice(lead.length)).startsWith(fold(path.join('')));
  const layers = found
    .sort((a, b) => a.path.length - b.path.length || Number(isOwnName(a)) - Number(isOwnName(b)))
    .map(({ path, variable, text }): Layer => {
      const data = path.reduceRight<unknown>((value, key) => {
        const holder: Mapping = {};
        setOwn(holder, key, value);
        return holder;
      }, text);
      return { source: 'env', variable, data };
    });
  return { layers, issues, unknown };
}
