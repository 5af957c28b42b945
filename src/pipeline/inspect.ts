import { getPath, isMapping } from '../data.js';
import { ConfigError, type Issue } from '../errors.js';
import { formatPath, type Path, pathTo } from '../key-path.js';
import { salvage } from '../schema/salvage.js';
import { type Cell, childSetting, type Setting } from '../schema/setting.js';
import { Document } from '../sources/document.js';
import { maskValue } from '../sources/secrets.js';
import type { Task } from '../task.js';
import { advance } from './advance.js';
import type { Definition } from './definition.js';
import { applyHook, confirmValid, type Evaluation, evaluate, issuesOf } from './evaluate.js';
import { openMain } from './open.js';
import type { Explanation } from './options.js';

/** Evaluates a file as if it were migrated. Writes nothing. */
export function* inspect(
  definition: Definition,
  document = openMain(definition),
): Task<Evaluation> {
  return yield* evaluate(definition, yield* advance(definition, document));
}

/** An error about a whole file as an issue. */
export function issueOf({ reason, file, line, column, frame }: ConfigError): Issue {
  const place = Object.entries({ file, line, column, frame }).filter(
    ([, value]) => value !== undefined,
  );
  return {
    severity: 'error',
    path: '',
    message: reason,
    source: 'file',
    ...Object.fromEntries(place),
  };
}

/** Every issue in a file. Only a broken definition makes it throw. */
export function* check(
  definition: Definition,
  open = (): Document => openMain(definition),
): Task<Issue[]> {
  try {
    const document = open();
    return definition.options.schema
      ? issuesOf(yield* inspect(definition, document))
      : (yield* advance(definition, document)).warnings;
  } catch (error) {
    if (!(error instanceof ConfigError) || error.code === 'DEFINITION') throw error;
    return [issueOf(error)];
  }
}

function originOf(cell: Cell | undefined, rest: Path): Omit<Explanation, 'path' | 'value'> {
  const layer = cell?.layer;
  if (layer?.variable !== undefined) return { source: 'env', variable: layer.variable };
  if (!cell || !(layer instanceof Document)) return { source: layer?.source ?? 'default' };
  const start = layer.siteNear([...pathTo(cell), ...rest])?.key.start;
  return {
    source: 'file',
    file: layer.file,
    ...(start !== undefined && { line: layer.lines.position(start).line }),
  };
}

/** One entry for each value that is no mapping. `rest` leads from the setting into what the schema does not describe. */
function explainValue(setting: Setting, rest: Path, value: unknown, into: Explanation[]): void {
  const isOpen = !setting.children
    ? setting.shape.kind === 'any' && !setting.shape.field
    : !Array.isArray(setting.input);
  if (isMapping(value) && isOpen && Object.keys(value).length > 0) {
    for (const [key, child] of Object.entries(value)) {
      const inner = rest.length === 0 ? childSetting(setting, key) : undefined;
      explainValue(inner ?? setting, inner ? [] : [...rest, key], child, into);
    }
  } else if (value !== undefined && (setting.parent || rest.length > 0)) {
    const cell =
      rest.length === 0
        ? setting.top
        : setting.cells.findLast((each) => getPath(each.value, rest) !== undefined);
    into.push({ path: formatPath([...pathTo(setting), ...rest]), value, ...originOf(cell, rest) });
  }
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
  const evaluation = yield* inspect(definition);
  confirmValid(definition, evaluation);
  return explanationsOf(
    evaluation.root,
    yield* applyHook(definition.options.afterRead, evaluation.value),
    reveal,
  );
}
