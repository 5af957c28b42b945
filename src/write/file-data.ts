import {
  describeValue,
  isContainer,
  isMapping,
  isScalar,
  leavesIn,
  type Mapping,
  setOwn,
} from '../base/data.js';
import { equal } from '../base/equality.js';
import { formatPath, type Path } from '../base/key-path.js';
import type { EditNode } from '../edit/edit-node.js';
import type { Finding } from '../layers/setting.js';
import { escapeText } from '../layers/sources/references.js';
import { accepts } from '../schema/accepts.js';
import { describeShape } from '../schema/describe.js';
import { branchFor, encode, Unencodable } from '../schema/encode.js';
import { partOf } from '../schema/navigate.js';
import { ANYTHING, hasSecrets } from '../schema/shape.js';
import type { Borrowed } from './borrowed.js';
import type { FileChange } from './changes.js';
import { BorrowedValues, RemovedEntries } from './moves.js';
import { localForm, spell } from './spell.js';
import {
  type Destination,
  type Exceptions,
  isDefault,
  type KeyNote,
  ONE_WAY,
  type Target,
  Typed,
} from './target.js';

/** Makes the file's data for values that are new to their place, and keeps account of those that have none. */
export class FileData {
  /** The values that the schema does not take, and those that may be valid and cannot be written. */
  readonly findings: Finding[] = [];
  readonly refusals: KeyNote[] = [];
  private readonly removed: RemovedEntries;
  private readonly borrowed: BorrowedValues;
  /** The keys and values that are written in clear. */
  private readonly texts: { path: Path; text: string }[] = [];

  constructor(
    private readonly to: Destination,
    private readonly exceptions: Exceptions,
    tree: EditNode,
    changes: readonly FileChange[],
  ) {
    this.removed = new RemovedEntries(to, tree, changes);
    this.borrowed = new BorrowedValues(to, tree, changes);
  }

  reject(path: Path, message: string): void {
    this.findings.push({ severity: 'error', path, message, cell: undefined, points: 'value' });
  }

  /** The target's value in the form that the file has, or `undefined` if it has none. */
  dataFor(target: Target): unknown {
    const { next, path } = target;
    if (next instanceof Typed) return next.isRaw ? next.input : this.spell(target, next.input);
    const moved = this.exceptions.forced.touches(path) ? undefined : this.removed.take(target);
    if (moved) return moved;
    const found = this.borrowed.find(target);
    if (found) return found.data ?? this.refuseCopy(path, found.borrowed);
    const shape = branchFor(target.shape, next);
    const isInput = target.encoded || (!shape.conversion && accepts(shape, next));
    const value = next instanceof Set && shape.kind === 'list' ? [...next] : next;
    if (!isInput) {
      const input = this.encode(target);
      return input === undefined
        ? undefined
        : this.dataFor({ ...target, next: input, encoded: true });
    }
    if (isContainer(value)) return this.partsOf({ ...target, shape, next: value, isNested: true });
    if (/string|number|bigint/.test(typeof value) && shape.kind !== 'choice')
      this.texts.push({ path, text: String(value) });
    if (isScalar(value)) return this.spell({ ...target, shape }, value);
    this.refusals.push({
      path,
      why: `it is ${describeValue(value)}, which a config file cannot hold`,
    });
    return undefined;
  }

  private spell({ shape, root, path, filePath, isVerbatim }: Target, input: unknown): unknown {
    const { spelling, definition, file } = this.to;
    const hasNoForm = (leaf: unknown): boolean =>
      typeof leaf === 'string' && escapeText(leaf, definition, file) === undefined;
    if (leavesIn(input).some(hasNoForm))
      this.refusals.push({
        path,
        why: 'it would be read as a reference. If that is meant, set it with raw',
      });
    const old = this.to.dataAt(filePath);
    const local = input instanceof Date && localForm(input, old);
    if (local) return spelling.date(local);
    // TOML's dates and times stay such. Text is read from one as it is spelled, which is to the second.
    if (
      old instanceof Date &&
      typeof input === 'string' &&
      /^(?:\d{4}-\d\d-\d\d|(?:.{10}T)?\d\d:\d\d:\d\d(?:Z|[-+]\d\d:\d\d)?)$/.test(input)
    ) {
      const date = spelling.date(input);
      if (isScalar(date)) return date;
    }
    return spell(shape, input, root, isVerbatim ? { ...spelling, keyCase: undefined } : spelling);
  }

  private partsOf(target: Target): unknown {
    const { shape, next, encoded } = target;

    if (Array.isArray(next)) {
      return Array.from(next, (item: unknown, index) => {
        const field = partOf(shape, index);
        const child = this.to.inside(target, index, -1, field ?? ANYTHING);
        // The schema will refuse an item past the end of a tuple, and say why.
        return this.dataFor({ ...child, next: item ?? null, encoded: encoded || !field }) ?? null;
      });
    }
    const data: Mapping = {};
    for (const [key, value] of Object.entries(next as Mapping)) {
      const field =
        this.to.shapeIn(target, key, this.exceptions) ?? (encoded ? ANYTHING : undefined);
      if (!field || value === undefined) continue;
      const child = this.to.inside(target, key, key, field);
      const isField = shape.fields.has(key);
      if (!isField) this.texts.push({ path: target.path, text: key });
      if (isField && !shape.fallback && isDefault(child, this.exceptions)) continue;
      const each = this.to.isImpliedNull(child) ? undefined : this.dataFor(child);
      const isImplied =
        isField &&
        field.kind === 'object' &&
        !field.optional &&
        !field.nullable &&
        isMapping(each) &&
        equal(each, {});
      if (each !== undefined && !isImplied) setOwn(data, child.filePath.at(-1) as string, each);
    }
    return data;
  }

  private encode({ shape, next, path, old, origin }: Target): unknown {
    try {
      return encode(shape, next, path);
    } catch (error) {
      if (!(error instanceof Unencodable)) throw error;
      // A schema that does not tell of its transform shows it by an output that it would not take.
      const isOutput =
        old !== undefined && typeof old === typeof next && !error.issue && !accepts(shape, old);
      const isSecret = origin.isSecret || hasSecrets(shape);

      const found = isSecret ? 'a secret value' : describeValue(error.value);
      if (error.why === 'one-way' || isOutput)
        this.refusals.push({ path: error.path, why: ONE_WAY });
      else if (error.issue && !isSecret)
        this.reject(error.path, `${found} cannot be written: ${error.issue.message}`);
      else this.reject(error.path, `expected ${describeShape(error.shape)}, found ${found}`);
      return undefined;
    }
  }

  private refuseCopy(path: Path, { source, path: from }: Borrowed): undefined {
    const why = `that would copy into the file the value that ${formatPath(from)} has from ${source}. Change it there, or leave that value out`;
    this.refusals.push({ path, why });
    return undefined;
  }

  /** Notes a key that is new to the file. Unless the schema declares it, it is the app's text. */
  noteKey({ path, origin }: Target): void {
    const key = path.at(-1);
    if (typeof key === 'string' && !origin.parent?.setting?.shape.fields.has(key))
      this.texts.push({ path: path.slice(0, -1), text: key });
  }

  /** Refuses the texts so far that hold a borrowed secret. */
  guardSecrets(): void {
    const [borrowed, holder] = this.borrowed.findSecret(this.texts) ?? [];
    if (borrowed && holder) this.refuseCopy(holder.path, borrowed);
  }
}
