import { equal } from '../../base/equality.js';
import { fold, foldPath } from '../../base/key-names.js';
import { formatPath, parsePattern, startsWith, WILDCARD } from '../../base/key-path.js';
import { likeness, wordsOf } from '../../base/key-words.js';
import {
  fixedValuesOf,
  formsOf,
  itemsLike,
  namedKeys,
  sameKinds,
  sectionOf,
} from '../snapshots/forms.js';
import { aliasesOf, type Unpaired } from './compare.js';

/** From here on, evidence is enough to call two keys one. */
export const SURE = 1.5;

/** Sections that are alike score at least this, and no two values do. */
export const SECTIONS = 20;

/** What is asked of a key for each other key that it is weighed against. */
interface Traits {
  name: string;
  /** The words of each key in its path. */
  words: string[][];
  parent: string;
  /** The list or record whose items it lies in. It is empty for a key that lies in none. */
  scope: string;
  /** The keys in it, if it is a section. */
  keys: string[];
}

const traits = new WeakMap<Unpaired, Traits>();

function traitsOf(key: Unpaired): Traits {
  let known = traits.get(key);
  if (!known) {
    const { path, shape } = key;
    const section = sectionOf(shape);
    known = {
      name: fold(String(path.at(-1))),
      words: path.map((key) => (key === WILDCARD ? [] : wordsOf(String(key)))),
      parent: formatPath(path.slice(0, -1)),
      scope: formatPath(path.slice(0, path.lastIndexOf(WILDCARD) + 1)),
      keys: section ? [...namedKeys(section).keys()].map(fold) : [],
    };
    traits.set(key, known);
  }
  return known;
}

/** Whether a helper can take one key to the other. None moves a key into a list's items or out of them. */
export function isInReach(old: Unpaired, now: Unpaired): boolean {
  return traitsOf(old).scope === traitsOf(now).scope;
}

/** Whether a new key is still read from an old one. */
export function isAliasOf(old: Unpaired, { path, shape }: Unpaired): boolean {
  const names = aliasesOf(shape).flatMap((alias) =>
    path.map((_, depth) => foldPath([...path.slice(0, depth), ...parsePattern(alias)])),
  );
  return names.length > 0 && names.includes(foldPath(old.path));
}

function byNames(old: Unpaired, now: Unpaired): number {
  const common = old.path.findIndex((key, i) => key !== now.path[i]);
  const [was, is] = [traitsOf(old), traitsOf(now)];
  const from = (start: number): number =>
    likeness(was.words.slice(start).flat(), is.words.slice(start).flat());
  return 2 * (was.name === is.name ? 1 : from(-1)) + 2 * from(common);
}

function byDescriptions(old: Unpaired, now: Unpaired): number {
  const [was, is] = [old.shape.meta.description, now.shape.meta.description];
  if (!was || !is) return 0;
  return was === is ? 3 : likeness(wordsOf(was), wordsOf(is));
}

function byValues({ shape: old }: Unpaired, { shape: now }: Unpaired): number {
  const fallback = old.fallback?.value();
  const isTelling =
    (typeof fallback === 'string' && fallback !== '') ||
    (typeof fallback === 'number' && Math.abs(fallback) > 1);
  const sameDefault = fallback !== undefined && equal(fallback, now.fallback?.value());
  const members = likeness(formsOf(old).listed.map(String), formsOf(now).listed.map(String));
  return (sameDefault ? (isTelling ? 1.5 : 0.5) : 0) + 2 * members;
}

/**
 * How likely a new key is to replace one that is gone, though they are not alike: 0 unless it stands beside that one,
 * shares a word with it, or is an enum near to what was a flag or an enum.
 */
export function nearness(old: Unpaired, now: Unpaired): number {
  const [was, is] = [traitsOf(old), traitsOf(now)];
  if (is.keys.length > 0 || !isInReach(old, now)) return 0;
  const isBeside = was.parent === traitsOf(now.within ?? now).parent;
  const [a, b] = [old.path.slice(0, -1), now.path.slice(0, -1)];
  const isEnumFor =
    (startsWith(a, b) || startsWith(b, a)) &&
    fixedValuesOf(old.shape) !== undefined &&
    formsOf(now.shape).listed.length > 1;
  const named = likeness(was.words.at(-1) ?? [], is.words.flat());
  return Number(isBeside) + Number(isEnumFor) + 2 * named;
}

/** How strongly names, types, defaults and descriptions say that two keys are one. */
export function evidence(old: Unpaired, now: Unpaired): number {
  if (old.path.length === now.path.length && startsWith(old.path, now.path)) return 0;
  const sameScope = isInReach(old, now);
  if (sameScope && isAliasOf(old, now)) return 100;
  const [before, after] = [traitsOf(old).keys, traitsOf(now).keys];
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
  // Any sure match in reach comes first.
  if (!sameScope) return score >= SURE ? Math.min(score, 10) / 10 : 0;
  const fits = isListed || sameKinds(old.shape, now.shape);
  const isWrapped = old.replaced && startsWith(now.path, old.path);
  const isUnwrapped = now.replaced && startsWith(old.path, now.path);
  if (fits && (isWrapped || isUnwrapped)) return score + SURE - (isListed ? 0.25 : 0);
  const areSiblings = traitsOf(old).parent === traitsOf(now).parent;
  const total = fits ? score + (areSiblings ? 0.5 : 0) : score >= 3 ? score - 1 : 0;
  // Where a key has kept its name and changed its kind, a like name elsewhere says little.
  const isOnlyNamedAlike = (old.replaced || now.replaced) && contents < SURE;
  return isOnlyNamedAlike ? Math.min(total, SURE - 0.1) : total;
}
