import type { Issue } from '../base/errors.js';
import type { Task } from '../base/task.js';
import type { Document } from '../layers/document.js';
import type { Cell, Finding, Layer, Setting } from '../layers/setting.js';

/** What the schema makes of some layers. */
export interface Validated {
  /** The schema's output, if there is no error. */
  value: unknown;
  root: Setting;
  findings: Finding[];
}

/** Merges and validates a config's layers without some of their values. */
export type Validating = (ignored: readonly Cell[]) => Task<Validated>;

/** What a config's layers come to, with all that there is to tell of them. */
export interface Evaluation extends Validated {
  /** Issues that have their place already. */
  issues: Issue[];
  /** The layers and the file among them, with any old keys in their new places. */
  layers: readonly Layer[];
  main: Document | undefined;
}
