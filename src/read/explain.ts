import { type Container, entriesOf, isMapping } from '../base/data.js';
import { formatPath, type Path, parsePath, pathTo, startsWith } from '../base/key-path.js';
import type { Task } from '../base/task.js';
import type { Definition } from '../definition/definition.js';
import type { Explanation } from '../definition/options.js';
import { Document } from '../layers/document.js';
import { leadsToItem } from '../layers/merge.js';
import { cellsAlong } from '../layers/pass-on.js';
import { resolve } from '../layers/resolve.js';
import { maskValue } from '../layers/secrets/values.js';
import { type Cell, childSetting, type Setting, salvage } from '../layers/setting.js';
import { takesAnything } from '../schema/navigate.js';
import { findCurrentKey, peek } from './get.js';
import { refusal, unknownKey } from './key-errors.js';

function originOf(cell: Cell | undefined): Omit<Explanation, 'path' | 'value'> {
  const layer = cell?.layer;
  if (layer?.variable !== undefined) return { source: 'env', variable: layer.variable };
  if (!cell || !(layer instanceof Document)) return { source: layer?.source ?? 'default' };
  const { file, line } = layer.locate(pathTo(cell), 'key');
  return {
    source: 'file',
    file,
    ...(layer.scope !== undefined && { scope: layer.scope }),
    ...(line !== undefined && { line }),
  };
}

/** Whether a variable sets a single item of a list, or a key in one, which then has another origin than the rest. */
function hasItemFromVariable({ cells }: Setting): boolean {
  return cells.some(leadsToItem);
}

/** One entry for each value that is no mapping. `rest` leads from the setting into what the schema does not describe. */
function explainValue(setting: Setting, rest: Path, value: unknown, into: Explanation[]): void {
  const isOpen = !setting.children
    ? takesAnything(setting.shape) && isMapping(value)
    : Array.isArray(setting.input)
      ? Array.isArray(value) && hasItemFromVariable(setting)
      : isMapping(value);
  const entries = isOpen ? entriesOf(value as Container) : [];
  for (const [key, child] of entries) {
    const inner = rest.length === 0 ? childSetting(setting, key) : undefined;
    explainValue(inner ?? setting, inner ? [] : [...rest, key], child, into);
  }
  if (entries.length > 0 || value === undefined || (!setting.parent && rest.length === 0)) return;
  const cell = rest.length === 0 ? setting.top : cellsAlong(setting, rest)[rest.length - 1];
  into.push({ path: formatPath([...pathTo(setting), ...rest]), value, ...originOf(cell) });
}

function explanationsOf(root: Setting, value: unknown, reveal: boolean): Explanation[] {
  const explanations: Explanation[] = [];
  // A transform may turn the whole into what has no keys, such as an instance of a class.
  const whole = isMapping(value) ? value : salvage(root, true);
  explainValue(root, [], reveal ? whole : maskValue(root, whole), explanations);
  return explanations;
}

/** Explains a valid file. */
export function* explain(definition: Definition, reveal: boolean): Task<Explanation[]> {
  const { evaluation, whole } = yield* peek(definition);
  const explanations = explanationsOf(evaluation.root, whole, reveal);
  return definition.files.length > 1
    ? explanations
    : explanations.map(({ scope, ...rest }) => rest);
}

/** Explains one key and those under it, or all. */
export function* explainKey(
  definition: Definition,
  typed: Path,
  reveal: boolean,
): Task<Explanation[]> {
  const all = yield* explain(definition, reveal);
  const named = yield* findCurrentKey(
    definition,
    resolve(definition.shape, [], definition).root,
    typed,
  );
  const found = all.filter(
    ({ path }) =>
      startsWith(parsePath(path), named.path) || startsWith(named.path, parsePath(path)),
  );
  if (found.length > 0 || typed.length === 0) return found;
  throw named.shape
    ? refusal(definition.file.path, named.path, 'it is not set')
    : unknownKey(definition.file.path, named);
}
