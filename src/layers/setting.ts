import { isMapping } from '../base/data.js';
import type { Issue, Source } from '../base/errors.js';
import type { Key, Path } from '../base/key-path.js';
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
  /** The tag of the value at a path. Only a layer that has tags has this. */
  readonly tagAt?: ((path: Path) => string | undefined) | undefined;
  /** How the scalar at a path is spelled. */
  spellingAt?(path: Path): string | undefined;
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
export interface Setting {
  readonly key: Key;
  readonly parent: Setting | undefined;
  /** Its shape as declared, and the branch of that which the value takes. */
  readonly declared: Shape;
  shape: Shape;
  /** Lowest layer first, with empty and ignored values. An item of a united list has one for each layer that lists it. */
  cells: readonly Cell[];
  /** The highest cell that has a value. */
  top: Cell | undefined;
  /** What the schema is given. */
  input: unknown;
  children: Setting[] | undefined;
  /** The folder that its relative paths start from. */
  root: string;
  /** It already has an error, so the schema's own would only repeat that. */
  failed: boolean;
}

/** A setting that may have its input at once, and the settings inside it only when they are asked for. */
export class LazySetting implements Setting {
  shape: Shape;
  top: Cell | undefined;
  input: unknown;
  failed = false;
  #children: Setting[] | undefined;
  #expand: ((setting: Setting) => void) | undefined;

  constructor(
    readonly parent: Setting | undefined,
    readonly key: Key,
    readonly declared: Shape,
    public cells: readonly Cell[],
    public root: string,
  ) {
    this.shape = declared;
  }

  /** Takes the input for its one cell. `expand` walks that cell, should the children be needed. */
  defer(input: unknown, expand: (setting: Setting) => void): void {
    this.top = this.cells[0];
    this.input = input;
    this.#expand = expand;
  }

  get children(): Setting[] | undefined {
    const [expand, input] = [this.#expand, this.input];
    if (expand) {
      this.#expand = undefined;
      expand(this);
      this.input = input;
    }
    return this.#children;
  }

  set children(children: Setting[] | undefined) {
    this.#children = children;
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
  /** It is about a key that this layer may not set, and whose value was not read. */
  ignored?: boolean;
  /** A check of the schema's author found it, which JSON Schema cannot express. */
  custom?: boolean;
  /** It is about a bad value that `invalidValues` has let pass. */
  tolerated?: boolean;
  /** It is about a tag with no handler, which does not stop a migration. */
  unhandledTag?: boolean | undefined;
}

/** The top of a layer. */
export function topCell(layer: Layer): Cell {
  return { layer, parent: undefined, key: '', value: layer.data };
}

/** The cells of a mapping's keys, or of a list's items. */
export function cellsIn(parent: Cell): Cell[] {
  const { layer, value } = parent;
  return isMapping(value)
    ? Object.keys(value).map((key) => ({ layer, parent, key, value: value[key] }))
    : Array.from(value as Iterable<unknown>, (item, key) => ({ layer, parent, key, value: item }));
}

/** The highest cells, as far down as their values are of one kind. A value of another kind hides those under it. */
export function trailing(
  cells: readonly Cell[],
  isOfKind: (value: unknown) => boolean,
): readonly Cell[] {
  const from = cells.findLastIndex(({ value }) => !isOfKind(value)) + 1;
  return from === 0 ? cells : cells.slice(from);
}

/** The lists that join into one. A default is only for when no layer has a list. */
export function joinedCells(cells: readonly Cell[]): readonly Cell[] {
  const lists = trailing(cells, (value) => Array.isArray(value) || value instanceof Set);
  return lists.filter((cell) => cell.layer.source !== 'default' || cell === lists.at(-1));
}

/** Whether a shape is a secret, or has a union among its branches that is one as a whole. */
function isMarked({ isSecret, kind, options }: Shape): boolean {
  return (
    isSecret ||
    (kind === 'union' && options.some((each) => each.kind === 'union' && isMarked(each)))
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

/** A setting and all inside it. */
export function allSettings(setting: Setting, into: Setting[] = []): Setting[] {
  into.push(setting);
  for (const child of setting.children ?? []) allSettings(child, into);
  return into;
}
