import { isContainer, mapValues } from '../../base/data.js';
import { equal } from '../../base/equality.js';
import { indexOfKey, type Key, type Path } from '../../base/key-path.js';
import { accepts } from '../../schema/accepts.js';
import { branchHolding, partOf, takesAnything } from '../../schema/navigate.js';
import { Shape } from '../../schema/shape.js';
import { aliasesIn } from '../aliases.js';
import { coerce, unquote } from '../coerce.js';
import type { Rules } from '../prepare.js';
import { resolve } from '../resolve.js';
import { childSetting, type Layer, type Setting, topCell } from '../setting.js';

/** A key that a person has named, in the schema's own spelling. */
export interface Named {
  path: Key[];
  /** Its shape and that of the mapping around it, unless the schema has no such key. */
  shape: Shape | undefined;
  holder: Shape;
  /** Its setting, or the last one on the way to it. */
  setting: Setting;
  /** The keys from that setting on, each with the shape that it lies in. */
  rest: [holder: Shape, key: Key][];
}

/**
 * Follows a path, in any spelling or by an alias, through the settings and then through the schema.
 * Where a mapping takes other keys besides its fields, a name is such a key if it has that already, or is `exact`.
 */
export function findKey(root: Setting, typed: Path, exact = false): Named {
  const named: Named = { path: [], shape: root.shape, holder: root.shape, setting: root, rest: [] };
  const keys = typed.map(String);
  for (let name = keys.shift(); name !== undefined; name = keys.shift()) {
    const holder = named.shape && branchHolding(named.shape, name);
    const alias =
      holder &&
      aliasesIn(holder).find((each) =>
        equal(each.name, [name, ...keys].slice(0, each.name.length)),
      );
    if (alias) {
      keys.splice(0, alias.name.length - 1, ...alias.target.slice(1));
      name = alias.target[0] as string;
    }
    const isOwnName =
      holder?.child(name) !== undefined &&
      (exact || holder.fields.has(name) || childSetting(named.setting, name) !== undefined);
    const key =
      holder?.kind === 'list'
        ? (indexOfKey(name) ?? name)
        : isOwnName
          ? name
          : (holder?.respell(name) ?? name);
    const child = named.rest.length === 0 ? childSetting(named.setting, key) : undefined;
    named.path.push(key);
    named.holder = holder ?? named.holder;
    named.shape =
      child?.shape ?? (holder && (takesAnything(holder) ? holder : partOf(holder, key)));
    if (child) named.setting = child;
    else named.rest.push([named.holder, key]);
  }
  return named.rest.length === 0 ? { ...named, shape: named.setting.declared } : named;
}

/** Has any JSON read as a variable's would be. */
const LIST = Object.assign(new Shape(), { kind: 'list' });

/** JSON data with text in place of each number whose setting takes it as text, so that `1.10` keeps its zero. */
function withTexts(value: unknown, setting: Setting | undefined): unknown {
  if (!isContainer(value))
    return /number|bigint/.test(typeof value) && typeof setting?.input === 'string'
      ? setting.input
      : value;
  const spelled = new Map(setting?.children?.map((child) => [child.top?.key, child]));
  return mapValues(value, (part, key) => withTexts(part, spelled.get(key)));
}

/** Text as JSON, where that loses nothing: `1.10` and `007` stay text, and a long integer keeps its digits. */
function guess(text: string): unknown {
  if (/^\s*[[{]/.test(text)) return coerce(LIST, topCell(asVariable(text))) ?? text;
  const value = text === 'null' ? null : unquote(text);
  return value !== undefined && String(value) === text ? value : text;
}

function asVariable(text: string): Layer {
  return { source: 'env', variable: '', data: text };
}

/**
 * What someone has typed on a command line, as the input of a shape. It is read as a variable would be.
 * `old` is the value that it replaces, and `base` the folder that a relative path starts from.
 */
export function inputFromText(
  shape: Shape,
  text: string,
  rules: Rules,
  old?: unknown,
  base?: string,
): unknown {
  if (takesAnything(shape))
    return typeof old === 'string' && !/^[[{]/.test(text) ? text : guess(text);
  // A preprocess may take anything, so only trying tells whether it wants the text or what that spells.
  if (shape.opaque) {
    const own = accepts(shape, text)
      ? [text, guess(text)]
      : [guess(text), coerce(shape, topCell(asVariable(text))), text];
    return (
      own.find((each) => each !== undefined && shape.tryParse(each)?.success !== false) ?? own[0]
    );
  }
  if (text === 'null' && shape.nullable) return null;
  if (shape.kind === 'any') return shape.field?.kind === 'regex' ? text : guess(text);
  if (text === '' && shape.kind === 'list') return [];
  const { root, findings } = resolve(shape, [{ ...asVariable(text), root: base }], rules, {
    isPart: true,
  });
  // The keys of a mapping stay as they were typed, so that one that is unknown is told and not dropped.
  return root.top && findings.length === 0 && !/^\s*[[{]/.test(text)
    ? root.input
    : root.children
      ? withTexts(guess(text), root)
      : text;
}
