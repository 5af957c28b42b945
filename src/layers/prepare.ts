import { describeValue, getOwn, isContainer, mapValues } from '../base/data.js';
import { messageOf } from '../base/errors.js';
import { pathTo } from '../base/key-path.js';
import type { KeyCase } from '../base/key-words.js';
import { isInside, realTarget, resolvePath } from '../file/places.js';
import type { ReadOptions, TagHandler } from '../formats/format.js';
import type { Shape } from '../schema/shape.js';
import type { Cell, Setting } from './setting.js';
import { expand, type ReferenceRules } from './sources/references.js';

/** How values are read. */
export interface Rules extends ReferenceRules, Pick<ReadOptions, 'limits'> {
  readonly coerce: boolean;
  readonly unknownKeys: 'warn' | 'error' | 'ignore' | 'keep';
  /** Top-level keys that are dcfg's, and no settings, unless the schema declares them. */
  readonly reserved: readonly string[];
  /** The base of relative paths, in a layer that has none of its own. */
  readonly root: string;
  readonly invalidValues: 'error' | 'warn';
  readonly tags: Readonly<Record<string, TagHandler>>;
  /** How the file spells keys. */
  readonly keyCase?: KeyCase | undefined;
}

/** Reports what is wrong with a value. `discreet` is the message for a secret, if this one may quote the value. */
export type Fail = (
  cell: Cell,
  message: string,
  more?: { discreet?: string | undefined; unhandledTag?: boolean; unsetVariable?: boolean },
) => void;

function applyTag(cell: Cell, value: unknown, tag: string, rules: Rules, fail: Fail): unknown {
  const handler = (getOwn(rules.tags, tag) ?? getOwn(rules.tags, `!${tag}`)) as
    | TagHandler
    | undefined;
  if (cell.layer.trusted === false) fail(cell, 'a file that is not trusted may have no tag');
  else if (!handler) {
    // A password that starts with ! is taken for a tag.
    const cause = 'has no handler. Remove it, or quote the value if it is part of that';
    fail(cell, `the tag "${tag}" ${cause}`, { discreet: `the tag ${cause}`, unhandledTag: true });
  } else {
    try {
      return handler(value, {});
    } catch (error) {
      fail(cell, `the tag "${tag}" failed: ${messageOf(error)}`);
    }
  }
  return value;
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
  } else if (typeof value === 'string') {
    const { text, fault, isThrown } = expand(value, rules, layer);
    const discreet = isThrown
      ? 'the references in this secret value cannot be expanded'
      : undefined;
    if (fault !== undefined) fail(cell, fault, { discreet, unsetVariable: true });
    value = text;
  }
  if (tag !== undefined) value = applyTag(cell, value, tag, rules, fail);
  return value === cell.value ? cell : { ...cell, value, raw: cell.value };
}

/** Whether a value is what a tag or a reference has given, or lies in that. It is not looked into again. */
export function isPrepared(cell: Cell | undefined): boolean {
  return cell !== undefined && ('raw' in cell || isPrepared(cell.parent));
}

/** The absolute form of a path field's value. */
export function absolutePath(setting: Setting, cell: Cell, rules: Rules, fail: Fail): string {
  const text = cell.value as string;
  const { root: own = '.', enforceInRoot = true } = setting.shape.field ?? {};
  const root = resolvePath(own, rootAt(setting, cell.layer.root ?? rules.root));
  const refuse = (expected: string, how = ''): void => {
    const worded = (found: string): string => `expected ${expected}, found ${found}${how}`;
    fail(cell, worded(describeValue(text)), { discreet: worded('a secret value') });
  };
  if (text === '' || text.includes('\0')) {
    refuse('a path');
    return text;
  }
  const path = resolvePath(text, root);
  if (enforceInRoot && !isInside(realTarget(path), realTarget(root)))
    refuse(
      `a path inside ${root}`,
      isInside(path, root) ? ', which leaves it through a symbolic link' : '',
    );
  return path;
}

/** The folder that a setting's relative paths start from, in a file whose own root is `base`. */
export function rootAt({ declared, parent }: Setting, base: string): string {
  return rootOf(declared, parent ? rootAt(parent, base) : base);
}

/** The root for the paths in and under a shape. */
export function rootOf(shape: Shape, base: string): string {
  return shape.meta.root === undefined ? base : resolvePath(shape.meta.root, base);
}
