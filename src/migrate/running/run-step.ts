// No function tells what it has computed from. So where the way a file is typed may have fooled a step, the step
// is run again on another reading of the same file, and the results are compared. Each run is an attempt.
// A step's source text is never read, and no value is made up for it: a step may have side effects.

import { describeValue, isMapping } from '../../base/data.js';
import { messageOf } from '../../base/errors.js';
import { formatPath } from '../../base/key-path.js';
import type { Task } from '../../base/task.js';
import type { Edit } from '../../edit/edit-node.js';
import { hasFunction } from '../change.js';
import type { Situation } from '../helpers/workbench.js';
import type { Change } from '../steps.js';
import { heedIndirects } from './indirect.js';
import { warnOfOtherReadings } from './other-readings.js';
import { type Indirect, KeyFault, type Reader } from './reader.js';
import { Runner } from './runner.js';

/** What a step has thrown, or just its masked message if it has a secret there or in a member such as `input`. */
function discreetly(thrown: unknown, scrub: (text: string) => string): unknown {
  if (thrown instanceof KeyFault) return thrown;
  const members = { ...(thrown as object), cause: (thrown as Error | undefined)?.cause };
  const { inspect } = process.getBuiltinModule('node:util');
  const shown = `${messageOf(thrown)} ${inspect(members, { depth: 10, maxStringLength: null })}`;
  return scrub(shown) === shown ? thrown : new Error(scrub(messageOf(thrown)));
}

/** Runs one step, with a warning or a hold wherever the way the file was typed may have fooled it. */
export function* runStep(
  input: Edit,
  change: Change,
  situation: Situation,
  reader: Reader,
): Task<{ edit: Edit; computedFrom: Indirect | undefined; assumed: Indirect[] }> {
  const runner = new Runner(input, change, situation, reader);
  const first = yield* runner.run();
  const { attempt, computedFrom, assumed } = yield* heedIndirects(runner, first);
  const { edit, error, warnings } = attempt;
  if (!edit) throw discreetly(error, (text) => reader.scrub(text, input.root.value));
  const { value } = edit.root;
  if (!isMapping(value))
    throw new Error(
      `it returned ${Array.isArray(value) || value === null ? describeValue(value) : `a ${typeof value}`}. A step returns the new data, which is a mapping, or nothing`,
    );
  for (const warning of warnings) situation.warn(...warning);
  if (first.edit && hasFunction(change)) yield* warnOfOtherReadings(runner, first);
  if (!computedFrom) yield* runner.close();
  return { edit, computedFrom, assumed };
}

/** Why a step that computes from a reference or a tag cannot be written, to follow the step's name. */
export function holdFor({ path, tag }: Indirect): string {
  const what = tag === undefined ? 'refers to a variable' : 'has a tag';
  return `computes from "${formatPath(path)}", which ${what}, so the file is left as it is. To migrate it, put the value itself there for a moment`;
}
