import { equal } from '../base/data.js';
import { fold, likeness, wordsOf } from '../base/key-names.js';
import { formatPath, type Pattern, parsePattern, startsWith, WILDCARD } from '../base/key-path.js';
import { aliasesOf, type Loose } from './compare.js';
import { formsOf, itemsLike, namedKeys, sameKinds, sectionOf } from './forms.js';

/** From here on, evidence is enough to call two keys one. */
export const SURE = 1.5;

/** Sections that are alike score at least this, and no two values do. */
export const SECTIONS = 20;

const nameOf = ({ path }: Loose): string => String(path.at(-1));
const parentOf = ({ path }: Loose): string => formatPath(path.slice(0, -1));
const keysIn = ({ shape }: Loose): string[] => {
  const section = sectionOf(shape);
  return section ? [...namedKeys(section).keys()].map(fold) : [];
};

/** The list or record whose items a key lies in. It is empty for a key that lies in none. */
export function scopeOf({ path }: Loose): string {
  return formatPath(path.slice(0, path.lastIndexOf(WILDCARD) + 1));
}

/** A path as text that all its spellings share. */
export function foldPath(path: Pattern): string {
  return formatPath(path.map((key) => (typeof key === 'string' ? fold(key) : key)));
}

/** Whether a new key is still read from an old one. */
export function isAliasOf(old: Loose, { path, shape }: Loose): boolean {
  const names = aliasesOf(shape).flatMap((alias) =>
    path.map((_, depth) => foldPath([...path.slice(0, depth), ...parsePattern(alias)])),
  );
  return names.length > 0 && names.includes(foldPath(old.path));
}

function byNames(old: Loose, now: Loose): number {
  const common = old.path.findIndex((key, i) => key !== now.path[i]);
  const words = ({ path }: Loose): string[] =>
    path
      .slice(common < 0 ? -1 : common)
      .flatMap((key) => (key === WILDCARD ? [] : wordsOf(String(key))));
  const sameName = fold(nameOf(old)) === fold(nameOf(now));
  const last = sameName ? 1 : likeness(wordsOf(nameOf(old)), wordsOf(nameOf(now)));
  return 2 * last + 2 * likeness(words(old), words(now));
}

function byDescriptions(old: Loose, now: Loose): number {
  const [was, is] = [old.shape.meta.description, now.shape.meta.description];
  if (!was || !is) return 0;
  return was === is ? 3 : likeness(wordsOf(was), wordsOf(is));
}

function byValues({ shape: old }: Loose, { shape: now }: Loose): number {
  const fallback = old.fallback?.value();
  const isTelling =
    (typeof fallback === 'string' && fallback !== '') ||
    (typeof fallback === 'number' && Math.abs(fallback) > 1);
  const sameDefault = fallback !== undefined && equal(fallback, now.fallback?.value());
  const members = likeness(formsOf(old).listed.map(String), formsOf(now).listed.map(String));
  return (sameDefault ? (isTelling ? 1.5 : 0.5) : 0) + 2 * members;
}

/** How strongly names, types, defaults and descriptions say that two keys are one. */
export function evidence(old: Loose, now: Loose): number {
  if (old.path.length === now.path.length && startsWith(old.path, now.path)) return 0;
  const sameScope = scopeOf(old) === scopeOf(now);
  if (sameScope && isAliasOf(old, now)) return 100;
  const [before, after] = [keysIn(old), keysIn(now)];
  const isListed = itemsLike(old.shape, now.shape) !== undefined;
  if (before.length > 0 !== after.length > 0 && !isListed) return 0;
  const [named, described] = [byNames(old, now), byDescriptions(old, now)];
  if (before.length > 0 && after.length > 0) {
    const contents = likeness(before, after);
    const isAlike = contents >= 0.5 || (described === 3 && contents > 0);
    return isAlike ? (sameScope ? SECTIONS + named + described + 4 * contents : 1) : 0;
  }
  const contents = described + byValues(old, now);
  const score = named + contents;
  // No helper moves a key into a list's items or out of them, so any match in reach comes first.
  if (!sameScope) return score >= SURE ? Math.min(score, 10) / 10 : 0;
  if (!sameKinds(old.shape, now.shape) && !isListed) return score >= 3 ? score - 1 : 0;
  const isWrapped = old.replaced && startsWith(now.path, old.path);
  const isUnwrapped = now.replaced && startsWith(old.path, now.path);
  if (isWrapped || isUnwrapped) return score + SURE;
  const total = score + (parentOf(old) === parentOf(now) ? 0.5 : 0);
  // Where a key has kept its name and changed its kind, a like name elsewhere says little.
  const isOnlyNamedAlike = (old.replaced || now.replaced) && contents < SURE;
  return isOnlyNamedAlike ? Math.min(total, SURE - 0.1) : total;
}
