import {
  describeValue,
  getOwn,
  isContainer,
  isMapping,
  type Mapping,
  setOwn,
} from '../base/data.js';
import { equal } from '../base/equality.js';
import { formatPath, type Key, type Path, pathTo } from '../base/key-path.js';

import { rootOf } from '../layers/prepare.js';
import type { Finding } from '../layers/setting.js';
import { accepts } from '../schema/accepts.js';
import { defaultInput } from '../schema/defaults.js';
import { describeShape } from '../schema/describe.js';
import { branchFor, encode, tryEncode, Unencodable } from '../schema/encode.js';
import { ANYTHING, hasSecrets, type Shape } from '../schema/shape.js';
import type { FileEdit } from './file-edit.js';
import type { Loan } from './loans.js';
import type { Provenance } from './provenance.js';
import { keyInFile, localForm, type Spelling, spell } from './spell.js';
import { type Insistence, insistsOn, partOf, type Target, Typed } from './target.js';

/** Why a key with a transform cannot be written. */
export const ONE_WAY = 'its schema has a one-way transform. Use z.codec, which has a way back';

/** A key that cannot be written, though its value may be valid. */
export interface Refusal {
  path: Path;
  why: string;
}

function isScalar(value: unknown): boolean {
  if (value instanceof Date) return !Number.isNaN(value.getTime());
  return value === null || !['object', 'function', 'symbol'].includes(typeof value);
}

/** Makes the file's data for values that are new to their place, and keeps account of those that have none. */
export class ValueWriter {
  readonly findings: Finding[] = [];
  readonly refusals: Refusal[] = [];
  private readonly texts: { path: Path; text: string }[] = [];

  constructor(
    private readonly edit: FileEdit,
    private readonly spelling: Spelling,
    private readonly provenance: Provenance,
    private readonly insistence: Insistence,
  ) {}

  reject(path: Path, message: string): void {
    this.findings.push({ severity: 'error', path, message, cell: undefined, points: 'value' });
  }

  /** The target for a key or item of another, which had it under `oldKey`. */
  childOf(target: Target, key: Key, oldKey: Key, shape: Shape): Target {
    const origin = target.origin.child(oldKey);
    const own = target.isNested
      ? undefined
      : origin.cells.findLast(({ layer }) => layer === this.edit.file);
    const isVerbatim = target.isVerbatim || target.shape.opaque;
    const name =
      typeof oldKey === 'string' && !isVerbatim
        ? keyInFile(target.shape, oldKey, this.spelling)
        : oldKey;
    return {
      ...target,
      path: [...target.path, key],
      filePath: own ? pathTo(own) : [...target.filePath, name],
      shape,
      origin,
      root: rootOf(shape, target.root),
      old: getOwn(target.old, oldKey),
      // An instance is shared with the draft, so what was shown in it is no longer known.
      shown: getOwn(isContainer(target.shown ?? []) ? target.shown : target.old, oldKey),
      next: getOwn(target.next, key),
      asked: getOwn(target.asked, key),
      isVerbatim,
    };
  }

  /** Whether a field can be left out, since it has this value by default. */
  isDefault({ shape, next, encoded, path }: Target): boolean {
    if (!shape.fallback || shape.values.length === 1 || insistsOn(this.insistence, path))
      return false;
    return equal(encoded ? next : tryEncode(shape, next), defaultInput(shape));
  }

  /** The target's value in the form that the file has, or `undefined` if it has none. */
  dataFor(target: Target): unknown {
    const { next, path } = target;
    if (next instanceof Typed) return this.spell(target, next.input);
    const moved = this.insistence.forced.touches(path)
      ? undefined
      : this.provenance.removed.find(target);
    if (moved) return moved;
    const lent = this.provenance.findLoan(target);
    if (lent) return 'data' in lent ? lent.data : this.refuseLoan(path, lent.loan);
    const shape = branchFor(target.shape, next);
    const isOpen = target.encoded || (!shape.conversion && accepts(shape, next));
    const value = next instanceof Set && shape.kind === 'list' ? [...next] : next;
    if (!isOpen) {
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

  private spell({ shape, root, filePath, isVerbatim }: Target, input: unknown): unknown {
    const old = this.edit.nodeAt(filePath)?.value;
    const local = input instanceof Date && localForm(input, old);
    if (local) return this.spelling.date(local);
    // TOML's dates and times stay such. Text is read from one as it is spelled, which is to the second.
    if (
      old instanceof Date &&
      typeof input === 'string' &&
      /^(?:\d{4}-\d\d-\d\d|(?:.{10}T)?\d\d:\d\d:\d\d(?:Z|[-+]\d\d:\d\d)?)$/.test(input)
    ) {
      const date = this.spelling.date(input);
      if (isScalar(date)) return date;
    }
    return spell(
      shape,
      input,
      root,
      isVerbatim ? { ...this.spelling, keyCase: undefined } : this.spelling,
    );
  }

  private partsOf(target: Target): unknown {
    const { shape, next, encoded } = target;

    if (Array.isArray(next)) {
      return Array.from(next, (item: unknown, index) => {
        const field = partOf(shape, index);
        const child = this.childOf(target, index, -1, field ?? ANYTHING);
        // The schema will refuse an item past the end of a tuple, and say why.
        return this.dataFor({ ...child, next: item ?? null, encoded: encoded || !field }) ?? null;
      });
    }
    const data: Mapping = {};
    for (const [key, value] of Object.entries(next as Mapping)) {
      const field = partOf(shape, key) ?? (encoded ? ANYTHING : undefined);
      if (!field || value === undefined) continue;
      const child = this.childOf(target, key, key, field);
      const isField = shape.fields.has(key);
      if (!isField) this.texts.push({ path: target.path, text: key });
      if (isField && !shape.fallback && this.isDefault(child)) continue;
      const each = this.isImpliedNull(child) ? undefined : this.dataFor(child);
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

  /** Where a format has no null, a key whose default is null gets it by being absent. */
  isImpliedNull({ next, shape }: Target): boolean {
    return next === null && !this.spelling.hasNull && shape.fallback?.value() === null;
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

  private refuseLoan(path: Path, { lender, path: from }: Loan): undefined {
    const why = `that would copy into the file the value that ${formatPath(from)} has from ${lender}. Change it there, or leave that value out`;
    this.refusals.push({ path, why });
    return undefined;
  }

  /** Notes a name that is new to the file. */
  noteKey(path: Path): void {
    this.texts.push({ path: path.slice(0, -1), text: String(path.at(-1)) });
  }

  /** Refuses the texts so far that hold a borrowed secret. */
  guardSecrets(): void {
    const [loan, holder] = this.provenance.findSecret(this.texts) ?? [];
    if (loan && holder) this.refuseLoan(holder.path, loan);
  }
}
