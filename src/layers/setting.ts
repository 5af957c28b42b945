import { isMapping, type Mapping, setOwn } from '../base/data.js';
import type { Issue, Source } from '../base/errors.js';
import type { Key, Path } from '../base/key-path.js';
import { withBranches } from '../schema/navigate.js';
import type { Shape } from '../schema/shape.js';

/** One source of values: a file, a variable, the overrides or a default. */
export interface Layer {
  readonly source: Source;
  readonly data: unknown;
  readonly file?: string | undefined;
  /** The scope whose file it is. A base or override file has none. */
  readonly scope?: string | undefined;
  /** The base of its relative paths, if it has its own. */
  readonly root?: string | undefined;
  /** With `false`, it is a stranger's: no tag's handler sees its values, and its references see no variable. */
  readonly trusted?: boolean | undefined;
  /** The environment variable that it is. All its values are text. */
  readonly variable?: string | undefined;
  /** The key that its variable names. A list on the way there has only the item that leads to it. */
  readonly path?: Path | undefined;
  /** The tag of the value at a path. Only a layer that has tags has this. */
  readonly tagAt?: ((path: Path) => string | undefined) | undefined;
  /** How the scalar at a path is spelled. */
  spellingAt?(path: Path): string | undefined;
  /** Whether a step has made a text from resolved values, so that it is no reference. */
  isExpanded?(text: string): boolean;
  /** Whether the value at a path holds an anchor that other keys use. */
  isAnchored?(path: Path): boolean;
}

/** A value in a layer, under the key that the layer has for it. */
export interface Cell {
  readonly layer: Layer;
  readonly parent: Cell | undefined;
  readonly key: Key;
  readonly value: unknown;
  /** What the layer has, where a tag or a variable has replaced it. */
  readonly raw?: unknown;
}

/** A key of the schema, with the values that the layers give it. */
export class Setting {
  /** The branch of its declared shape that the value takes. */
  shape: Shape;
  /** The highest cell that has a value. */
  top: Cell | undefined = undefined;
  /** What the schema is given. */
  input: unknown = undefined;
  children: Setting[] | undefined = undefined;
  /** It already has an error, so the schema's own would only repeat that. */
  failed = false;
  /** A large file has a setting for each value, and most have one cell, which is held without a list. */
  private given: Cell | readonly Cell[];

  constructor(
    readonly parent: Setting | undefined,
    readonly key: Key,
    readonly declared: Shape,
    cells: readonly Cell[],
  ) {
    this.shape = declared;
    this.given = cells.length === 1 ? (cells[0] as Cell) : cells;
  }

  /** Lowest layer first, with empty and ignored values. An item of a united list has one for each layer that lists it. */
  get cells(): readonly Cell[] {
    return 'layer' in this.given ? [this.given] : this.given;
  }

  set cells(cells: readonly Cell[]) {
    this.given = cells;
  }
}

/** A problem that has not been given its line yet. */
export interface Finding {
  severity: Issue['severity'];
  path: Path;
  message: string;
  /** The value at fault; for a missing key, the mapping that lacks it. */
  cell: Cell | undefined;
  points: 'key' | 'value';
  /** It is about a key that the schema does not have. */
  unknown?: boolean;
  /** The object refuses that key, whatever `unknownKeys` says. */
  strict?: boolean;
  /** It is about a key that this layer may not set, and whose value was not read. */
  ignored?: boolean;
  /** It is an old key whose value is left for its user to convert, so sync keeps it. */
  isUnconverted?: boolean;
  /** It is about a required key that no layer sets. */
  missing?: boolean;
  /** The value that is not read because of it: the one at fault, or the item, entry or list around that. */
  passedOver?: Cell;
  /** The reason in the message of a value that is `ignored`. */
  why?: string;
  /** A check of the schema's author found it, which JSON Schema cannot express. */
  custom?: boolean;
  /** It is about a bad value that `invalidValues` has let pass. */
  tolerated?: boolean;
  /** It is about a tag with no handler, which does not stop a migration. */
  unhandledTag?: boolean | undefined;
  /** It is about a reference that has no value now. */
  unsetVariable?: boolean | undefined;
}

/** The top of a layer. */
export function topCell(layer: Layer): Cell {
  return { layer, parent: undefined, key: '', value: layer.data };
}

/** The cells of a mapping's keys, or of a list's items. */
export function cellsIn(parent: Cell): Cell[] {
  const { layer, value } = parent;
  if (isMapping(value))
    return Object.keys(value).map((key) => ({ layer, parent, key, value: value[key] }));
  const items = value instanceof Set ? [...value] : (value as unknown[]);
  return items.map((item, key) => ({ layer, parent, key, value: item }));
}

/** The highest cells, as far down as their values are of one kind. A value of another kind hides those under it. */
export function trailing(
  cells: readonly Cell[],
  isOfKind: (value: unknown) => boolean,
): readonly Cell[] {
  const from = cells.findLastIndex(({ value }) => !isOfKind(value)) + 1;
  return from === 0 ? cells : cells.slice(from);
}

/** Whether a shape is a secret, or has a union among its branches that is one as a whole. */
function isMarked(shape: Shape): boolean {
  return withBranches(shape).some(
    (each) => each.isSecret && (each === shape || each.kind === 'union'),
  );
}

/** Whether a setting is a secret, or lies in one. */
export function isSecret(setting: Setting | undefined): boolean {
  return (
    setting !== undefined &&
    (isMarked(setting.declared) || setting.shape.isSecret || isSecret(setting.parent))
  );
}

/** The setting at a path, or the last one on the way there. */
export function settingNear(root: Setting, path: Path): Setting {
  let at = root;
  for (const key of path) {
    const child = childSetting(at, key);
    if (!child) break;
    at = child;
  }
  return at;
}

const indexes = new WeakMap<Setting, Map<string, Setting>>();

/** The setting under a key or index. */
export function childSetting(setting: Setting | undefined, key: Key): Setting | undefined {
  if (!setting?.children) return undefined;
  let index = indexes.get(setting);
  if (!index) {
    index = new Map(setting.children.map((child) => [String(child.key), child]));
    indexes.set(setting, index);
  }
  return index.get(String(key));
}

/** Stands for a value that is not valid. It equals nothing. */
const INVALID = Symbol('invalid');

/** As much of a setting's value as is valid. With `byParts`, it is put together from its keys in any case. */
export function salvage(setting: Setting, byParts = false): unknown {
  const { children, input, declared, failed } = setting;
  const hasFailure = (each: Setting): boolean =>
    each.failed || each.children?.some(hasFailure) === true;
  const result = byParts || hasFailure(setting) ? undefined : declared.tryParse(input);
  if (result?.success) return result.data;
  if (!children) return result || failed ? (input === undefined ? undefined : INVALID) : input;
  if (setting.shape.kind === 'list') return children.map((child) => salvage(child));
  const value: Mapping = {};
  for (const child of children) setOwn(value, child.key, salvage(child));
  return value;
}

/** A setting and all inside it. */
export function allSettings(setting: Setting, into: Setting[] = []): Setting[] {
  into.push(setting);
  for (const child of setting.children ?? []) allSettings(child, into);
  return into;
}
