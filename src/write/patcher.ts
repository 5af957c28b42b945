import { getOwn, isContainer, isMapping, type Mapping } from '../base/data.js';
import { equal } from '../base/equality.js';
import { formatPath, type Path, pathTo } from '../base/key-path.js';

import { type Alignment, alignItems } from '../edit/align.js';
import { Fingerprints } from '../edit/fingerprint.js';
import type { Document } from '../layers/document.js';
import type { Rules } from '../layers/prepare.js';
import type { Finding } from '../layers/setting.js';
import { branchFor, tryEncode } from '../schema/encode.js';
import { ANYTHING } from '../schema/shape.js';
import { FileEdit } from './file-edit.js';
import { type Borrower, isForeign, type Loans } from './loans.js';
import type { Origin } from './origin.js';
import { type OwnItems, ownItemsIn } from './own-items.js';
import { Provenance } from './provenance.js';
import type { Spelling } from './spell.js';
import { type Insistence, insistsOn, partOf, type Target } from './target.js';
import type { TwinItems } from './twin-items.js';
import { ONE_WAY, type Refusal, ValueWriter } from './value-writer.js';

/** The file to patch, and how values get into it. */
export interface Job {
  file: Document;
  spelling: Spelling;
  rules: Rules;
  borrower: Borrower;
  loans(): Loans;
  /** What the function of an `update` was seen to do to lists. */
  twins?: TwinItems | undefined;
}

/** A file with a new value in it, unless there are findings or refusals. */
export interface Patch {
  document: Document;
  /** The paths in the new value of the keys that were written or removed. */
  changed: Path[];
  findings: Finding[];
  refusals: Refusal[];
}

/** A target whose values are lists. */
type Lists = Target & Record<'old' | 'next' | 'shown' | 'asked', unknown[]>;

/** Finds the keys in which a value differs from the one that was read. */
class Patcher {
  private readonly prints = new Fingerprints();
  private readonly changed: Path[] = [];
  /** New values wait until all that has left its place is known, since they may be those. */
  private readonly waiting: Target[] = [];
  private readonly edit: FileEdit;
  private readonly provenance: Provenance;
  private readonly writer: ValueWriter;

  constructor(
    private readonly job: Job,
    private readonly insistence: Insistence,
  ) {
    this.edit = new FileEdit(job.file);
    this.provenance = new Provenance(this.edit, job.loans);
    this.writer = new ValueWriter(this.edit, job.spelling, this.provenance, insistence);
  }

  run(top: Target): Patch {
    const { edit, writer, changed } = this;
    this.patch(top);
    for (const target of this.waiting) {
      const data = writer.dataFor(target);
      if (data === undefined) continue;
      if (target.filePath.length > 0) edit.set(target.filePath, data);
      else for (const [key, child] of Object.entries(data as Mapping)) edit.set([key], child);
    }
    writer.guardSecrets();
    return {
      document: edit.finish(),
      changed,
      findings: writer.findings,
      refusals: writer.refusals,
    };
  }

  private isBorrowed({ origin }: Target): boolean {
    return origin.lenderOf(origin.top) !== undefined || isForeign(origin, this.job.borrower);
  }

  /** What only the hooks have done to a value is no change, except what `beforeWrite` does to the file's own. */
  private isUnchanged(target: Target): boolean {
    const { old, next, shown, asked } = target;
    if (equal(old, next)) return true;
    if ((shown === old && asked === next) || !equal(shown, asked)) return false;
    return (
      equal(asked, next) || (shown !== undefined && !isMapping(old) && this.isBorrowed(target))
    );
  }

  private patch(given: Target): void {
    const isSame = this.isUnchanged(given);
    const isForced = insistsOn(this.insistence, given.path);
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
        this.patch({ ...target, ...inputs });
      else if (isForced || !isSame || !equal(before, after))
        this.replace(given, isSame && !mayHaveChanged);
    } else if (this.hasKeys(target)) this.patchKeys(target);
    else if (this.hasItems(target)) this.patchItems(target);
    else if (isForced || !isSame) this.replace(given, isSame);
  }

  /** Whether a mapping can be changed key by key. A record's default and a reference give all keys or none. */
  private hasKeys({ old, next, shape, origin }: Target): boolean {
    if (!isMapping(old) || !isMapping(next) || !/object|record|any/.test(shape.kind)) return false;
    const { top, cells, setting } = origin;
    const own = cells.findLast(({ layer }) => layer === this.job.file);
    if (own && origin.lenderOf(own) && !isMapping(this.edit.nodeAt(pathTo(own))?.value))
      return false;
    const isDefault = shape.fallback !== undefined && (!top || top.layer.source === 'default');
    return (
      !isDefault || (shape.kind === 'object' && (setting?.children !== undefined || shape.opaque))
    );
  }

  /** Whether the file has a list item for item, or has its own part of a joined one. */
  private hasItems({ old, next, shape, origin, filePath, encoded }: Target): boolean {
    const isList = (value: unknown): value is Iterable<unknown> =>
      Array.isArray(value) || (value instanceof Set && shape.isSet);
    if (
      !isList(old) ||
      !isList(next) ||
      !/list|any/.test(shape.kind) ||
      (shape.conversion && !encoded)
    )
      return false;
    const { file } = this.job;
    if (origin.lenderOf(origin.cells.findLast(({ layer }) => layer === file))) return false;
    if (ownItemsIn(origin, file)) return origin.children.length === [...old].length;
    const items = this.edit.nodeAt(filePath)?.value;
    return (
      Array.isArray(items) &&
      items.length === [...old].length &&
      (origin.top?.layer === file || origin.setting?.declared.meta.merge !== undefined)
    );
  }

  private replace(target: Target, isSame: boolean): void {
    const { path, origin, old, shown, asked } = target;
    const own = origin.cells.filter(({ layer }) => layer === this.job.file);
    const isThere =
      own.length === 1 &&
      origin.top?.layer === this.job.file &&
      !this.insistence.forced.touches(path);
    if (isSame && (isThere || isForeign(origin, this.job.borrower))) return;
    const isGone = target.next === undefined || this.writer.isImpliedNull(target);
    this.changed.push(path);
    this.provenance.vacate(origin, old, isGone);
    // A file that has two spellings of the key is left with one.
    for (const cell of own) this.edit.remove(pathTo(cell));
    if (isGone) this.removeAliased(origin);
    if (!isGone)
      this.waiting.push(isSame && equal(shown, asked) ? { ...target, next: old } : target);
  }

  /** A key of a section may stand outside it in the file, under an alias. */
  private removeAliased({ children }: Origin): void {
    for (const child of children) {
      for (const cell of child.cells)
        if (cell.layer === this.job.file) this.edit.remove(pathTo(cell));
      if (isMapping(child.input)) this.removeAliased(child);
    }
  }

  private patchKeys(target: Target): void {
    const { shape, origin, path } = target;
    const { reserved, unknownKeys } = this.job.rules;
    const oldShape = origin.setting?.shape;
    const isOtherBranch = oldShape !== undefined && oldShape.core !== shape.core;
    // A bad value that was passed over is in the file, and in neither value.
    const unseen = this.insistence.pinned.touches(path) ? [...shape.fields.keys()] : [];
    for (const key of new Set([
      ...Object.keys(target.next as Mapping),
      ...Object.keys(target.old as Mapping),
      ...unseen,
    ])) {
      if (path.length === 0 && reserved.includes(key)) continue;
      const isGone = getOwn(target.next, key) === undefined;
      const field = partOf(shape, key) ?? (isGone ? oldShape?.child(key) : undefined);
      const child = this.writer.childOf(target, key, key, field ?? ANYTHING);
      if (field) {
        if (child.old === undefined && !isGone && !shape.fields.has(key))
          this.writer.noteKey(child.path);
        const isUnset = (child.origin.top?.layer.source ?? 'default') === 'default';
        if (!(isOtherBranch && isUnset && this.writer.isDefault(child))) this.patch(child);
      } else if (isGone || this.isUnchanged(child)) continue;
      else if (shape.conversion) this.writer.refusals.push({ path: child.path, why: ONE_WAY });
      else if (shape.strict || unknownKeys === 'error')
        this.writer.reject(child.path, `unknown key "${formatPath(child.path)}"`);
    }
  }

  /** For each new item, the index of the old one that it is. Other layers' items are where they were. */
  private align(
    { shape, old, next, shown, asked }: Lists,
    { start, end }: OwnItems,
    seen: Alignment,
  ): Alignment {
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
    return own.map((_, index) => alignment[index]);
  }

  private patchItems(given: Target): void {
    const [old, next, shown, asked] = [given.old, given.next, given.shown, given.asked].map(
      (list) => (Array.isArray(list) || list instanceof Set ? [...list] : []),
    ) as [unknown[], unknown[], unknown[], unknown[]];
    const target = { ...given, old, next, shown, asked };
    const { shape, filePath, origin } = target;
    const { start, end } = ownItemsIn(origin, this.job.file) ?? { start: 0, end: old.length };
    const placeOf = (index: number): number =>
      Number(origin.child(index).cells.find(({ layer }) => layer === this.job.file)?.key ?? index);
    const items = this.edit.nodeAt(filePath)?.value;
    let free = Array.isArray(items) ? items.length : 0;
    const seen = Array.isArray(given.asked)
      ? this.job.twins?.alignmentOf(given.asked, pathTo(origin))
      : undefined;
    const alignment = this.align(target, { start, end }, seen ?? []).map((from) =>
      from === undefined ? from : start + from,
    );
    const order = alignment.map((from, index) => {
      const field = partOf(shape, start + index);
      const child = this.writer.childOf(target, start + index, from ?? -1, field ?? ANYTHING);
      const item = { ...child, next: child.next ?? null, encoded: child.encoded || !field };
      if (from === undefined) this.waiting.push({ ...item, filePath: [...filePath, free] });
      else this.patch(item);
      return from === undefined ? free++ : placeOf(from);
    });
    if (order.length === end - start && alignment.every((from, index) => from === start + index))
      return;
    const kept = new Set(alignment);
    for (const [index, item] of old.entries()) {
      const { cells } = origin.child(index);
      if (index >= start && index < end && !kept.has(index))
        this.provenance.vacate(origin.child(index), item, true);
      // An item that a lower layer lists too is the file's all the same.
      if (index >= start || !cells.some(({ layer }) => layer === this.job.file)) continue;
      const after = order.findIndex((place) => place > placeOf(index));
      order.splice(after < 0 ? order.length : after, 0, placeOf(index));
    }
    this.changed.push(target.path);
    this.edit.arrange(filePath, order);
  }
}

/** Changes a file in just those keys where a value differs from the one that was read, and in those insisted on. */
export function patchFile(job: Job, target: Target, insistence: Insistence): Patch {
  return new Patcher(job, insistence).run(target);
}

/** Whether a value is or holds an instance that `clone` shares, and whose private state `equal` cannot see. */
function holdsInstance(value: unknown): boolean {
  if (
    typeof value !== 'object' ||
    value === null ||
    value instanceof Date ||
    value instanceof RegExp
  )
    return false;
  if (value instanceof Set || value instanceof Map) return [...value].some(holdsInstance);
  return !isContainer(value) || Object.values(value).some(holdsInstance);
}
