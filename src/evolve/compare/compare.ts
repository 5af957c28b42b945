import { describeValue } from '../../base/data.js';
import { equal } from '../../base/equality.js';
import { formatPath, type Key, type Pattern, parsePath, WILDCARD } from '../../base/key-path.js';
import { shapeOfJson } from '../../schema/json-schema/json-shape.js';
import { withoutSecrets } from '../../schema/secret-values.js';
import type { Shape } from '../../schema/shape.js';
import {
  allows,
  branchesFor,
  formsOf,
  inWords,
  itemsLike,
  mayClash,
  namedKeys,
  othersIn,
  requires,
  sameKinds,
  sectionOf,
  takesType,
  typeOf,
} from '../snapshots/forms.js';
import { hasUnsaidBounds } from '../snapshots/old-snapshots.js';
import { narrowings } from './narrowings.js';

/** A key's path in the newer schema, and the one that it had in the older. */
export interface KeyPaths {
  path: Pattern;
  origin: Pattern;
}

/** A key that only one of two schemas has. */
export interface Unpaired extends KeyPaths {
  shape: Shape;
  required: boolean;
  /** Another branch of the same union has a key of this name, so a step cannot treat all alike. */
  shared?: boolean;
  /** The path still holds something, of another kind. */
  replaced?: boolean;
  /** The outermost section around it that only one schema has. */
  within?: Unpaired;
}

/** A value that both schemas have, with its shape in each. */
export interface Matched extends KeyPaths {
  old: Shape;
  now: Shape;
}

type Alteration = { reason: string } & (
  | { kind: 'notice' | 'listed' | 'narrowed' }
  | { kind: 'required'; to: Shape }
  | { kind: 'type'; from: Shape; to: Shape; optional: boolean }
  | { kind: 'member'; value: unknown; choices: unknown[] }
  | { kind: 'alias'; alias: string }
);

/** A key that both schemas have, with something else in it. A notice is of a change that makes no file invalid. */
export type Changed = KeyPaths & Alteration;

/** What a comparison has found. */
export class Differences {
  readonly removed: Unpaired[] = [];
  readonly added: Unpaired[] = [];
  readonly changed: Changed[] = [];
  readonly matched: Matched[] = [];
  /** Where a part turns up again inside itself, with the path of the outer one. */
  readonly recurring: (KeyPaths & { outer: Pattern })[] = [];

  /** How much of it a file can notice. */
  get faults(): number {
    const breaks = this.changed.filter(({ kind }) => kind !== 'notice');
    return this.removed.length + breaks.length + this.added.filter((each) => each.required).length;
  }

  /** How many defaults and descriptions differ. Two branches of a union may differ in nothing else. */
  get remarks(): number {
    const reworded = this.matched.filter(
      ({ old, now }) => old.meta.description !== now.meta.description,
    );
    return reworded.length + this.changed.filter(({ kind }) => kind === 'notice').length;
  }
}

/** Parts that refer to each other are reached in more ways than can be walked. */
const MOST_VISITS = 200;

/** The paths of a key in a mapping or list. */
export function inside({ path, origin }: KeyPaths, key: Key | typeof WILDCARD): KeyPaths {
  return { path: [...path, key], origin: [...origin, key] };
}

/** A shape's aliases, as dotted paths. */
export function aliasesOf({ meta }: Shape): string[] {
  return meta.aliases?.map((alias) => formatPath(parsePath(alias))) ?? [];
}

/** The fixed values that tell one branch of a union from the others. */
function tagsOf({ fields }: Shape): [string, unknown][] {
  return [...fields].flatMap(([key, { values }]): [string, unknown][] =>
    values.length === 1 && values[0] !== null ? [[key, values[0]]] : [],
  );
}

/** Collects how a schema differs from an older one, key by key. */
export class SchemaComparison {
  found: Differences = new Differences();
  private readonly open: { old: object; now: object; path: Pattern }[] = [];
  private readonly visits = new Map<object, Map<object, number>>();

  /** One that is `backwards` only serves to tell whether a part has grown. */
  constructor(private readonly backwards = false) {}

  private note(at: KeyPaths, alteration: Alteration): void {
    this.found.changed.push({ path: at.path, origin: at.origin, ...alteration });
  }

  private narrowed(at: KeyPaths, reason: string): void {
    this.note(at, { kind: 'narrowed', reason });
  }

  /** Compares two shapes of one value. It is `required` unless the newer schema can do without it. */
  compare(old: Shape, now: Shape, at: KeyPaths, required = true): void {
    this.found.matched.push({ path: at.path, origin: at.origin, old, now });
    this.compareNotes(old, now, at, required);
    const outer = this.open.find((each) => each.old === old.core && each.now === now.core);
    if (outer) this.found.recurring.push({ ...at, outer: outer.path });
    const visits = this.visits.get(old.core) ?? new Map<object, number>();
    const count = (visits.get(now.core) ?? 0) + 1;
    this.visits.set(old.core, visits.set(now.core, count));
    if (outer || count > MOST_VISITS || (old.field && old.field.kind === now.field?.kind)) return;
    this.open.push({ old: old.core, now: now.core, path: at.path });
    if (sameKinds(old, now)) this.compareForms(old, now, at);
    else this.compareKinds(old, now, at, required);
    this.open.pop();
  }

  private compareNotes(old: Shape, now: Shape, at: KeyPaths, required: boolean): void {
    const [was, is] = [old, now].map(({ fallback }) =>
      withoutSecrets(old, withoutSecrets(now, fallback?.value())),
    );
    if (was !== undefined && !equal(was, is) && !required) {
      const reason = `its default was ${JSON.stringify(was)} and is ${is === undefined ? 'gone' : `now ${JSON.stringify(is)}`}`;
      this.note(at, { kind: 'notice', reason });
    }
    for (const alias of aliasesOf(old)) {
      if (!aliasesOf(now).includes(alias) && alias !== at.path.at(-1))
        this.note(at, { kind: 'alias', alias, reason: `it is no longer read from "${alias}"` });
    }
    // A null where none is allowed counts as absent.
    if (old.nullable && !now.nullable && (required || (now.fallback && old.kind !== 'any')))
      this.narrowed(at, 'it may no longer be null');
  }

  private compareKinds(old: Shape, now: Shape, at: KeyPaths, required: boolean): void {
    const items = itemsLike(old, now);
    if (items) {
      this.note(at, { kind: 'listed', reason: 'it is now a list' });
      this.compare(old, items, { ...at, path: [...at.path, WILDCARD] }, !old.nullable);
    } else if (!sectionOf(old) !== !sectionOf(now)) {
      this.found.removed.push({ ...at, shape: old, required, replaced: true });
      this.found.added.push({ ...at, shape: now, required, replaced: true });
    } else this.note(at, otherType(old, now, required));
  }

  private compareForms(old: Shape, now: Shape, at: KeyPaths): void {
    const [before, after] = [formsOf(old), formsOf(now)];
    if (!this.backwards && mayClash(now)) {
      const growth = new SchemaComparison(true);
      growth.compare(now, old, at);
      if (!old.exclusive || growth.found.faults > 0)
        this.narrowed(at, 'a value may now fit two of its branches, and must fit only one');
    }
    if (after.open.some(({ kind }) => kind === 'any')) return;
    const hasBooleans = before.open.some(({ kind }) => kind === 'boolean');
    for (const value of [...before.listed, ...(hasBooleans ? [true, false] : [])]) {
      if (allows(now, value)) continue;
      const reason = `${describeValue(value)} is no longer allowed`;
      if (branchesFor(now, value).length > 0) this.narrowed(at, reason);
      else this.note(at, { kind: 'member', value, choices: after.listed, reason });
    }
    for (const branch of before.open) {
      if (branch.kind === 'boolean') continue;
      const fitting = after.open.filter((each) => takesType(typeOf(each), typeOf(branch)));
      const likes = before.open.filter((each) => typeOf(each) === typeOf(branch));
      if (fitting.length === 0)
        this.narrowed(at, `it must now be one of ${after.listed.map(describeValue).join(', ')}`);
      else if (typeOf(branch) === 'object') this.matchMapping(branch, likes, fitting, at);
      else this.keepBest(fitting, (match) => this.compareValues(branch, match, at));
    }
  }

  /** Compares with each candidate, and keeps the findings of the first that has the fewest. */
  private keepBest(candidates: readonly Shape[], attempt: (match: Shape) => void): void {
    const all = this.found;
    let best: Differences | undefined;
    for (const candidate of candidates) {
      this.found = new Differences();
      attempt(candidate);
      const { faults, remarks } = this.found;
      if (!best || (faults - best.faults || remarks - best.remarks) < 0) best = this.found;
      if (faults + remarks === 0) break;
    }
    this.found = all;
    for (const name of ['removed', 'added', 'changed', 'matched', 'recurring'] as const)
      for (const each of best?.[name] ?? []) (all[name] as unknown[]).push(each);
  }

  private compareValues(old: Shape, now: Shape, at: KeyPaths): void {
    if (hasUnsaidBounds(old)) return;
    for (const reason of narrowings(old, now)) this.narrowed(at, reason);
    const { maxItems = Infinity } = old.bounds;
    const fixed = Math.min(Math.max(old.items.length, now.items.length), maxItems);
    for (let index = 0; index < fixed; index++) {
      const [was, is] = [old.child(index), now.child(index)];
      if (was && is) this.compare(was, is, inside(at, index));
    }
    if (old.rest && now.rest && maxItems > fixed)
      this.compare(old.rest, now.rest, inside(at, WILDCARD));
  }

  private matchMapping(old: Shape, likes: readonly Shape[], fitting: Shape[], at: KeyPaths): void {
    const tags = likes.length === 1 && fitting.length === 1 ? [] : tagsOf(old);
    const agrees = ({ fields }: Shape): boolean =>
      tags.every(([key, value]) => !fields.has(key) || allows(fields.get(key) as Shape, value));
    const overlap = ({ fields }: Shape): number =>
      [...fields.keys()].filter((key) => old.fields.has(key)).length / (fields.size || 1);
    const candidates = fitting.filter(agrees).sort((a, b) => overlap(b) - overlap(a));
    const named = tags.map(([key, value]) => `${key} ${describeValue(value)}`).join(', ');
    if (candidates.length === 0) this.narrowed(at, `it no longer has the branch with ${named}`);
    this.keepBest(candidates, (now) => {
      this.compareNamed(old, now, fitting, at);
      this.compareOthers(old, now, at);
    });
  }

  private compareNamed(old: Shape, now: Shape, branches: readonly Shape[], at: KeyPaths): void {
    const [before, after] = [namedKeys(old), namedKeys(now)];
    for (const [key, shape] of before) {
      const match = after.get(key) ?? entryFor(now, key);
      if (match)
        this.compareKey(shape, match, inside(at, key), requires(old, key), requires(now, key));
      else {
        const shared = branches.some(({ fields }) => fields.has(key));
        this.found.removed.push({
          ...inside(at, key),
          shape,
          required: requires(old, key),
          shared,
        });
      }
    }
    for (const [key, shape] of after) {
      if (before.has(key)) continue;
      const entry = entryFor(old, key);
      if (entry) this.compareKey(entry, shape, inside(at, key), false, requires(now, key));
      else this.found.added.push({ ...inside(at, key), shape, required: requires(now, key) });
    }
  }

  /** `compare` for a key of a mapping, which may have become required. */
  compareKey(old: Shape, now: Shape, at: KeyPaths, wasRequired: boolean, required: boolean): void {
    this.compare(old, now, at, required);
    // A section that is required only for a new key in it is mended by giving that key.
    const [before, after] = [sectionOf(old), sectionOf(now)];
    const isForNewKeys =
      after &&
      ![...after.fields.keys()].some(
        (key) => requires(after, key) && before && requires(before, key),
      );
    if (required && !wasRequired && !isForNewKeys)
      this.note(at, { kind: 'required', to: now, reason: 'it is now required' });
  }

  private compareOthers(old: Shape, now: Shape, at: KeyPaths): void {
    const [before, after] = [othersIn(old), othersIn(now)];
    for (const { pattern, shape } of old.keyed) {
      const match =
        now.keyed.find((each) => each.pattern?.source === pattern?.source)?.shape ?? after;
      if (match) this.compare(shape, match, inside(at, WILDCARD));
      else this.narrowed(at, `it no longer takes keys that match ${pattern?.source}`);
    }
    if (before && after) this.compare(before, after, inside(at, WILDCARD));
    else if (before) this.narrowed(at, 'it no longer takes keys of any name');
    if (!before || !after || !now.keys) return;
    const names = new SchemaComparison();
    names.compare(old.keys ?? ANY_TEXT, now.keys, at);
    for (const { reason } of names.found.changed)
      this.narrowed(at, `for each of its keys, ${reason}`);
  }
}

const ANY_TEXT = shapeOfJson({ type: 'string' });

/** The shape that a mapping has for a key which it does not name. What a loose object lets pass is no setting. */
function entryFor(mapping: Shape, key: string): Shape | undefined {
  const { kind, keys } = mapping;
  const entry = keys && !allows(keys, key) ? undefined : mapping.child(key);
  return kind === 'object' && entry?.kind === 'any' ? undefined : entry;
}

/** The change of a value to another type. */
export function otherType(old: Shape, now: Shape, required: boolean): Alteration {
  const reason = `it was ${inWords(old)} and is now ${inWords(now)}`;
  return { kind: 'type', from: old, to: now, optional: !required, reason };
}
