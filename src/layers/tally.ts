import type { Cell, Finding } from './setting.js';

/** What a walk has found, and how often it has departed from the data. */
export class Tally {
  readonly findings: Finding[] = [];
  /** Single values that stand for a section, and mappings that stand for a single value. */
  readonly misshapen: Cell[] = [];
  /** Values coerced, keys respelled and sections made up: what the schema would refuse or drop. */
  liberties = 0;
  /** Defaults of sections that lie under a value. */
  underlays = 0;
  /** Unions whose input was recalled and not walked, so that they have no settings inside. */
  recalled = 0;
}
