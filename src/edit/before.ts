import type { Key } from '../base/key-path.js';
import type { EditNode } from './edit-node.js';

/** A value from before a step, and what the step did with it. */
export class Before {
  /** Its position among the values that the step read, from 1; 0 if it never did. */
  readAt = 0;
  /** When it was first read, and when it was first seen to be deleted, on the timeline's clock. */
  firstReadAt = 0;
  goneAt: number | undefined;
  /** Its key or item lives on in the new data. */
  slotTaken = false;
  /** Its value lives on in the new data. */
  valueTaken = false;
  readonly depth: number;
  private made: Before[] | undefined;

  constructor(
    readonly node: EditNode,
    readonly parent?: Before,
  ) {
    this.depth = parent ? parent.depth + 1 : 0;
  }

  get key(): Key {
    return this.node.key;
  }

  get value(): unknown {
    return this.node.value;
  }

  get children(): Before[] {
    this.made ??= this.node.children().map((child) => new Before(child, this));
    return this.made;
  }
}

/** Whether neither the key nor the value has been found in the new data. */
export function isGone(before: Before): boolean {
  return !before.slotTaken && !before.valueTaken;
}
