import { getOwn, isContainer, isMapping, type Mapping } from '../base/data.js';
import { equal } from '../base/equality.js';
import { type Key, type Path, pathTo } from '../base/key-path.js';
import { type Alignment, alignItems } from '../edit/align.js';
import { Fingerprints } from '../edit/fingerprint.js';
import { branchFor, tryEncode } from '../schema/encode.js';
import { branchesOf, fieldNamed, partOf } from '../schema/navigate.js';
import { ANYTHING, type Shape } from '../schema/shape.js';
import { isFromElsewhere } from './borrowed.js';
import type { WatchedDraft } from './draft.js';
import { type OwnItems, ownItemsIn } from './joined-lists.js';
import type { Origin } from './origin.js';
import {
  type Destination,
  type Exceptions,
  isDefault,
  mustWrite,
  type Target,
  Typed,
} from './target.js';

/** A value of the old config. */
export interface OldValue {
  origin: Origin;
  value: unknown;
}

/** One thing to do to the file. `path` is the key of the new value that it is for; for an item that comes or goes, its list. */
export type FileChange = { path: Path; was?: OldValue } & (
  | { kind: 'write'; target: Target }
  | { kind: 'remove'; filePaths: Path[] }
  /** A list gets just these of its indexes, where new items count on from its length. A mapping's keys get this order. */
  | { kind: 'order'; filePath: Path; keys: Key[] }
  /** A new key for which `holder` has no shape. */
  | { kind: 'unknown'; holder: Shape }
);

/** A target whose values are lists. */
type Lists = Target & Record<'old' | 'next' | 'shown' | 'asked', unknown[]>;

/** Whether a value is or holds an instance that `clone` shares, and whose private state `equal` cannot see. */
function holdsInstance(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  if (value instanceof Date || value instanceof RegExp) return false;
  if (value instanceof Set || value instanceof Map) return [...value].some(holdsInstance);
  return !isContainer(value) || Object.values(value).some(holdsInstance);
}

function itemsOf(list: unknown): unknown[] {
  return Array.isArray(list) || list instanceof Set ? [...list] : [];
}

/** The keys of a mapping that its schema does not declare, such as a record's. */
export function entryNames(shape: Shape, value: unknown): string[] {
  const branches = branchesOf(shape);
  const isEntry = (key: string): boolean => branches.every((each) => !fieldNamed(each, key));
  return isMapping(value) ? Object.keys(value).filter(isEntry) : [];
}

/** Walks the old value and the new one together. */
class ChangeFinder {
  readonly changes: FileChange[] = [];
  private readonly prints = new Fingerprints();

  constructor(
    private readonly to: Destination,
    private readonly exceptions: Exceptions,
    private readonly draft: WatchedDraft | undefined,
  ) {}

  /** What only the hooks have done to a value is no change, except what `beforeWrite` does to the file's own. */
  private isUnchanged({ old, next, shown, asked, origin }: Target): boolean {
    if (equal(old, next)) return true;
    if ((shown === old && asked === next) || !equal(shown, asked)) return false;
    const isBorrowed = origin.indirectAround(origin.top) || isFromElsewhere(origin, this.to);
    return equal(asked, next) || (shown !== undefined && !isMapping(old) && Boolean(isBorrowed));
  }

  visit(given: Target): void {
    const isSame = this.isUnchanged(given);
    const isForced = mustWrite(this.exceptions, given.path);
    // Only its codec can tell whether an instance has changed.
    const mayHaveChanged = isSame && holdsInstance(given.next);
    if (isSame && !isForced && !mayHaveChanged) return;
    const { old, next, encoded, origin } = given;
    const shape = encoded && origin.setting ? origin.setting.shape : branchFor(given.shape, next);
    const target = { ...given, shape };
    if (shape.conversion === 'codec' && !encoded) {
      // An instance that was changed in place is shared with the old value.
      const [before, after] = [mayHaveChanged ? origin.output : old, next].map((each) =>
        tryEncode(shape, each),
      );
      const inputs = { old: before, shown: before, next: after, asked: after, encoded: true };
      if (isContainer(before) && isContainer(after) && shape.kind !== 'any')
        this.visit({ ...target, ...inputs });
      else if (isForced || !isSame || !equal(before, after))
        this.replace(given, isSame && !mayHaveChanged);
    } else if (this.hasKeys(target)) this.visitKeys(target);
    else if (this.hasItems(target)) this.visitItems(target);
    else if (isForced || !isSame) this.replace(given, isSame);
  }

  /** Whether a mapping can be changed key by key. A record's default, a reference and `replace` give all keys or none. */
  private hasKeys({ old, next, shape, origin, filePath }: Target): boolean {
    if (!isMapping(old) || !isMapping(next) || !/object|record|any/.test(shape.kind)) return false;
    if (this.to.replacedBy(origin)) return false;
    if (isMapping(this.to.dataAt(filePath))) return true;
    if (origin.indirectAround(origin.cellsIn(this.to.file).at(-1))) return false;
    if (!shape.fallback || origin.isSet) return true;
    return shape.kind === 'object' && (origin.setting?.children !== undefined || shape.opaque);
  }

  /** Whether a list is read from the file's item for item, or has the file's own part of a joined one. */
  private hasItems({ old, next, shape, origin, filePath, encoded }: Target): boolean {
    const isList = (value: unknown): boolean =>
      Array.isArray(value) || (value instanceof Set && shape.isSet);
    if (!isList(old) || !isList(next) || !/list|any/.test(shape.kind)) return false;
    if (shape.conversion && !encoded) return false;
    const { file } = this.to;
    if (origin.indirectAround(origin.cellsIn(file).at(-1))) return false;
    const { children } = origin;
    if (children.length !== itemsOf(old).length) return false;
    if (ownItemsIn(origin, file)) return true;
    const isRead = origin.top?.layer === file || children.some((each) => each.cellsIn(file)[0]);
    return isRead && Array.isArray(this.to.dataAt(filePath));
  }

  private replace(target: Target, isSame: boolean): void {
    const { path, filePath, origin, old, next, shown, asked } = target;
    const { file } = this.to;
    const own = origin.cellsIn(file).map(pathTo);
    const isThere =
      own.length === 1 && origin.top?.layer === file && !this.exceptions.forced.touches(path);
    if (isSame && (isThere || isFromElsewhere(origin, this.to))) return;
    const was = { origin, value: old };
    if (next === undefined || this.to.isImpliedNull(target)) {
      const filePaths = [filePath, ...own, ...this.aliasedIn(origin)];
      this.changes.push({ kind: 'remove', path, was, filePaths });
      return;
    }
    // A file that has two spellings of the key is left with one.
    const others = own.filter((each) => !equal(each, filePath));
    if (others.length > 0) this.changes.push({ kind: 'remove', path, filePaths: others });
    const unhooked = isSame && equal(shown, asked) ? { ...target, next: old } : target;
    this.changes.push({ kind: 'write', path, was, target: unhooked });
    this.keepOrder(target, next instanceof Typed ? next.input : next);
  }

  /** A key of a section may stand outside it in the file, under an alias. */
  private aliasedIn({ children }: Origin): Path[] {
    return children.flatMap((child) => [
      ...child.cellsIn(this.to.file).map(pathTo),
      ...(isMapping(child.input) ? this.aliasedIn(child) : []),
    ]);
  }

  private visitKeys(target: Target): void {
    const { to, exceptions } = this;
    const { shape, origin, path } = target;
    const { reserved, versionKey } = to.definition;
    const oldShape = origin.setting?.shape;
    const isOtherBranch = oldShape !== undefined && oldShape.core !== shape.core;
    const keys = Object.keys(target.next as Mapping);
    // A bad value that was passed over is in the file, and in neither value.
    const unseen = exceptions.named.touches(path) ? [...shape.fields.keys()] : [];
    for (const key of new Set([...keys, ...Object.keys(target.old as Mapping), ...unseen])) {
      const isReserved = path.length === 0 && reserved.includes(key);
      if (isReserved && (key === versionKey || !shape.fields.has(key))) continue;
      const isGone = getOwn(target.next, key) === undefined;
      const field =
        to.shapeIn(target, key, exceptions) ?? (isGone ? oldShape?.child(key) : undefined);
      const child = to.inside(target, key, key, field ?? ANYTHING);
      if (!field) {
        if (!isGone && !this.isUnchanged(child))
          this.changes.push({ kind: 'unknown', path: child.path, holder: shape });
      } else if (!this.staysOut(child, isOtherBranch)) this.visit(child);
    }
    this.keepOrder(target, target.next);
  }

  /** A record that the caller has named gets the order that it is given, since rules may depend on that. */
  private keepOrder({ shape, path, filePath }: Target, value: unknown): void {
    const keys = this.exceptions.named.covers(path) ? entryNames(shape, value) : [];
    if (keys.length > 1) this.changes.push({ kind: 'order', path, filePath, keys });
  }

  /** Whether a key is left as the file has it, or lacks it, whatever the values say. */
  private staysOut(child: Target, isOtherBranch: boolean): boolean {
    const { origin, old, next } = child;
    if (isOtherBranch && !origin.isSet && isDefault(child, this.exceptions)) return true;
    // The app was not given what an untrusted file refers to, so it cannot mean to remove or overwrite that.
    const { file } = this.to;
    const isDropped = file.trusted === false && origin.indirectAround(origin.cellsIn(file).at(-1));
    return Boolean(isDropped) && equal(old, next);
  }

  /** A list that the schema or `afterRead` has only sorted, with its old items in the order of the file. */
  private unsorted(lists: Lists): Lists {
    const { shape, path, origin, old, shown, asked, next } = lists;
    const inFile = shape.rewrites ? origin.children.map(({ output }) => output) : old;
    if (equal(inFile, shown) || !equal(asked, next)) return lists;
    // If they do more than that, and its items have not read back rightly, the list is written as the app has it.
    if (this.exceptions.forced.covers(path)) return { ...lists, old: inFile, shown: inFile };
    const [a, b] = [inFile, shown].map((list) => list.map((item) => this.prints.of(item)).sort());
    return equal(a, b) ? { ...lists, old: inFile, shown: inFile } : lists;
  }

  /** For each of the file's new items, the index of the old one that it is. Other layers' items are where they were. */
  private align(lists: Lists, { start, end }: OwnItems, seen: Alignment): Alignment {
    const { shape, old, next, shown, asked } = lists;
    if (shape.items.length > 0)
      return next.map((_, index) => (index < old.length ? index : undefined));
    // The app has changed the items as `afterRead` left them, so those are the ones to know them by.
    const known = shown.length === old.length && equal(asked, next) ? shown : old;
    const own = next.slice(start, next.length - (old.length - end));
    const isComparable = shown.length === old.length && asked.length === next.length;
    const certain = (isComparable ? seen.slice(start, start + own.length) : []).map((from) =>
      from !== undefined && from >= start && from < end ? from - start : undefined,
    );
    const alignment = alignItems(known.slice(start, end), own, this.prints, certain);
    return own.map((_, index) => {
      const from = alignment[index];
      return from === undefined ? from : start + from;
    });
  }

  private visitItems(given: Target): void {
    const { to, changes } = this;
    const lists = {
      ...given,
      old: itemsOf(given.old),
      next: itemsOf(given.next),
      shown: itemsOf(given.shown),
      asked: itemsOf(given.asked),
    };
    const target = this.unsorted(lists);
    const { shape, path, filePath, origin, old } = target;
    const { start, end } = ownItemsIn(origin, to.file) ?? { start: 0, end: old.length };
    const seen =
      target === lists && Array.isArray(given.asked)
        ? this.draft?.alignmentOf(given.asked, pathTo(origin))
        : undefined;
    const alignment = this.align(target, { start, end }, seen ?? []);
    const inFile = (index: number): number =>
      Number(origin.child(index).cellsIn(to.file)[0]?.key ?? index);
    const count = itemsOf(to.dataAt(filePath)).length;
    let free = count;
    const keys = alignment.map((from, index) => {
      const field = partOf(shape, start + index);
      const child = to.inside(target, start + index, from ?? -1, field ?? ANYTHING);
      const item = { ...child, next: child.next ?? null, encoded: child.encoded || !field };
      if (from !== undefined) this.visit(item);
      else
        changes.push({ kind: 'write', path, target: { ...item, filePath: [...filePath, free] } });
      return from === undefined ? free++ : inFile(from);
    });
    if (keys.length === end - start && alignment.every((from, index) => from === start + index))
      return;
    const [kept, read] = [new Set(alignment), new Set<number>()];
    for (let index = start; index < end; index++) {
      read.add(inFile(index));
      const was = { origin: origin.child(index), value: old[index] };
      if (!kept.has(index))
        changes.push({ kind: 'remove', path, was, filePaths: [[...filePath, inFile(index)]] });
    }
    // The app has not seen an item that was passed over, or that a lower layer lists too, as the file's. It stays.
    for (let index = 0; index < count; index++) {
      if (read.has(index)) continue;
      const after = keys.findIndex((key) => key > index);
      keys.splice(after < 0 ? keys.length : after, 0, index);
    }
    changes.push({ kind: 'order', path, filePath, keys });
  }
}

/** The changes that give a file the new value of a target: one for each key that differs, or is among the exceptions. */
export function findChanges(
  to: Destination,
  target: Target,
  exceptions: Exceptions,
  draft?: WatchedDraft,
): FileChange[] {
  const finder = new ChangeFinder(to, exceptions, draft);
  finder.visit(target);
  return finder.changes;
}
