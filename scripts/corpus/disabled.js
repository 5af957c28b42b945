// Edits real files, and checks that each commented-out setting would still come back under its own parent.
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { disableSome, editAmongDisabled } from '../../test/support/disabled.js';
import { chooser, KINDS } from '../../test/support/edits.js';

/** One result for each edit that had such settings to keep: `{ group, name, fault }`. Besides its own, a file gets a few. */
export function* editDisabledInRealFile(file, format, seed) {
  const original = readFileSync(file, 'utf8');
  const random = chooser(seed + original.length);
  const before = disableSome(original, format, random);
  for (const group of Object.keys(KINDS)) {
    const result = editAmongDisabled(before, format, group, random);
    if (result?.checked) yield { ...result, group, name: `${basename(file)}: ${result.what}` };
  }
}
