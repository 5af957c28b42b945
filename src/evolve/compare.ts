import { describeValue, equal } from '../base/data.js';
import { type Pattern, WILDCARD } from '../base/key-path.js';
import type { Keywords, Spec } from './spec.js';

/** A key that only one of two schemas has. */
export interface Loose {
  path: Pattern;
  spec: Spec;
  required: boolean;
  /** Another branch of the same union has a key of this name, so a step cannot treat all alike. */
  shared?: boolean;
  /** The path still holds something, of another kind. */
  replaced?: boolean;
}

/** A key that both schemas have, with something else in it. */
export type Changed = { path: Pattern; reason: string } & (
  | { kind: 'default' | 'listed' | 'narrowed' | 'required' }
  | { kind: 'type'; to: Spec; optional: boolean }
  | { kind: 'member'; value: unknown; choices: unknown[] }
  | { kind: 'alias'; alias: string }
);

const LOWER = ['minimum', 'exclusiveMinimum', 'minLength', 'minItems'] as const;
const UPPER = ['maximum', 'exclusiveMaximum', 'maxLength', 'maxItems'] as const;

/** Whether a bound lets through all that the old schema did. */
function isKept(
  old: Keywords,
  name: (typeof LOWER | typeof UPPER)[number],
  bound: number,
  sign: 1 | -1,
): boolean {
  const sizes = old.enum?.map((value) =>
    typeof value === 'string' ? value.length : Number(value),
  );
  const strict = name.startsWith('exclusive');
  const passes = (value: number | undefined, orEqual: boolean): boolean =>
    value !== undefined && (value * sign > bound * sign || (orEqual && value === bound));
  if (sizes) return sizes.every((size) => passes(size, !strict));
  if (!/imum$/.test(name)) return passes(old[name] ?? (sign > 0 ? 0 : undefined), true);
  const [inclusive, exclusive] =
    sign > 0 ? [old.minimum, old.exclusiveMinimum] : [old.maximum, old.exclusiveMaximum];
  return (
    passes(inclusive, !strict) ||
    passes(exclusive === undefined || old.type !== 'integer' ? exclusive : exclusive + sign, true)
  );
}

function narrowings(old: Keywords, now: Keywords): string[] {
  const bounds = [
    ...LOWER.map((name) => [name, 1] as const),
    ...UPPER.map((name) => [name, -1] as const),
  ];
  const reasons = bounds.flatMap(([name, sign]) =>
    now[name] === undefined || isKept(old, name, now[name], sign)
      ? []
      : [`its ${name} is now ${now[name]}`],
  );
  const { format, pattern, multipleOf } = now;
  // The pattern of a named format is zod's, and changes with zod's releases.
  const sameText = format
    ? format === old.format && (!/_with|includes/.test(format) || pattern === old.pattern)
    : pattern === old.pattern;
  const allMatch = pattern && old.enum?.every((value) => new RegExp(pattern).test(String(value)));
  if ((format || pattern) && !sameText && !allMatch)
    reasons.push(
      format && !/_with|includes/.test(format)
        ? `it must now be in the ${format} format`
        : `it must now match ${pattern}`,
    );
  if (multipleOf && (old.multipleOf ?? Number.NaN) % multipleOf !== 0)
    reasons.push(`it must now be a multiple of ${multipleOf}`);
  if (now.enum && !old.enum)
    reasons.push(`it must now be one of ${now.enum.map(describeValue).join(', ')}`);
  return reasons;
}

function takesType(now: Spec, old: Spec): boolean {
  return (
    now.type === undefined ||
    now.type === old.type ||
    (now.type === 'number' && old.type === 'integer') ||
    (old.keywords.enum !== undefined && old.type === undefined)
  );
}

/** Whether every kind of value that `old` takes has its like in `now`. */
export function sameKinds(old: Spec, now: Spec): boolean {
  // A number of seconds is a valid duration too, but of milliseconds.
  if (old.keywords['x-field'] !== now.keywords['x-field'] && now.keywords['x-field']) return false;
  return old.branches.every(
    (branch) => branch.type === 'null' || now.branches.some((each) => takesType(each, branch)),
  );
}

/** Whether `now` is a list of what `old` was. */
export function isListOf(old: Spec, now: Spec): boolean {
  return (
    now.branches.some((each) => each.type === 'array' && each.rest && sameKinds(old, each.rest)) &&
    old.branches.every(({ type }) => type !== 'array')
  );
}

/** The fixed values that tell one branch of a union from the others. */
function tagsOf(branch: Spec): [string, unknown][] {
  return [...branch.properties].flatMap(([key, spec]): [string, unknown][] =>
    spec.branches.length === 1 && spec.branches[0]?.keywords.enum?.length === 1
      ? [[key, spec.branches[0].keywords.enum[0]]]
      : [],
  );
}

/** Collects how a schema differs from an older one, key by key. */
export class Comparison {
  readonly removed: Loose[] = [];
  readonly added: Loose[] = [];
  readonly changed: Changed[] = [];
  private readonly open: [unknown, unknown][] = [];

  compare(old: Spec, now: Spec, path: Pattern, required = true): void {
    if (this.open.some(([a, b]) => a === old.identity && b === now.identity)) return;
    this.open.push([old.identity, now.identity]);
    const [was, is] = [old.keywords.default, now.keywords.default];
    if (was !== undefined && !equal(was, is) && !required)
      this.changed.push({
        kind: 'default',
        path,
        reason: `its default was ${JSON.stringify(was)} and is ${is === undefined ? 'gone' : `now ${JSON.stringify(is)}`}`,
      });
    for (const alias of old.keywords['x-aliases'] ?? []) {
      if (!now.keywords['x-aliases']?.includes(alias) && alias !== path.at(-1))
        this.changed.push({
          kind: 'alias',
          path,
          alias,
          reason: `it is no longer read from "${alias}"`,
        });
    }
    if (sameKinds(old, now))
      for (const branch of old.branches) this.branch(branch, old, now, path, required);
    else if (isListOf(old, now)) {
      this.changed.push({ kind: 'listed', path, reason: 'it is now a list' });
      this.compare(old, now.branches.find(({ type }) => type === 'array')?.rest as Spec, [
        ...path,
        WILDCARD,
      ]);
    } else if (old.properties.size > 0 !== now.properties.size > 0) {
      this.removed.push({ path, spec: old, required, replaced: true });
      this.added.push({ path, spec: now, required, replaced: true });
    } else
      this.changed.push({
        kind: 'type',
        path,
        to: now,
        optional: !required,
        reason: `it was ${old.name} and is now ${now.name}`,
      });
    this.open.pop();
  }

  private branch(branch: Spec, old: Spec, now: Spec, path: Pattern, required: boolean): void {
    const fitting = now.branches.filter((each) => takesType(each, branch));
    // A null where none is allowed counts as absent.
    if (fitting.length === 0 && required)
      this.changed.push({ kind: 'narrowed', path, reason: 'it may no longer be null' });
    if (
      fitting.length === 0 ||
      fitting.some(({ type, keywords }) => type === undefined && !keywords.enum)
    )
      return;
    if (branch.type === 'object') this.mappingBranch(branch, old, fitting, path);
    else this.valueBranch(branch, fitting, path);
  }

  private valueBranch(branch: Spec, fitting: Spec[], path: Pattern): void {
    const choices = fitting.flatMap(({ keywords }) => keywords.enum ?? []);
    const open = fitting.filter(({ keywords }) => !keywords.enum);
    const lost = branch.keywords.enum?.filter((value) => !choices.includes(value));
    if (lost && open.length === 0) {
      for (const value of lost)
        this.changed.push({
          kind: 'member',
          path,
          value,
          choices,
          reason: `${describeValue(value)} is no longer allowed`,
        });
      return;
    }
    const trials = (open.length > 0 ? open : fitting).map((each) => ({
      each,
      reasons: lost?.length === 0 ? [] : narrowings(branch.keywords, each.keywords),
    }));
    const { each: match, reasons } = trials.sort(
      (a, b) => a.reasons.length - b.reasons.length,
    )[0] as (typeof trials)[number];
    for (const reason of reasons) this.changed.push({ kind: 'narrowed', path, reason });
    if (match.items.length > branch.items.length)
      this.changed.push({
        kind: 'narrowed',
        path,
        reason: `it now has ${match.items.length} fixed items`,
      });
    for (const [index, item] of branch.items.entries()) {
      const now = match.items[index] ?? match.rest;
      if (now) this.compare(item, now, [...path, index]);
      else
        this.changed.push({ kind: 'narrowed', path, reason: `it no longer has an item ${index}` });
    }
    if (branch.rest && match.rest) this.compare(branch.rest, match.rest, [...path, WILDCARD]);
  }

  private mappingBranch(branch: Spec, old: Spec, fitting: Spec[], path: Pattern): void {
    const isAlone =
      fitting.length === 1 && old.branches.filter(({ type }) => type === 'object').length === 1;
    const tags = tagsOf(branch);
    const agrees = (each: Spec): boolean =>
      tags.every(
        ([key, value]) =>
          each.properties
            .get(key)
            ?.branches.some(({ keywords }) => keywords.enum?.includes(value) ?? true) ?? true,
      );
    const overlap = (each: Spec): number =>
      [...each.properties.keys()].filter((key) => branch.properties.has(key)).length;
    const match = isAlone
      ? fitting[0]
      : fitting.filter(agrees).sort((a, b) => overlap(b) - overlap(a))[0];
    if (!match) {
      this.changed.push({
        kind: 'narrowed',
        path,
        reason: `it no longer has the branch with ${tags.map(([key, value]) => `${key} ${describeValue(value)}`).join(', ')}`,
      });
      return;
    }
    const [before, after] = [branch.properties, match.properties];
    for (const [key, spec] of before) {
      const now = after.get(key) ?? (match.rest?.type === undefined ? undefined : match.rest);
      const shared = fitting.some((each) => each.properties.has(key));
      if (!now)
        this.removed.push({ path: [...path, key], spec, required: branch.requires(key), shared });
      else this.compare(spec, now, [...path, key], match.requires(key));
      if (now && match.requires(key) && !branch.requires(key) && now.properties.size === 0)
        this.changed.push({ kind: 'required', path: [...path, key], reason: 'it is now required' });
    }
    for (const [key, spec] of after)
      if (!before.has(key))
        this.added.push({ path: [...path, key], spec, required: match.requires(key) });
    if (branch.rest && match.rest) this.compare(branch.rest, match.rest, [...path, WILDCARD]);
    else if (branch.rest?.type !== undefined)
      this.changed.push({ kind: 'narrowed', path, reason: 'it no longer takes keys of any name' });
    for (const reason of branch.rest && match.keyNames
      ? narrowings(branch.keyNames?.keywords ?? {}, match.keyNames.keywords)
      : []) {
      this.changed.push({ kind: 'narrowed', path, reason: `for each of its keys, ${reason}` });
    }
  }
}
