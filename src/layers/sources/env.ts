import { setOwn } from '../../base/data.js';
import { ConfigError, type Issue } from '../../base/errors.js';
import { fold } from '../../base/key-names.js';
import { formatPath, type Path } from '../../base/key-path.js';
import type { Stored } from '../../file/load.js';
import { resolvePath } from '../../file/places.js';
import type { Env } from '../../formats/format.js';
import { singleKeys } from '../../schema/declared-keys.js';
import { fieldAt } from '../../schema/navigate.js';
import { hasOwnVariables, type Shape } from '../../schema/shape.js';
import type { Layer } from '../setting.js';
import { inCase, keyOfWords, leadOf, namesWithPrefix, typosIn } from './variable-names.js';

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

/** Whether a variable's text is a value, and no mapping in JSON. */
export function isBareValue(text: string): boolean {
  return /^\s*[^{\s]/.test(text);
}

/** Gives a file's text, or nothing if it is not there. */
type Load = (path: string) => Stored | undefined;

/** The text of the file that a variable ending in `_FILE` names. */
function fileText(env: Env, variable: string, load: Load): string | undefined {
  const [file, plain] = [env[variable], variable.slice(0, -'_FILE'.length)];
  if (!file) return undefined;
  if (env[plain])
    throw new ConfigError('VALIDATION', `${plain} and ${variable} are both set. Keep one`);
  const text = load(resolvePath(file))?.text.replace(/\r?\n$/, '');
  if (text === undefined) throw new ConfigError('NOT_FOUND', `the file ${file} does not exist`);
  return text;
}

/** A variable and the key that it sets. With `inFile` it names a file that has the value. */
interface Binding {
  variable: string;
  path: Path;
  inFile: boolean;
}

/** The variables that keys name as their own, each also in its `_FILE` form. */
function ownBindings(shape: Shape): Binding[] {
  return singleKeys(shape, hasOwnVariables).flatMap(({ path, shape: { meta } }) =>
    meta.env === undefined
      ? []
      : [
          { variable: meta.env, path, inFile: false },
          { variable: `${meta.env}_FILE`, path, inFile: true },
        ],
  );
}

/** What a variable sets whose words spell no declared key: one through a file, a record's key, or nothing. */
function undeclaredBinding(shape: Shape, env: Env, variable: string, words: string[]): Binding {
  const isFileForm = words.length > 1 && inCase(env, words.at(-1) ?? '') === 'FILE';
  const viaFile = isFileForm ? keyOfWords(shape, words.slice(0, -1), true) : undefined;
  const path = viaFile ?? keyOfWords(shape, words, true) ?? [];
  return { variable, path, inFile: viaFile !== undefined };
}

/** Sorts lowest first. A key lies over its section, and a key's own variable over that of an alias. */
function byRank(a: Binding, b: Binding, lead: string): number {
  const isOwnName = ({ path, variable }: Binding): boolean =>
    !lead ||
    !variable.startsWith(lead) ||
    fold(variable.slice(lead.length)).startsWith(fold(path.join('')));
  return a.path.length - b.path.length || Number(isOwnName(a)) - Number(isOwnName(b));
}

function errorOf({ variable, path }: Binding, error: unknown): Issue {
  if (!(error instanceof ConfigError)) throw error;
  const { message } = error;
  return { severity: 'error', path: formatPath(path), message, source: 'env', variable };
}

/** Data that has nothing but one text. An index on the way makes a list, which has only that item. */
function dataAt(path: Path, text: string): unknown {
  return path.reduceRight<unknown>((value, key) => {
    const holder = typeof key === 'number' ? [] : {};
    setOwn(holder, key, value);
    return holder;
  }, text);
}

/** Finds the variables that set keys. Each is a layer of its own, so that a value knows its variable. */
export function readEnv(shape: Shape, env: Env, prefix: string | undefined, load: Load): EnvLayers {
  const own = hasOwnVariables(shape) ? ownBindings(shape) : [];
  const owned = new Set(own.map(({ variable }) => inCase(env, variable)));
  const read = (variable: string, inFile: boolean): string | undefined =>
    inFile ? fileText(env, variable, load) : env[variable];
  const lead = prefix ? leadOf(prefix) : '';
  const bindings: Binding[] = [];
  const strangers: string[] = [];
  const unknown: Unknown[] = [];
  for (const variable of lead ? namesWithPrefix(env, lead).sort() : []) {
    if (owned.has(inCase(env, variable))) continue;
    const words = variable.slice(lead.length + Number(variable[lead.length] === '_')).split('_');
    const path = keyOfWords(shape, words, false);
    const binding = path
      ? { variable, path, inFile: false }
      : undeclaredBinding(shape, env, variable, words);
    const isMisshapen =
      path &&
      fieldAt(shape, path.map(String))?.kind === 'object' &&
      isBareValue(env[variable] ?? '');
    if (binding.path.length === 0 || isMisshapen)
      unknown.push({ variable, words, read: (inFile) => read(variable, inFile) });
    if (binding.path.length > 0) bindings.push(binding);
    else strangers.push(variable);
  }
  const issues = strangers.length > 0 ? typosIn(strangers, shape, lead) : [];
  const layers: Layer[] = [];
  for (const binding of [...bindings, ...own].sort((a, b) => byRank(a, b, lead))) {
    const { variable, path, inFile } = binding;
    try {
      const text = read(variable, inFile);
      if (text !== undefined)
        layers.push({ source: 'env', variable, path, data: dataAt(path, text) });
    } catch (error) {
      issues.push(errorOf(binding, error));
    }
  }
  return { layers, issues, unknown };
}
