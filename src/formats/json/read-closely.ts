import type { Key } from '../../base/key-path.js';
import { Lines } from '../../base/lines.js';
import type { Reading } from '../format.js';
import type { Entry } from '../splice/syntax.js';
import { Scanner } from './scan.js';

function pathOf(entry: Entry): Key[] {
  return [...(entry.parent.holder ? pathOf(entry.parent.holder) : []), entry.key];
}

/** A warning for each key that repeats an earlier one. */
export function repeatWarnings(scanner: Scanner, text: string): Reading['warnings'] {
  const lines = scanner.repeats.length > 0 ? new Lines(text) : undefined;
  return scanner.repeats.slice(0, 100).map((entry) => {
    const first = entry.parent.entries.find(({ key }) => key === entry.key) as Entry;
    const line = lines?.position(first.start).line;
    return {
      path: pathOf(entry),
      message: `duplicate key: the last one counts, and the one on line ${line} is ignored`,
    };
  });
}

/** Reads with the scanner, which keeps big integers, tells of repeated keys and explains errors. */
export function readClosely(text: string): Reading {
  const scanner = new Scanner(text);
  const scanned = scanner.document();
  return { data: scanned?.data, empty: !scanned, warnings: repeatWarnings(scanner, text) };
}
