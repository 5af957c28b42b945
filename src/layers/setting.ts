import type { Issue, Source } from '../base/errors.js';
import type { Key, Path } from '../base/key-path.js';
import type { Shape } from '../schema/shape.js';

/** One source of values: a file, a variable, the overrides or a default. */
export interface Layer {
  readonly source: Source;
  readonly data: unknown;
  readonly file?: string | undefined;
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
  /** Lowest layer first, with empty values. */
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

/** Whether a setting is a secret, or lies in one. */
export function isSecret(setting: Setting | undefined): boolean {
  return (
    setting !== undefined &&
    (setting.declared.isSecret || setting.shape.isSecret || isSecret(setting.parent))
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
