import { type Container, entriesOf, isMapping } from '../base/data.js';
import { formatPath, type Path, pathTo } from '../base/key-path.js';
import type { Task } from '../base/task.js';
import type { Definition } from '../definition/definition.js';
import type { Explanation } from '../definition/options.js';
import { Document } from '../layers/document.js';
import { leadsToItem } from '../layers/merge.js';
import { cellsAlong } from '../layers/pass-on.js';
import { maskValue } from '../layers/secrets/values.js';
import { type Cell, childSetting, type Setting, salvage } from '../layers/setting.js';
import { takesAnything } from '../schema/navigate.js';
import { inspect } from './check.js';
import type { Evaluation } from './evaluation.js';
import { applyHook } from './hooks.js';
import { confirmValid } from './report.js';
import { withoutUnsetKeys } from './unset-keys.js';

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

/** A valid config as `read` gives it, with nothing written. Until a read has generated its keys, it is all but those. */
export function* readAsItIs(
  definition: Definition,
): Task<{ evaluation: Evaluation; whole: unknown }> {
  const evaluation = withoutUnsetKeys(definition, yield* inspect(definition));
  confirmValid(definition, evaluation);
  const { value, root } = evaluation;
  const whole =
    value === undefined
      ? salvage(root, true)
      : yield* applyHook(definition.options.afterRead, value);
  return { evaluation, whole };
}

/** Explains a valid file. */
export function* explain(definition: Definition, reveal: boolean): Task<Explanation[]> {
  const { evaluation, whole } = yield* readAsItIs(definition);
  const explanations = explanationsOf(evaluation.root, whole, reveal);
  return definition.files.length > 1
    ? explanations
    : explanations.map(({ scope, ...rest }) => rest);
}
