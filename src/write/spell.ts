import { TomlDate } from 'smol-toml';
import { paths } from '../base/builtins.js';
import { isContainer, isMapping, type Mapping, mapValues, setOwn } from '../base/data.js';
import { type KeyCase, spellKey } from '../base/key-words.js';
import type { Definition } from '../definition/definition.js';
import { isInside, resolvePath } from '../file/places.js';
import { rootOf } from '../layers/prepare.js';
import { escapeVariables } from '../layers/sources/references.js';
import { accepts } from '../schema/accepts.js';
import type { Shape } from '../schema/shape.js';

/** How one file spells keys and values. */
export interface Spelling {
  keyCase: KeyCase | undefined;
  /** `${VAR}` is expanded, so a dollar of the value's own is doubled. */
  escapes: boolean;
  hasNull: boolean;
  /** A mapping's sections come after its other keys. */
  tablesLast: boolean;
  /** A date or time in ISO form as the format has it. */
  date(text: string): unknown;
}

/** The name of a field in the file. */
export function keyInFile(
  shape: Shape,
  key: string,
  { keyCase }: Pick<Spelling, 'keyCase'>,
): string {
  const spelled = shape.fields.has(key) ? spellKey(key, keyCase) : key;
  return spelled === key || (shape.respell(spelled) === key && !shape.fields.has(spelled))
    ? spelled
    : key;
}

function branchOf(shape: Shape, input: unknown): Shape {
  const typed = shape.options.filter((option) => accepts(option, input));
  const branch =
    typed.length > 1
      ? (typed.find((option) => option.tryParse(input)?.success) ?? typed[0])
      : typed[0];
  return branch ? branchOf(branch, input) : shape;
}

function spellText(
  { field }: Partial<Shape>,
  text: string,
  root: string,
  spelling: Spelling,
): unknown {
  if (field?.kind === 'date' || field?.kind === 'datetime') return spelling.date(text);
  const base = field?.root === undefined ? root : resolvePath(field.root, root);
  const isOwn = field?.kind === 'path' && paths.isAbsolute(text) && isInside(text, base);
  const relative = isOwn
    ? paths.relative(base, text).split(paths.sep).join('/').replace(/^$/, '.').replace(/^~/, './~')
    : text;
  return spelling.escapes ? escapeVariables(relative) : relative;
}

/** A moment as text with no offset, if the value that it replaces had none and that form can hold it. */
export function localForm(moment: Date, old: unknown): string | undefined {
  const oldText = old instanceof Date ? old.toISOString() : String(old);
  const text = new Date(moment.getTime()).toISOString();
  if (/^\d{4}-\d\d-\d\d$/.test(oldText)) return /^(.{10})T00:00:00\.000Z$/.exec(text)?.[1];
  return old instanceof Date && /T[\d:.]+$/.test(oldText) ? text.slice(0, -1) : undefined;
}

/** A schema's input as a file's data: keys in the file's case, and paths from `root`. */
export function spell(
  declared: Shape | undefined,
  input: unknown,
  root: string,
  spelling: Spelling,
): unknown {
  const shape = declared && branchOf(declared, input);
  const value = input instanceof Set ? [...input] : input;
  if (typeof value === 'string') return spellText(shape ?? {}, value, root, spelling);
  if (!isContainer(value)) return value;
  const inner = (child: unknown, key: string | number): unknown => {
    const field = shape?.child(key);
    return spell(field, child, field ? rootOf(field, root) : root, spelling);
  };
  if (!isMapping(value) || !shape) return mapValues(value, inner);
  const data: Mapping = {};
  for (const [key, child] of Object.entries(value)) {
    const spelled = inner(child, key);
    if (spelled !== undefined)
      setOwn(data, shape.opaque ? key : keyInFile(shape, key, spelling), spelled);
  }
  return data;
}

/** How a definition's values are spelled in its file. */
export function spellingFor({ options, expandEnv, file: { format } }: Definition): Spelling {
  const isToml = format.name === 'toml';
  return {
    keyCase: options.keyCase,
    escapes: expandEnv,
    hasNull: !isToml,
    tablesLast: isToml,
    date: (text) => (isToml ? new TomlDate(text) : text),
  };
}
