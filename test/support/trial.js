import { editConfig, parseConfig } from 'dcfg';
import { randomDocument, randomName, randomValue } from './documents.js';
import { chooser, copy, KINDS, makeEdit } from './edits.js';
import { judge } from './judge.js';

/** How many cases a property test runs. `DCFG_CASES=100000 npm test` runs them at length. */
export const CASES = Number(process.env.DCFG_CASES ?? 400);

/** Makes up to three random edits to the random document of a seed. Gives the first that goes wrong. */
export function trial(seed, format) {
  const random = chooser(seed);
  let before = randomDocument(random, format);
  for (let round = random.below(3); round >= 0; round--) {
    const data = copy(parseConfig(before, format)) ?? {};
    const kind = random.pick(Object.keys(KINDS));
    const value = randomValue(random, format !== 'toml', kind === 'set' ? 0 : 2);
    const edit = makeEdit(kind, copy(data), random, randomName(random), value);
    if (!edit) continue;
    edit.apply(data);
    let [after, fault] = [];
    try {
      after = editConfig(before, format, edit.change);
      fault = judge({ before, after, format, edits: [edit], data });
    } catch (error) {
      fault = error.message;
    }
    if (fault) return { seed, edit: `${kind} ${JSON.stringify(edit.at)}`, fault, before, after };
    before = after;
  }
}
