// With no stamp, every step runs at each start. Tracing them all would take many times as long as the rest of the
// read, and nearly always to no end. So they first run on plain copies, to see whether they do anything.

import { clone, entriesOf, getOwn, isContainer, isMapping } from '../../base/data.js';
import { equal } from '../../base/equality.js';
import { Spellings } from '../../base/key-names.js';
import { type Pattern, parsePattern, WILDCARD } from '../../base/key-path.js';
import { settle, type Task } from '../../base/task.js';
import type { Definition } from '../../definition/definition.js';
import { editOf } from '../../edit/edit-node.js';
import type { Document } from '../../layers/document.js';
import type { Listed } from '../../migrate/catalog.js';
import { changesNothing, loadStep, shapeRead } from '../../migrate/load.js';
import { withValues } from '../../migrate/running/present-values.js';
import { isHelper, partsOf, type StepContext } from '../../migrate/steps.js';
import { accepts } from '../../schema/accepts.js';
import { fieldNamed, partOf, shapesAt } from '../../schema/navigate.js';
import { hasAliases, type Shape } from '../../schema/shape.js';
import { isMainFile, StepReader } from './step-reader.js';

/** Whether a path leads to a value in any spelling, or through a mapping with an include. */
function leadsAnywhere(value: unknown, [name, ...rest]: Pattern, spellings: Spellings): boolean {
  if (name === undefined || getOwn(value, '$include') !== undefined) return true;
  if (!isContainer(value)) return false;
  const keys = name === WILDCARD ? Object.keys(value) : spellings.of(value, name);
  return keys.some((key) => leadsAnywhere(getOwn(value, key), rest, spellings));
}

/** Whether a step's `reads` would show it a value just as it is typed, as it does each of the `references`. */
function isPlain(shape: Shape, value: unknown, references: ReadonlySet<unknown>): boolean {
  if (references.has(value)) return true;
  if (!accepts(shape, value) || shape.kind === 'union') return false;
  if (!isContainer(value))
    return shape.conversion !== undefined || shape.tryParse(value)?.success !== false;
  return entriesOf(value).every(([key, inner]) => {
    if (isMapping(value) && (fieldNamed(shape, key) ?? key) !== key) return false;
    const part = partOf(shape, key);
    return !part || isPlain(part, inner, references);
  });
}

/** Whether steps may do or say something, given one reading of a file. */
function* mayChangeData(
  steps: readonly Listed[],
  data: unknown,
  about: Omit<StepContext, 'warn'>,
  references: ReadonlySet<unknown>,
): Task<boolean> {
  let [copy, hasWarned]: [unknown, boolean] = [undefined, false];
  const spellings = new Spellings();
  const context = {
    ...about,
    warn: (): void => {
      hasWarned = true;
    },
  };
  for (const step of steps) {
    const { reads, up } = yield* loadStep(step);
    const shape = shapeRead(step.name, reads);
    if (shape && (hasAliases(shape) || !isPlain(shape, data, references))) return true;
    for (const part of partsOf(up)) {
      if (changesNothing(part)) continue;
      if (typeof part !== 'function') {
        if (!isHelper(part) || part.helper === 'setDefault') return true;
        if (leadsAnywhere(data, parsePattern(part.path), spellings)) return true;
        continue;
      }
      copy ??= clone(data);
      const result = yield* settle(part(copy, context), () => new Error());
      if (result !== undefined && result !== true) copy = result;
      if (!isMapping(copy)) return true;
    }
  }
  return hasWarned || (copy !== undefined && !equal(copy, data));
}

/** Whether the steps after a version may do or say something, in a file that has no stamp. It errs only towards yes. */
export function* mayChange(
  definition: Definition,
  document: Document,
  version: number,
): Task<boolean> {
  const steps = definition.steps.filter(({ number }) => number > version);
  const about = { file: document.file, isMain: isMainFile(definition, document) };
  const reader = new StepReader(definition, document);
  const { edit } = reader.admitted(editOf(document));
  const indirects = reader.indirectsIn(edit);
  const values = indirects.flatMap((indirect) => {
    const { path } = indirect;
    const { value } = reader.resolve(indirect, shapesAt(definition.shape, path), false);
    return value === undefined ? [] : { path, value };
  });
  const references = new Set(indirects.flatMap(({ tag, node }) => (tag ? [] : [node.value])));
  // A helper's path may go on inside a tag that has no value.
  const known = new Set(values.map(({ path }) => path));
  if (indirects.some(({ tag, path }) => tag !== undefined && !known.has(path))) return true;
  try {
    if (values.length > 0) {
      const { root } = withValues(edit, values);
      if (yield* mayChangeData(steps, root.value, about, references)) return true;
    }
    return yield* mayChangeData(steps, edit.root.value, about, references);
  } catch {
    // The full run will say what is wrong, and where.
    return true;
  }
}
