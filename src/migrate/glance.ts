import { clone, entriesOf, getOwn, groupBy, isContainer, isMapping } from '../base/data.js';
import { equal } from '../base/equality.js';
import { fold } from '../base/key-names.js';
import { type Pattern, parsePattern, WILDCARD } from '../base/key-path.js';
import { settle, type Task } from '../base/task.js';
import { accepts } from '../schema/accepts.js';
import { hasAliases, type Shape } from '../schema/shape.js';
import type { Listed } from './catalog.js';
import { loadStep } from './load.js';
import { shapeRead } from './shape-read.js';
import { type Helper, isHelper, partsOf, type StepContext } from './steps.js';

// With no stamp, every step runs at each start. Tracing them all would double that, and nearly always to no end.

const foldedKeys = new WeakMap<object, Map<string, string[]>>();

function valuesNamed(holder: unknown, name: Pattern[number]): unknown[] {
  if (!isContainer(holder)) return [];
  if (name === WILDCARD) return Object.values(holder);
  const keys = foldedKeys.get(holder) ?? groupBy(Object.keys(holder), fold);
  foldedKeys.set(holder, keys);
  return keys.get(fold(String(name)))?.map((key) => getOwn(holder, key)) ?? [];
}

/** Whether a path leads to a value in any spelling, or through a mapping with an include. */
function leadsAnywhere(value: unknown, pattern: Pattern, depth = 0): boolean {
  const name = pattern[depth];
  if (name === undefined || getOwn(value, '$include') !== undefined) return true;
  return valuesNamed(value, name).some((inner) => leadsAnywhere(inner, pattern, depth + 1));
}

function mayAct(helper: Helper, data: unknown): boolean {
  return helper.helper === 'setDefault' || leadsAnywhere(data, parsePattern(helper.path));
}

/** Whether a step's `reads` would show it a value just as it is typed. */
function isPlain(shape: Shape, value: unknown): boolean {
  if (!accepts(shape, value) || shape.kind === 'union') return false;
  if (!isContainer(value))
    return shape.conversion !== undefined || shape.tryParse(value)?.success !== false;
  return entriesOf(value).every(([key, inner]) => {
    const field = shape.fields.get(String(key));
    if (!field && isMapping(value) && shape.respell(String(key))) return false;
    const child = field ?? shape.child(key);
    return !child || isPlain(child, inner);
  });
}

/** Whether steps may have something to do or to say. It errs only towards yes, and loads no tracer. */
export function* mayChange(
  steps: readonly Listed[],
  data: unknown,
  about: Omit<StepContext, 'warn'>,
): Task<boolean> {
  let [copy, hasWarned]: [unknown, boolean] = [undefined, false];
  const context = {
    ...about,
    warn: (): void => {
      hasWarned = true;
    },
  };
  try {
    for (const step of steps) {
      const { reads, up } = yield* loadStep(step);
      const shape = shapeRead(step.name, reads);
      if (shape && (hasAliases(shape) || !isPlain(shape, data))) return true;
      for (const part of partsOf(up)) {
        if (typeof part !== 'function') {
          if (isHelper(part) && !mayAct(part, data)) continue;
          return true;
        }
        copy ??= clone(data);
        const result = yield* settle(part(copy, context), () => new Error());
        if (result !== undefined && result !== true) copy = result;
        if (!isMapping(copy)) return true;
      }
    }
  } catch {
    // The full run will say what is wrong, and where.
    return true;
  }
  return hasWarned || (copy !== undefined && !equal(copy, data));
}
