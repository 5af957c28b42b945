import { describeValue, getOwn, isContainer, mapValues } from '../base/data.js';
import { messageOf } from '../base/errors.js';
import { pathTo } from '../base/key-path.js';
import type { KeyCase } from '../base/key-words.js';
import { listOf } from '../base/text.js';
import { isInside, realTarget, resolvePath } from '../file/places.js';
import type { Env, TagHandler } from '../formats/format.js';
import type { Shape } from '../schema/shape.js';
import type { Cell, Setting } from './setting.js';
import { expandVariables } from './sources/references.js';

/** How values are read. */
export interface Rules {
  readonly coerce: boolean;
  readonly unknownKeys: 'warn' | 'error' | 'ignore';
  /** Top-level keys that are dcfg's, and no settings, unless the schema declares them. */
  readonly reserved: readonly string[];
  readonly root: string;
  readonly tags: Readonly<Record<string, TagHandler>>;
  readonly expandEnv: boolean;
  readonly env: Env;
  /** Another spelling is the declared key also in an object that allows any key, as for a step's `reads`. */
  readonly respellsLoosely?: boolean;
  /** How the file spells keys. */
  readonly keyCase?: KeyCase | undefined;
  /** Whether a value counts as an empty one, so that the next layer or the default serves. */
  readonly isIgnored?: ((cell: Cell) => boolean) | undefined;
}

/** Reports what is wrong with a value. */
export type Fail = (cell: Cell, message: string, unhandledTag?: boolean) => void;

/** One of this file's messages, for a secret. A password that starts with ! is taken for a tag. */
export function withoutValue(message: string): string {
  return message
    .replace(/^the tag ".*" has no/, 'the tag has no')
    .replace(/, found ".*"/, ', found a secret value');
}

function applyTag(cell: Cell, value: unknown, tag: string, rules: Rules, fail: Fail): unknown {
  const handler = (getOwn(rules.tags, tag) ?? getOwn(rules.tags, `!${tag}`)) as
    | TagHandler
    | undefined;
  if (!handler) {
    fail(
      cell,
      `the tag "${tag}" has no handler. Remove it, or quote the value if it is part of that`,
      true,
    );
    return value;
  }
  try {
    return handler(value, {});
  } catch (error) {
    fail(cell, `the tag "${tag}" failed: ${messageOf(error)}`);
    return value;
  }
}

/** A cell with its variables expanded and its tag applied; with `deep`, those inside it too. */
export function prepare(cell: Cell, deep: boolean, rules: Rules, fail: Fail): Cell {
  const { layer } = cell;
  const expands = rules.expandEnv && layer.source === 'file';
  if ((!expands && !layer.tagAt) || isPrepared(cell)) return cell;
  const tag = layer.tagAt?.(pathTo(cell));
  let { value } = cell;
  if (isContainer(value) && (deep || tag !== undefined)) {
    value = mapValues(
      value,
      (child, key) => prepare({ layer, parent: cell, key, value: child }, true, rules, fail).value,
    );
  } else if (expands && typeof value === 'string' && value.includes('$')) {
    const unset: string[] = [];
    value = expandVariables(value, rules.env, unset);
    const [noun, verb] = unset.length > 1 ? ['variables', 'are'] : ['variable', 'is'];
    if (unset.length > 0)
      fail(
        cell,
        `the ${noun} ${listOf(unset, 'and')} ${verb} not set. Set it, or add a fallback: \${${unset[0]}:-value}`,
      );
  }
  if (tag !== undefined) value = applyTag(cell, value, tag, rules, fail);
  return value === cell.value ? cell : { ...cell, value, raw: cell.value };
}

/** What a tag or a variable has given is not looked into again. */
function isPrepared(cell: Cell | undefined): boolean {
  return cell !== undefined && ('raw' in cell || isPrepared(cell.parent));
}

/** The absolute form of a path field's value. */
export function absolutePath(setting: Setting, cell: Cell, text: string, fail: Fail): string {
  const { root: own, enforceInRoot = true } = setting.shape.field ?? {};
  const root = own === undefined ? setting.root : resolvePath(own, setting.root);
  if (text === '' || text.includes('\0')) {
    fail(cell, `expected a path, found ${describeValue(text)}`);
    return text;
  }
  const path = resolvePath(text, root);
  if (!enforceInRoot || isInside(realTarget(path), realTarget(root))) return path;
  const how = isInside(path, root) ? ', which leaves it through a symbolic link' : '';
  fail(cell, `expected a path inside ${root}, found ${describeValue(text)}${how}`);
  return path;
}

/** The root for the paths in and under a shape. */
export function rootOf(shape: Shape, base: string): string {
  return shape.meta.root === undefined ? base : resolvePath(shape.meta.root, base);
}
