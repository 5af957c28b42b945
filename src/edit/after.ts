import { describeValue, isMapping, isScalar, type Mapping, setOwn } from '../base/data.js';
import { equivalent } from '../base/equivalence.js';
import { ConfigError } from '../base/errors.js';
import { formatPath, type Key, pathTo } from '../base/key-path.js';
import { Before } from './before.js';
import type { Draft } from './draft.js';

/** A value from after a step, and the old value that it has been matched with. */
export class After {
  /** Plain data, free of the draft's accessors. */
  value: unknown;
  children: After[] = [];
  /** The old key or item that this one is. */
  slot: Before | undefined;
  /** The old value that this one is. */
  from: Before | undefined;
  /** The old value that this one is a second copy of. */
  copyOf: Before | undefined;
  /** The old mapping or list that is this very object. */
  identity: Before | undefined;
  /** The step never reached it, so it has no `children` to match. */
  untouched = false;
  /** When it was written, on the timeline's clock, where that is known. */
  bornAt: number | undefined;
  /** For an item, the old items that its list's methods made it from. */
  madeFrom: Before[] | undefined;
  /** Other old keys that went into this one. */
  absorbed: Before[] | undefined;
  /** The old key that it is a further part of. */
  beside: Before | undefined;

  constructor(
    readonly key: Key,
    readonly parent?: After,
  ) {}
}

/** Links a new key or item to an old one. */
export function takeSlot(after: After, before: Before): void {
  after.slot = before;
  before.slotTaken = true;
}

/** Gives a new key or item the comments of old keys that it is not. */
export function absorb(after: After, parts: Before[]): void {
  after.absorbed = [...parts, ...(after.absorbed ?? [])];
  for (const part of parts) part.slotTaken = true;
}

/** Links a new value to an old one. */
export function takeValue(after: After, before: Before): void {
  after.from = before;
  before.valueTaken = true;
}

/** What a step left behind, as a tree. */
export interface AfterTree {
  root: After;
  /** The nodes of the containers that helpers moved values into. */
  targets: Map<unknown, After>;
  /** The nodes that are objects of the draft, outermost first. */
  identified: After[];
}

/** Reads what a step returned. Refuses what no file can hold, naming its key. */
export function readAfterTree(draft: Draft, result: unknown, maxDepth: number): AfterTree {
  const wanted = new Set<unknown>(draft.moves.map((move) => move.into));
  const targets = new Map<unknown, After>();
  const identified: After[] = [];
  const open: unknown[] = [];

  const refuse = (node: After, reason: string): ConfigError =>
    new ConfigError('EDIT', `${formatPath(pathTo(node)) || 'the top level'} ${reason}`);

  function readChild(parent: After, holder: unknown, key: Key, value: unknown): unknown {
    const child = new After(key, parent);
    child.bornAt =
      draft.timeline.bornAt(holder, key) ?? (parent.identity ? undefined : parent.bornAt);
    if (Array.isArray(holder)) child.madeFrom = draft.trails.originsOf(holder, Number(key));
    parent.children.push(child);
    read(child, value);
    return child.value;
  }

  function readContainer(node: After, value: Mapping | unknown[]): void {
    if (open.includes(value)) throw refuse(node, 'contains itself');
    if (open.push(value) > maxDepth) throw refuse(node, `is nested more than ${maxDepth} deep`);
    node.identity = draft.identities.get(value);
    if (node.identity) identified.push(node);
    if (wanted.has(value)) targets.set(value, node);
    if (Array.isArray(value)) {
      node.value = Array.from(value, (item, i) => readChild(node, value, i, item ?? null));
    } else {
      const plain: Mapping = {};
      for (const key of Object.keys(value)) {
        const child = value[key];
        if (child !== undefined) setOwn(plain, key, readChild(node, value, key, child));
      }
      node.value = plain;
    }
    open.pop();
  }

  function read(node: After, value: unknown): void {
    if (value instanceof Before) {
      node.identity = value;
      node.value = value.value;
      node.untouched = true;
    } else if (Array.isArray(value) || isMapping(value)) readContainer(node, value);
    else if (isScalar(value) || wasInFile(value)) node.value = value;
    else throw refuse(node, `is ${describeValue(value)}, which a config file cannot hold`);
  }

  // A read-only format may give richer values, such as a Set.
  function wasInFile(value: unknown): boolean {
    const within = (old: unknown): boolean =>
      Array.isArray(old) ? old.some(within) : equivalent(old, value);
    return draft.reads.some((before) => within(before.value));
  }

  const root = new After('');
  read(root, result);
  return { root, targets, identified };
}

/** Visits a node and all that is in it, outermost first. */
export function eachNode(node: After, visit: (node: After) => void): void {
  visit(node);
  for (const child of node.children) eachNode(child, visit);
}

/** Whether a value lies in an item that is an old one, wrapped or rebuilt. */
export function isInOldItem(node: After): boolean {
  for (let at = node.parent; at && !at.identity; at = at.parent)
    if (typeof at.key === 'number' && at.slot && at.slot !== at.from) return true;
  return false;
}
