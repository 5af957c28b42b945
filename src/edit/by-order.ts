import { groupBy, isContainer, isMapping } from '../base/data.js';
import type { After } from './after.js';
import { absorb, isInOldItem } from './after.js';
import { type Before, isGone } from './before.js';
import { type Claim, grant } from './by-item.js';
import { keyLikeness, scopeOf } from './pair.js';
import { type Unmatched, wentBefore } from './unmatched.js';

/** Among more neighbours than this, a likeness is chance. */
const MOST_NEAR = 32;

/** Whether a new value looks worked out from an old one: other units, negated, split or joined. */
function looksDerived(old: unknown, value: unknown): boolean {
  if (typeof old === 'number' && typeof value === 'number') {
    const ratio = Math.round(Math.max(old / value, value / old));
    return [60, 100, 1000, 1024, 3600, 60_000, 1024 ** 2].includes(ratio);
  }
  if (typeof old === 'boolean' || typeof value === 'boolean')
    return old === !value && value === !old;
  if (isMapping(old) || isMapping(value) || old === null || value === null) return false;
  const [a, b] = [old, value].map((each) =>
    String(each)
      .toLowerCase()
      .replace(/[\s,]+/g, ','),
  ) as [string, string];
  return Math.min(a.length, b.length) > 1 && (a.includes(b) || b.includes(a));
}

function isKeyed({ key }: Before | After): boolean {
  return typeof key === 'string';
}

function few(sources: Before[] | undefined = []): Before[] {
  return sources.length <= MOST_NEAR ? sources : [];
}

/** The new keys that may be an old key's new name. A new section that took other keys in is none. */
function namesakes(open: Unmatched): After[] {
  return open.targets.filter(
    (target) =>
      isKeyed(target) &&
      !target.copyOf &&
      !target.absorbed &&
      !target.beside &&
      !target.children.some((child) => child.slot),
  );
}

/** `address = host + ':' + port` is no one key's new name, and takes the comments of both. */
export function joinedTexts(open: Unmatched): void {
  const scalars = open.sources.filter(
    (each) => isKeyed(each) && /string|number/.test(typeof each.value),
  );
  const near = groupBy(scalars, (source) => source.parent);
  for (const target of namesakes(open)) {
    const { value } = target;
    if (typeof value !== 'string') continue;
    const isPart = (source: Before): boolean =>
      isGone(source) &&
      (looksDerived(source.value, value) || open.mentions(source, target)) &&
      value.includes(String(source.value)) &&
      !open.isSetRegardless(source, target);
    const parts = few(near.get(scopeOf(target))).filter(isPart);
    if (parts.length > 1) absorb(target, parts);
  }
}

/** `host` and `port` were cut from `address`. Their new section is that key, or else the first of them is. */
export function splitTexts(open: Unmatched): void {
  const texts = open.sources.filter(
    (source) => isKeyed(source) && typeof source.value === 'string',
  );
  const near = groupBy(texts, (source) => source.parent);
  const scalars = namesakes(open).filter(({ value }) => /string|number/.test(typeof value));
  for (const [holder, targets] of groupBy(scalars, (target) => target.parent as After)) {
    for (const source of few(near.get(scopeOf(targets[0] as After))).filter(isGone)) {
      const isPart = (target: After): boolean =>
        !target.slot &&
        target.value !== '' &&
        String(source.value).includes(String(target.value)) &&
        !open.isSetRegardless(source, target);
      const [first, ...others] = targets.filter(isPart);
      if (!first || others.length === 0) continue;
      const isWhole = !holder.slot && !holder.from && holder.children.length === others.length + 1;
      open.linker.linkInPlace(isWhole ? holder : first, source);
      for (const part of others) part.beside = source;
    }
  }
}

/** A key renamed while its value changed, where the names or the values show the link. */
export function alikeNames(open: Unmatched): void {
  const sources = open.sources.filter(isKeyed);
  const byParent = groupBy(sources, (source) => source.parent);
  const byKey = groupBy(sources, (source) => source.key);
  const claims = namesakes(open).flatMap((target) => {
    const near = byParent.get(scopeOf(target));
    const sameKey = byKey.get(target.key) ?? [];
    const last = open.lastRead(target);
    const candidates = new Set([...few(near), ...(sameKey.length === 1 ? sameKey : [])]);
    if (last && isKeyed(last) && isGone(last)) candidates.add(last);
    return [...candidates].flatMap((source): Claim[] => {
      const names = keyLikeness(source, target);
      const isChance = open.isSetRegardless(source, target);
      const direct = source === last && !isChance;
      const derived = !isChance && looksDerived(source.value, target.value);
      const isOnlyNeighbour = near?.length === 1 && typeof source.value !== 'boolean';
      const isLink =
        names >= 0.5 ||
        (direct && (names > 0 || derived)) ||
        (derived && (names > 0 || isOnlyNeighbour));
      return isLink ? [{ source, target, score: names + Number(direct) + Number(derived) }] : [];
    });
  });
  grant(open, claims);
}

/** A key that was written from an old one, or under a test of it, whatever their names and values. */
export function writtenInTurn(open: Unmatched): void {
  const sources = open.sources.filter((source) => isKeyed(source) && !isMapping(source.value));
  const byKey = groupBy<Before, unknown>(sources, (source) => source.key);
  const byParent = groupBy(sources, (source) => source.parent);
  const claims = namesakes(open)
    .filter((target) => !isMapping(target.value) && !isInOldItem(target))
    .flatMap((target): Claim[] => {
      const write = open.writeOf(target);
      const last = open.lastRead(target);
      const near = few(byParent.get(scopeOf(target)));
      const candidates = [...(write?.names ?? [])].flatMap((name) => few(byKey.get(name)));
      const isNear = (source: Before): boolean =>
        source.parent === scopeOf(target) || open.runOf(target).has(source);
      const named = [...new Set([...near, ...candidates.filter(isNear)])].filter((source) =>
        open.mentions(source, target),
      );
      // Of several flags, the one that is set is the one that gave a value.
      const set = named.length > 1 ? named.filter(({ value }) => value !== false) : named;
      const [only, other] = set;
      if (other && !write?.literal) absorb(target, set.filter(isGone));
      if (named.length > 0)
        return only && !other ? [{ source: only, target, score: 1 + Number(only === last) }] : [];
      const follows =
        last &&
        isKeyed(last) &&
        !isContainer(last.value) &&
        !write?.literal &&
        open.runOf(target).has(last) &&
        !wentBefore(last, target);
      return follows ? [{ source: last, target, score: 0 }] : [];
    });
  grant(open, claims);
}
