import { groupBy, isMapping } from '../base/data.js';
import { type After, absorb, isInOldItem } from './after.js';
import { type Before, isGone } from './before.js';
import { type Claim, grant } from './by-item.js';
import { keyLikeness, scopeOf } from './pair.js';
import type { Unmatched } from './unmatched.js';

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
function newKeys(open: Unmatched): After[] {
  return open.targets.filter(
    (target) =>
      isKeyed(target) &&
      !target.copyOf &&
      !target.absorbed &&
      !target.children.some((child) => child.slot),
  );
}

/** `address = host + ':' + port` is no one key's new name, and takes the comments of both. */
export function joinedTexts(open: Unmatched): void {
  const scalars = open.sources.filter(
    (each) => isKeyed(each) && /string|number/.test(typeof each.value),
  );
  const near = groupBy(scalars, (source) => source.parent);
  for (const target of newKeys(open)) {
    const { value } = target;
    if (typeof value !== 'string') continue;
    const isPart = (source: Before): boolean =>
      isGone(source) &&
      value.includes(String(source.value)) &&
      (looksDerived(source.value, value) || open.runOf(target).has(source));
    const parts = few(near.get(scopeOf(target))).filter(isPart);
    if (parts.length > 1) absorb(target, parts);
  }
}

/** A key renamed while its value changed, where the names or the values show the link. */
export function alikeNames(open: Unmatched): void {
  const sources = open.sources.filter(isKeyed);
  const byParent = groupBy(sources, (source) => source.parent);
  const byKey = groupBy(sources, (source) => source.key);
  const claims = newKeys(open).flatMap((target) => {
    const near = byParent.get(scopeOf(target));
    const sameKey = byKey.get(target.key) ?? [];
    const last = open.lastRead(target);
    // In `part = { days: keep.mode ? 7 : 0 }`, it is `keep.days` that lives on, though it was never read.
    const twin = few(last?.parent?.children).find((old) => old.key === target.key && isGone(old));
    if (twin) return [{ source: twin, target, score: 3 }];
    const candidates = new Set([...few(near), ...(sameKey.length === 1 ? sameKey : [])]);
    if (last && isKeyed(last) && isGone(last)) candidates.add(last);
    return [...candidates].flatMap((source): Claim[] => {
      const names = keyLikeness(source, target);
      const direct = source === last;
      const derived = looksDerived(source.value, target.value);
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

/** Whether a read was the last of a copy of its whole mapping, where the order says nothing. */
function endsCopy({ parent, readAt }: Before): boolean {
  const keys = (parent as Before).children;
  return (
    keys.length > 2 &&
    keys.at(-1)?.readAt === readAt &&
    keys.every((key, i) => key.readAt > (keys[i - 1]?.readAt ?? 0))
  );
}

/** A key that is written straight after another was read, which then goes, is its successor. */
export function successors(open: Unmatched): void {
  const claims = newKeys(open)
    .filter((target) => !isMapping(target.value) && !isInOldItem(target))
    .flatMap((target): Claim[] => {
      const source = open.lastRead(target);
      const isStraightAfter =
        source && isKeyed(source) && !isMapping(source.value) && open.runOf(target).has(source);
      return isStraightAfter && !endsCopy(source) ? [{ source, target, score: 0 }] : [];
    });
  grant(open, claims);
}
