import { paths } from '../base/builtins.js';
import { isContainer, isMapping, type Mapping, mapValues, setOwn } from '../base/data.js';
import { type Path, pathTo } from '../base/key-path.js';
import { type KeyCase, spellKey } from '../base/key-words.js';
import type { Definition } from '../definition/definition.js';
import { isInside, resolvePath } from '../file/places.js';
import { tomlDate } from '../formats/built-in.js';
import { rootOf } from '../layers/prepare.js';
import type { Layer, Setting } from '../layers/setting.js';
import { escapeText } from '../layers/sources/references.js';
import { branchTaking, fieldNamed } from '../schema/navigate.js';
import type { Shape } from '../schema/shape.js';

/** How one file spells keys and values. */
export interface Spelling {
  keyCase: KeyCase | undefined;
  /** What the file must have for a text to read as itself, and not as a reference. */
  escape(text: string): string;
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
  return fieldNamed(shape, spelled) === key ? spelled : key;
}

/** The paths under which a layer has a setting. There are several only where it has two spellings. */
export function pathsIn(layer: Layer, setting: Setting): Path[] {
  return setting.cells.filter((cell) => cell.layer === layer).map(pathTo);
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
  return spelling.escape(relative);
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
  const shape = declared && branchTaking(declared, input);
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
export function spellingFor(definition: Definition): Spelling {
  const isToml = definition.file.format.name === 'toml';
  return {
    keyCase: definition.keyCase,
    escape: (text) => escapeText(text, definition) ?? text,
    hasNull: !isToml,
    tablesLast: isToml,
    date: (text) => (isToml ? tomlDate(text) : text),
  };
}
