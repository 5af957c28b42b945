import { type Container, clone, isContainer, isMapping, type Mapping } from '../base/data.js';
import type { Key } from '../base/key-path.js';
import type { EditNode } from './edit-node.js';

/** A value from before a step, and what the step did with it. */
export class Before {
  /** When the step first read it, on the draft's clock; 0 if it never did. */
  readAt = 0;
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

/** A value that a helper moved, said outright so that nothing has to be inferred. */
export interface Move {
  from: Before;
  into: Container;
  key: Key;
}

const INSPECT = Symbol.for('nodejs.util.inspect.custom');

function inspectAsData(this: Mapping): Mapping {
  return { ...this };
}

/** How many keys one step may look over to learn when each new key was written. */
const WATCH_BUDGET = 20_000;

/**
 * The copy of the data that a step is given. Its keys are accessors, since a proxy would make
 * `structuredClone` throw. They record what the step reads, and copy only the parts that it reaches.
 */
export class Draft {
  readonly root: Before;
  readonly data: unknown;
  /** The old value that each mapping and list of the draft is a copy of. */
  readonly identities = new Map<object, Before>();
  readonly moves: Move[] = [];
  /** `moves` has every move of the step, so equal values elsewhere are chance. */
  exact = false;
  /** dcfg itself made the changes, to match given data, so no new value was worked out from an old one. */
  patched = false;
  /** The source text of the functions that ran, where it is known. */
  code = '';
  /** The values that the step read, in order: `readAt` counts from 1 along this list. */
  readonly reads: Before[] = [];
  /** For each mapping watched, the clock at which each key was first seen; 0 for its old keys. */
  private readonly births = new Map<Mapping, Map<string, number>>();
  private budget = WATCH_BUDGET;
  private closed = false;

  constructor(root: EditNode) {
    this.root = new Before(root);
    this.data = this.copy(this.root);
  }

  /** Ends the step. From now on a key that it never touched gives its `Before`, in place of a copy. */
  close(): void {
    this.noteBirths();
    this.closed = true;
  }

  /** The number of reads that came before `key` was written, where that is known. */
  bornAt(holder: unknown, key: Key): number | undefined {
    return this.births.get(holder as Mapping)?.get(String(key)) || undefined;
  }

  private copy(before: Before): unknown {
    const { value } = before;
    if (!isContainer(value)) return clone(value);
    const copy = Array.isArray(value) ? this.copyList(before) : this.copyMapping(before);
    this.identities.set(copy, before);
    return copy;
  }

  /** Items are plain: accessors would make `splice` and `sort` slow. So all of them count as read. */
  private copyList(before: Before): unknown[] {
    return before.children.map((item) => {
      item.readAt = this.reads.length || 1;
      return this.copy(item);
    });
  }

  private copyMapping(before: Before): Mapping {
    const copy: Mapping = Object.defineProperty({}, INSPECT, { value: inspectAsData });
    for (const child of before.children) {
      let value: unknown = child;
      Object.defineProperty(copy, child.key, {
        enumerable: true,
        configurable: true,
        get: () => {
          if (value !== child || this.closed) return value;
          this.noteBirths();
          child.readAt = this.reads.push(child);
          value = this.copy(child);
          return value;
        },
        set: (next: unknown) => {
          value = next;
          this.watch(next);
        },
      });
    }
    if (this.budget > 0) {
      this.budget -= before.children.length;
      this.births.set(copy, new Map(before.children.map(({ key }) => [String(key), 0])));
    }
    return copy;
  }

  private watch(value: unknown): void {
    if (
      this.budget > 0 &&
      isMapping(value) &&
      !this.births.has(value) &&
      !this.identities.has(value)
    ) {
      this.births.set(value, new Map());
    }
  }

  /** No accessor sees a new key being written, so each read first looks for keys that have appeared. */
  private noteBirths(): void {
    if (this.budget <= 0) return;
    for (const [holder, seen] of this.births) {
      const keys = Object.keys(holder);
      this.budget -= keys.length + 1;
      for (const key of keys) {
        if (seen.has(key)) continue;
        seen.set(key, this.reads.length);
        this.watch(Object.getOwnPropertyDescriptor(holder, key)?.value);
      }
    }
  }
}
