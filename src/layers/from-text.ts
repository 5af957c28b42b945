import { equal, isContainer } from '../base/data.js';
import { indexOfKey, type Key, type Path } from '../base/key-path.js';
import type { Shape } from '../schema/shape.js';
import { aliasesIn } from './aliases.js';
import type { Rules } from './prepare.js';
import { resolve } from './resolve.js';
import { childSetting, type Setting } from './setting.js';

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

function holderOf(shape: Shape, key: string): Shape {
  const has = (option: Shape): boolean =>
    option.child(key) !== undefined || option.respell(key) !== undefined;
  return shape.options.map((option) => holderOf(option, key)).find(has) ?? shape;
}

/** Follows a path, in any spelling or by an alias, through the settings and then through the schema. */
export function findKey(root: Setting, typed: Path): Named {
  const named: Named = { path: [], shape: root.shape, holder: root.shape, setting: root, rest: [] };
  const keys = typed.map(String);
  for (let name = keys.shift(); name !== undefined; name = keys.shift()) {
    const holder = named.shape && holderOf(named.shape, name);
    const alias =
      holder &&
      aliasesIn(holder).find((each) =>
        equal(each.name, [name, ...keys].slice(0, each.name.length)),
      );
    if (alias) {
      keys.splice(0, alias.name.length - 1, ...alias.target.slice(1));
      name = alias.target[0] as string;
    }
    const key =
      holder?.kind === 'list'
        ? (indexOfKey(name) ?? name)
        : holder?.fields.has(name)
          ? name
          : (holder?.respell(name) ?? name);
    const child = named.rest.length === 0 ? childSetting(named.setting, key) : undefined;
    const isBadIndex = holder?.kind === 'list' && typeof key === 'string';
    named.path.push(key);
    named.holder = holder ?? named.holder;
    named.shape =
      child?.shape ??
      (holder?.kind === 'any' && !holder.field
        ? holder
        : isBadIndex
          ? undefined
          : holder?.child(key));
    if (child) named.setting = child;
    else named.rest.push([named.holder, key]);
  }
  return named.rest.length === 0 ? { ...named, shape: named.setting.declared } : named;
}

/** Text as JSON, where that loses nothing: `1.10` and `007` stay text. */
function guess(text: string): unknown {
  try {
    const value: unknown = JSON.parse(text);
    return isContainer(value) || (typeof value !== 'string' && JSON.stringify(value) === text)
      ? value
      : text;
  } catch {
    return text;
  }
}

/** What someone has typed on a command line, as the input of a shape. It is read as a variable would be. */
export function inputFromText(shape: Shape, text: string, rules: Rules, old?: unknown): unknown {
  const isOpen = shape.kind === 'any' && !shape.field;
  if (isOpen) return typeof old === 'string' && !/^[[{]/.test(text) ? text : guess(text);
  if (text === 'null' && shape.nullable) return null;
  if (shape.kind === 'any') return shape.field?.kind === 'regex' ? text : guess(text);
  if (text === '' && shape.kind === 'list') return [];
  const { root, findings } = resolve(shape, [{ source: 'env', variable: '', data: text }], {
    ...rules,
    reserved: [],
  });
  // The keys of a mapping stay as they were typed, so that one that is unknown is told and not dropped.
  return root.top && findings.length === 0 && !/^\s*[[{]/.test(text)
    ? root.input
    : root.children
      ? guess(text)
      : text;
}
