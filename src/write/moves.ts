// Text and numbers have no identity, so whether a new value is one that the config had elsewhere is told by signs.

import { distinctBy, getOwn, isContainer } from '../base/data.js';
import { equal } from '../base/equality.js';
import { formatPath, type Path, pathTo } from '../base/key-path.js';
import { PathSet } from '../base/path-set.js';
import type { EditNode } from '../edit/edit-node.js';
import { nodeAt } from '../edit/find-node.js';
import { Fingerprints } from '../edit/fingerprint.js';
import { type Borrowed, isDistinctive } from './borrowed.js';
import type { FileChange } from './changes.js';
import type { Origin } from './origin.js';
import type { Destination, Target } from './target.js';

/** Stands in new data for a value that the file has, and so brings its spelling, reference and tag. */
export class FileValue {
  /** A value that is `moved` has left its old place, and takes its comments along. */
  constructor(
    readonly node: EditNode,
    readonly moved = false,
  ) {}
}

interface Removed {
  value: unknown;
  filePath: Path;
}

const ANYWHERE = Symbol('anywhere');

/** The items and record entries that a write removes, and that may turn up elsewhere with all their text. */
export class RemovedEntries {
  private readonly prints = new Fingerprints();
  /** By the list or record that they were in, and once more if they may have gone anywhere. */
  private readonly queues = new Map<unknown, Map<string, Removed[]>>();
  private readonly moved = new PathSet();

  constructor(
    private readonly to: Destination,
    private readonly tree: EditNode,
    changes: readonly FileChange[],
  ) {
    for (const { kind, was } of changes)
      if (kind === 'remove' && was) this.add(was.origin, was.value);
  }

  private add(origin: Origin, value: unknown): void {
    const { top, cells, parent, key } = origin;
    if (top?.layer !== this.to.file || (origin.indirectAround(top) ?? top) !== top) return;
    if (cells.length === 1 && !parent?.setting?.shape.fields.has(String(key))) {
      const entry = { value, filePath: pathTo(top) };
      this.queue(parent, value).push(entry);
      // Two records often have an equal number or word, and that is no move.
      const mayGoAnywhere = isContainer(value)
        ? Object.keys(value).length > 0
        : typeof key === 'number';
      if (mayGoAnywhere) this.queue(ANYWHERE, value).push(entry);
    }
    for (const child of origin.children) this.add(child, getOwn(value, child.key));
  }

  private queue(group: unknown, value: unknown): Removed[] {
    const queues = this.queues.get(group) ?? new Map<string, Removed[]>();
    const name = this.prints.of(value);
    const queue = queues.get(name) ?? [];
    this.queues.set(group, queues.set(name, queue));
    return queue;
  }

  private first(queue: Removed[], value: unknown): Removed | undefined {
    while (queue[0] && this.moved.touches(queue[0].filePath)) queue.shift();
    return equal(queue[0]?.value, value) ? queue[0] : undefined;
  }

  /** The removed entry that a new value is: renamed in its own record, or moved. Should it mean another value there, the read-back tells. */
  take({ next, origin, path }: Target): FileValue | undefined {
    if (this.queues.size === 0) return undefined;
    const mayBeMoved = isContainer(next) || typeof path.at(-1) === 'number';
    const isField = origin.parent?.setting?.shape.fields.has(String(origin.key));
    const found =
      (isField ? undefined : this.first(this.queue(origin.parent, next), next)) ??
      (mayBeMoved ? this.first(this.queue(ANYWHERE, next), next) : undefined);
    const node = found && nodeAt(this.tree, found.filePath);
    if (!node) return undefined;
    this.moved.add(found.filePath);
    return new FileValue(node, true);
  }
}

/** A borrowed value, or a part of one, and what the write does to the key that had it. */
interface BorrowedPart {
  borrowed: Borrowed;
  value: unknown;
  /** The file can be given a reference or a tag for it. */
  isWritable: boolean;
  /** Only an earlier read had it. */
  isOutdated: boolean;
  /** Its key gets another value, or is removed. */
  hasLeft: boolean;
  isRemoved: boolean;
  /** It was an item, or a piece of a larger value that is written anew. */
  wasPart: boolean;
}

/** One way in which a new value is held to be an equal, borrowed one. */
interface Sign {
  /** What the two have in common: their path, the name of their key, or only the value. */
  same: 'path' | 'key' | 'value';
  /** What must be true of the borrowed value, and of the new one. */
  old(candidate: BorrowedPart): boolean;
  now?(target: Target): boolean;
}

/** Many keys have these, so that to be equal means little. */
const isCommon = ({ value }: BorrowedPart): boolean =>
  value === '' || value === null || typeof value === 'boolean';

/** Whether a reference gives more than the fallback that it spells out, as `${HOST:-localhost}` may not. */
const isFromOutside = ({ borrowed, value, isWritable }: BorrowedPart): boolean =>
  isWritable && !borrowed.asTyped?.includes(String(value));

const isText = ({ next, shape }: Target): boolean =>
  typeof next === 'string' && next !== '' && shape.kind !== 'choice';

const isInNewItem = (target: Target): boolean =>
  target.isNested &&
  typeof target.path.at(-1) === 'string' &&
  isText(target) &&
  isDistinctive(target.next);

/** The first sign that holds decides. With none, the values are only equal, and the new one is written as it is. */
const SIGNS: readonly Sign[] = [
  // It stays where it was, in a value that is written anew: `tokens: ${KEYS}` gains an item.
  { same: 'path', old: (it) => it.hasLeft || (it.isOutdated && it.isWritable) },
  { same: 'path', old: (it) => it.isOutdated, now: ({ isNested }) => isNested },
  // It has moved, and its reference can follow: `db: ${HOST}` becomes `bind: ${HOST}`.
  { same: 'key', old: (it) => it.isWritable && it.hasLeft && (it.isRemoved || !isCommon(it)) },
  { same: 'value', old: (it) => it.isWritable && it.hasLeft && !isCommon(it) },
  // It is carried along with the list or section that had it: `APP_PORTS=1,2` is reversed.
  {
    same: 'key',
    old: (it) => it.wasPart && (it.hasLeft || it.isOutdated) && !it.isWritable && !isCommon(it),
  },
  { same: 'value', old: (it) => it.wasPart && it.hasLeft && !it.isWritable, now: isText },
  // It is a copy under a key of the same name: of a secret, or in an item that is made from another.
  { same: 'key', old: (it) => isFromOutside(it) && it.borrowed.isSecret, now: isText },
  { same: 'key', old: isFromOutside, now: isInNewItem },
  { same: 'key', old: (it) => !it.isWritable && !it.isOutdated, now: isInNewItem },
];

function candidatesIn(to: Destination, changes: readonly FileChange[]): BorrowedPart[] {
  const [left, removed] = [new PathSet(), new PathSet()];
  for (const { kind, was } of changes) {
    if (was) left.add(pathTo(was.origin));
    if (was && kind === 'remove') removed.add(pathTo(was.origin));
  }
  const candidatesOf = (borrowed: Borrowed, isOutdated: boolean): BorrowedPart[] => {
    const { path, forms, parts, filePath, reference } = borrowed;
    const isWritable = (filePath ?? reference) !== undefined;
    const whole = {
      borrowed,
      isWritable,
      isOutdated,
      hasLeft: !isOutdated && left.covers(path),
      isRemoved: removed.covers(path),
      wasPart:
        isOutdated || path.some((key) => typeof key === 'number') || left.covers(path.slice(0, -1)),
    };
    // A list or mapping that nothing can be written for is refused by the values in it.
    return [
      ...forms
        .filter((form) => isWritable || !isContainer(form))
        .map((value) => ({ ...whole, value })),
      ...parts.map((value) => ({ ...whole, value, isWritable: false, wasPart: true })),
    ];
  };
  const { current, outdated } = to.borrowed;
  return [
    ...current.flatMap((each) => candidatesOf(each, false)),
    ...outdated.flatMap((each) => candidatesOf(each, true)),
  ];
}

/** Finds the borrowed value that a new one is. */
export class BorrowedValues {
  private readonly prints = new Fingerprints();
  /** For each sign, the first candidate under each name, so that thousands of equal ones cost no time. */
  private indexes: Map<string, BorrowedPart>[] | undefined;

  constructor(
    private readonly to: Destination,
    private readonly tree: EditNode,
    private readonly changes: readonly FileChange[],
  ) {}

  private nameOf({ same }: Sign, path: Path, value: unknown): string {
    const key = same === 'key' ? path.findLast((each) => typeof each === 'string') : '';
    return `${same === 'path' ? formatPath(path) : key}\0${this.prints.of(value)}`;
  }

  private index(): Map<string, BorrowedPart>[] {
    const candidates = candidatesIn(this.to, this.changes).reverse();
    const entryOf = (sign: Sign, each: BorrowedPart): [string, BorrowedPart] => [
      this.nameOf(sign, each.borrowed.path, each.value),
      each,
    ];
    return SIGNS.map(
      (sign) => new Map(candidates.filter(sign.old).map((each) => entryOf(sign, each))),
    );
  }

  /** The borrowed value that a target's is, with the `data` to write for it if there is any. */
  find(target: Target): { borrowed: Borrowed; data: unknown } | undefined {
    this.indexes ??= this.index();
    for (const [at, sign] of SIGNS.entries()) {
      const index = this.indexes[at];
      if (!index?.size || sign.now?.(target) === false) continue;
      const found = index.get(this.nameOf(sign, target.path, target.next));
      if (!found || !equal(found.value, target.next)) continue;
      const { borrowed, isWritable } = found;
      const node = borrowed.filePath && nodeAt(this.tree, borrowed.filePath);
      const data = node ? new FileValue(node) : borrowed.reference;
      return { borrowed, data: isWritable ? data : undefined };
    }
    return undefined;
  }

  /** A borrowed secret that is new to the file and stands in one of these texts, with that text. */
  findSecret<T extends { text: string }>(written: readonly T[]): [Borrowed, T] | undefined {
    if (written.length === 0) return undefined;
    const { current, outdated } = this.to.borrowed;
    const secrets = [...current, ...outdated].flatMap((borrowed) =>
      (borrowed.isSecret ? [...borrowed.forms, ...borrowed.parts] : []).flatMap((value) => {
        const isNumber = /number|bigint/.test(typeof value) && isDistinctive(String(value));
        return isNumber || (typeof value === 'string' && value !== '')
          ? { borrowed, text: String(value) }
          : [];
      }),
    );
    const whole = new Map(written.map((each) => [each.text, each]));
    const all = [...whole.keys()].join('\0');
    for (const { borrowed, text } of distinctBy(secrets, (secret) => secret.text)) {
      const isInside = isDistinctive(text) && all.includes(text);
      const holder = isInside ? written.find((each) => each.text.includes(text)) : whole.get(text);
      if (holder && !this.to.file.texts.some((each) => each.includes(text)))
        return [borrowed, holder];
    }
    return undefined;
  }
}
