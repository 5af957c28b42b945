import { type Container, clone, isContainer, type Mapping } from '../base/data.js';
import type { Key } from '../base/key-path.js';
import { Before } from './before.js';
import type { EditNode, Rewording } from './edit-node.js';
import { ItemTrails } from './item-trails.js';
import { Timeline } from './timeline.js';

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
  /** Keys that a helper has taken out although their setting lives on in another. Their comments stay. */
  readonly superseded: Before[] = [];
  readonly rewordings: Rewording[] = [];
  /** `moves` has every move of the step, so equal values elsewhere are chance. */
  exact = false;
  /** dcfg itself made the changes, to match given data, so no new value was worked out from an old one. */
  patched = false;
  /** The values that the step read, in order: `readAt` counts from 1 along this list. */
  readonly reads: Before[] = [];
  /** The keys that the step assigned to, whether or not it had read them. */
  readonly overwritten = new Set<Before>();
  readonly timeline = new Timeline(this.identities);
  readonly trails = new ItemTrails<Before>();
  private closed = false;

  constructor(root: EditNode) {
    this.root = new Before(root);
    this.data = this.copy(this.root);
    this.timeline.watch(this.data);
  }

  /** Ends the step. From now on a key that it never touched gives its `Before`, in place of a copy. */
  close(): void {
    this.timeline.look();
    this.closed = true;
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
    const copy = before.children.map((item) => {
      item.readAt = this.reads.length || 1;
      item.firstReadAt = this.timeline.log.length;
      return this.copy(item);
    });
    this.trails.start(copy, before.children);
    return copy;
  }

  private copyMapping(before: Before): Mapping {
    const copy: Mapping = Object.defineProperty({}, INSPECT, { value: inspectAsData });
    for (const child of before.children) {
      let value: unknown = child;
      let isSet = false;
      Object.defineProperty(copy, child.key, {
        enumerable: true,
        configurable: true,
        get: () => {
          if (this.closed) return value;
          this.timeline.read(copy, isSet ? undefined : child);
          if (value === child) {
            child.readAt = this.reads.push(child);
            child.firstReadAt = this.timeline.log.length;
            value = this.copy(child);
          }
          this.timeline.watch(value);
          return value;
        },
        set: (next: unknown) => {
          if (next === value && isContainer(next)) return;
          [value, isSet] = [next, true];
          this.overwritten.add(child);
          this.timeline.overwrite(copy, child.key, next);
        },
      });
    }
    return copy;
  }
}
