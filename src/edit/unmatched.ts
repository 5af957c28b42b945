import { isContainer, isMapping } from '../base/data.js';
import { type After, type AfterTree, eachNode } from './after.js';
import { type Before, isGone } from './before.js';
import type { Draft } from './draft.js';
import { Linker } from './link.js';

/** The old values that the step read and that have no place in the new data yet. */
function goneValues(before: Before, into: Before[] = []): Before[] {
  for (const child of before.children) {
    if (child.readAt === 0) continue;
    if (isGone(child)) into.push(child);
    if (isContainer(child.value)) goneValues(child, into);
  }
  return into;
}

/** The new values with no past yet, outermost first. */
function newValues(after: After, into: After[] = []): After[] {
  for (const child of after.children) {
    if (child.copyOf) continue;
    if (!child.from && !child.slot) into.push(child);
    newValues(child, into);
  }
  return into;
}

/** The keys that are gone and the keys that are new, with all that is known of how the step got there. */
export class Unmatched {
  readonly linker = new Linker();
  readonly root: After;
  private gone: Before[] | undefined;
  private added: After[] | undefined;
  private runs: Map<number, Set<Before>> | undefined;

  constructor(
    readonly draft: Draft,
    readonly tree: AfterTree,
  ) {
    this.root = tree.root;
  }

  /** The old values that were read, and have not been found. */
  get sources(): Before[] {
    this.gone = this.gone?.filter(isGone) ?? goneValues(this.draft.root);
    return this.gone;
  }

  /** The new values with no past, outermost first. */
  get targets(): After[] {
    this.added =
      this.added?.filter((target) => !target.from && !target.slot) ?? newValues(this.root);
    return this.added;
  }

  readonly print = (node: Before | After): string => this.linker.prints.of(node.value);

  /** The old value that was read last before a new one was written, but for sections on the way to it. */
  lastRead({ bornAt = 0 }: After): Before | undefined {
    const { log } = this.draft.timeline;
    for (let at = bornAt - 1; at >= Math.max(0, bornAt - 16); at--) {
      const read = log[at];
      if (read && (isGone(read) || !isMapping(read.value))) return read;
    }
    return undefined;
  }

  /** The old values that were read between the write of a new value and the write before it. */
  runOf(target: After): ReadonlySet<Before> {
    const { log } = this.draft.timeline;
    if (!this.runs) {
      const times = new Set([log.length]);
      eachNode(this.root, ({ bornAt, value, identity }) => {
        // A new section is only made ready for the write that counts.
        if (bornAt !== undefined && (identity || !isMapping(value))) times.add(bornAt);
      });
      const ends = [...times].sort((a, b) => a - b);
      const runUpTo = (end: number, i: number): [number, Set<Before>] => [
        end,
        new Set(log.slice(ends[i - 1], end).filter((read) => read !== undefined)),
      ];
      this.runs = new Map(ends.map(runUpTo));
    }
    return this.runs.get(target.bornAt ?? log.length) ?? new Set();
  }
}

/** Whether an old key was seen to be deleted before a new one was written. */
export function wentBefore({ goneAt }: Before, { bornAt }: After): boolean {
  return goneAt !== undefined && bornAt !== undefined && goneAt < bornAt;
}
