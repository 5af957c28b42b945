import { distinctBy, groupBy } from '../../base/data.js';
import { foldPath } from '../../base/key-names.js';
import { formatPath, type Pattern, startsWith, WILDCARD } from '../../base/key-path.js';
import { listOf } from '../../base/text.js';
import type { Shape } from '../../schema/shape.js';
import { formsOf, namedKeys, othersIn, requires, sectionOf } from '../snapshots/forms.js';
import {
  type Changed,
  inside,
  type KeyPaths,
  type Matched,
  otherType,
  SchemaComparison,
  type Unpaired,
} from './compare.js';
import { evidence, isAliasOf, isInReach, nearness, SECTIONS, SURE } from './evidence.js';
import { type Doubt, doubtAbout } from './meaning.js';

/** One way in which a schema has changed. In a list of them, each path holds after the moves before it. */
export type Difference =
  | Changed
  | Doubt
  | (KeyPaths & { reason: string } & (
        | { kind: 'moved'; to: Pattern; respelled: boolean }
        | { kind: 'unsure'; candidates: Pattern[] }
        | { kind: 'removed' }
      ));

/** How a schema differs from an older one, and the values that both have. */
export interface Compared {
  differences: Difference[];
  matched: Matched[];
}

/** Asks which of some keys an old one has become: its index, `null` for none, or `undefined` for no answer. */
export type Choose = (
  path: Pattern,
  candidates: readonly Pattern[],
) => Promise<number | null | undefined>;

interface KeyPair {
  old: Unpaired;
  now: Unpaired;
  score: number;
  turn: number;
}

/** A key and all the keys under it, also those in the items of its lists and records. */
function expand(top: Unpaired, seen = new Set<object>()): Unpaired[] {
  const { shape, required } = top;
  if (seen.has(shape.core)) return [top];
  seen.add(shape.core);
  const section = sectionOf(shape);
  const inner = formsOf(shape).open.flatMap((branch) => {
    const others = shape.field ? undefined : othersIn(branch);
    const named = [...namedKeys(branch)].map(([key, each]) => ({
      ...inside(top, key),
      shape: each,
      required: required && branch === section && requires(branch, key),
      shared: branch !== section,
      within: top.within ?? top,
    }));
    const items = others && { ...inside(top, WILDCARD), shape: others, required: false };
    return items ? [...named, items] : named;
  });
  const keys = inner.flatMap((each) => expand(each, seen));
  return top.path.at(-1) === WILDCARD ? keys : [top, ...keys];
}

/** The new keys that are offered for one that is gone. */
const MOST_CANDIDATES = 5;

const quoted = (path: Pattern): string => `"${formatPath(path)}"`;
const pathsOf = ({ path, origin }: KeyPaths): KeyPaths => ({ path, origin });

/** Sections score highest, and go outermost first, so that the paths inside them are the new ones. */
function byPrecedence(a: KeyPair, b: KeyPair): number {
  const areSections = a.score >= SECTIONS && b.score >= SECTIONS;
  return (areSections ? a.old.path.length - b.old.path.length : 0) || b.score - a.score;
}

/** Pairs the keys that are gone with the keys that are new. */
class Matcher {
  private readonly differences: Difference[] = [];
  private readonly comparison = new SchemaComparison();
  private readonly gone = new Set<Unpaired>();
  private readonly fresh = new Set<Unpaired>();
  /** The pairs to decide on, the best last once they are sorted, and those of each key. */
  private readonly pairs: KeyPair[] = [];
  private isSorted = true;
  private turns = 0;
  private readonly pairsOf = new Map<Unpaired, KeyPair[]>();
  /** The outermost keys that are gone, and those with no sure match. */
  private readonly tops = new Set<Unpaired>();
  private readonly doubts = new Set<Unpaired>();

  constructor(
    private readonly old: Shape,
    private readonly now: Shape,
  ) {
    this.comparison.compare(old, now, { path: [], origin: [] });
    this.absorb();
  }

  /** Takes in the keys that the comparison has found since the last time. */
  private absorb(): void {
    const once = (all: Unpaired[]): Unpaired[] =>
      distinctBy(all.splice(0), ({ path }) => formatPath(path));
    const [removed, added] = [
      once(this.comparison.found.removed),
      once(this.comparison.found.added),
    ];
    // A change of keyCase respells every key, and weighing each against all would take minutes.
    const spellings = groupBy([...removed, ...added], ({ path }) => foldPath(path));
    const isGone = new Set(removed);
    const respelled = [...spellings.values()].filter(
      ([old, now, third]) =>
        old && now && !third && !old.replaced && isGone.has(old) && !isGone.has(now),
    ) as [Unpaired, Unpaired][];
    const settled = new Set(respelled.flat());
    for (const top of removed.filter((each) => !settled.has(each))) {
      this.tops.add(top);
      for (const old of expand(top)) {
        this.gone.add(old);
        for (const now of this.fresh) this.weigh(old, now);
      }
    }
    for (const now of added.flatMap((top) => (settled.has(top) ? [] : expand(top)))) {
      this.fresh.add(now);
      for (const old of this.gone) this.weigh(old, now);
    }
    for (const [old, now] of respelled) this.link(old, now);
  }

  private weigh(old: Unpaired, now: Unpaired): void {
    const score = evidence(old, now);
    if (score === 0) return;
    const pair = { old, now, score, turn: this.turns++ };
    this.pairs.push(pair);
    this.isSorted = false;
    for (const key of [old, now])
      this.pairsOf.get(key)?.push(pair) ?? this.pairsOf.set(key, [pair]);
  }

  private isOpen({ old, now }: KeyPair): boolean {
    return this.gone.has(old) && this.fresh.has(now);
  }

  /** The best pair whose keys are both unmatched. Of equal ones it is the first that was found. */
  private best(): KeyPair | undefined {
    if (!this.isSorted) this.pairs.sort((a, b) => byPrecedence(b, a) || b.turn - a.turn);
    this.isSorted = true;
    while (this.pairs.length > 0 && !this.isOpen(this.pairs.at(-1) as KeyPair)) this.pairs.pop();
    return this.pairs.at(-1);
  }

  private settle(keys: Set<Unpaired>, { path }: Unpaired): void {
    for (const each of keys) if (startsWith(each.path, path)) keys.delete(each);
  }

  private link(old: Unpaired, now: Unpaired): void {
    this.settle(this.gone, old);
    this.settle(this.fresh, now);
    this.tops.delete(old);
    for (const top of now.replaced ? this.tops : [])
      if (top.replaced && formatPath(top.path) === formatPath(now.path)) this.tops.delete(top);
    const reason = `it is now ${quoted(now.path)}`;
    const respelled = foldPath(old.path) === foldPath(now.path);
    if (old.shared || now.shared) {
      const partly = `${reason}, in some branches of its union only`;
      this.differences.push({ ...pathsOf(old), kind: 'narrowed', reason: partly });
    } else if (!isAliasOf(old, now))
      this.differences.push({ ...pathsOf(old), kind: 'moved', to: now.path, respelled, reason });
    const at = { path: now.path, origin: old.origin };
    this.comparison.compareKey(old.shape, now.shape, at, old.required, now.required);
    this.absorb();
  }

  private doubt(old: Unpaired, candidates: readonly Unpaired[]): void {
    this.settle(this.gone, old);
    this.doubts.add(old);
    // The author will write this move by hand, and must know what speaks against a bare one.
    const names = candidates.map(({ path, shape }) => {
      const matched = { path, origin: old.origin, old: old.shape, now: shape };
      const signs = doubtAbout(matched, this.old, this.now)?.signs;
      return signs ? `${quoted(path)} (${signs})` : quoted(path);
    });
    const paths = candidates.map(({ path }) => path);
    const reason = `it is gone, and may have become ${listOf(names, 'or')}`;
    this.differences.push({ ...pathsOf(old), kind: 'unsure', candidates: paths, reason });
  }

  async match(choose: Choose | undefined): Promise<void> {
    for (let next = this.best(); next; next = this.best()) {
      const best = next;
      const [own = [], rivals = []] = [best.old, best.now].map((key) =>
        this.pairsOf.get(key)?.filter((pair) => this.isOpen(pair)),
      );
      const isTied = ({ score }: KeyPair): boolean => Math.abs(score - best.score) < 0.01;
      const isSure =
        best.score >= SURE && [...own, ...rivals].every((pair) => pair === best || !isTied(pair));
      // A weak likeness in reach must not hide that the key itself has turned up in a list.
      const open = own.filter(
        (pair) => isTied(pair) || (best.score < SURE && !isInReach(pair.old, pair.now)),
      );
      const paths = open.map(({ now }) => now.path);
      const answer = isSure ? 0 : await choose?.(best.old.path, paths);
      const chosen = typeof answer === 'number' ? open[answer] : undefined;
      if (answer === null) this.gone.delete(best.old);
      else if (chosen && isInReach(chosen.old, chosen.now)) this.link(best.old, chosen.now);
      else {
        const candidates = (chosen ? [chosen] : open).map(({ now }) => now);
        for (const each of candidates) this.doubts.add(each);
        this.doubt(best.old, candidates);
      }
    }
  }

  /** Asks about each key that would be removed, if a new key could replace it. */
  async matchRemoved(choose: Choose | undefined): Promise<void> {
    for (const top of this.tops) {
      const isLeft = (each: Unpaired): boolean =>
        (each.within ?? each) === top && !sectionOf(each.shape);
      if (top.replaced || top.shared || !this.gone.has(top) || ![...this.gone].some(isLeft))
        continue;
      const candidates = [...this.fresh]
        .map((now) => ({ now, score: now.replaced ? 0 : nearness(top, now) }))
        .filter(({ score }) => score > 0)
        .sort((a, b) => b.score - a.score)
        .slice(0, MOST_CANDIDATES)
        .map(({ now }) => now);
      if (candidates.length === 0) continue;
      const answer = await choose?.(
        top.path,
        candidates.map(({ path }) => path),
      );
      if (answer === null) continue;
      const chosen = candidates[answer ?? -1];
      // No helper makes one value of a section.
      if (chosen && !sectionOf(top.shape)) this.link(top, chosen);
      else this.doubt(top, chosen ? [chosen] : candidates);
    }
  }

  private loss(top: Unpaired): Difference {
    const isSame = ({ path, replaced }: Unpaired): boolean =>
      replaced === true && formatPath(path) === formatPath(top.path);
    const now = top.replaced && [...this.fresh].find(isSame);
    if (now) return { ...pathsOf(top), ...otherType(top.shape, now.shape, now.required) };
    return top.shared
      ? { ...pathsOf(top), kind: 'narrowed', reason: 'it is gone from some branches of its union' }
      : { ...pathsOf(top), kind: 'removed', reason: 'it is gone' };
  }

  finish(): Compared {
    const { changed, matched, recurring } = this.comparison.found;
    const removed = [...this.tops].filter((top) => !this.doubts.has(top));
    const missing = [...this.fresh].filter(
      (each) => each.required && !each.replaced && !sectionOf(each.shape) && !this.doubts.has(each),
    );
    const all: Difference[] = [
      ...matched.flatMap((each) => doubtAbout(each, this.old, this.now) ?? []),
      ...this.differences,
      ...changed,
      ...removed.map((top) => this.loss(top)),
      ...missing.map(
        (each): Difference => ({
          ...pathsOf(each),
          kind: 'required',
          to: each.shape,
          reason: 'it is new and required',
        }),
      ),
    ];
    const breaks = all.filter(isBreaking);
    for (const { outer, ...at } of recurring) {
      const reason = `it is like ${outer.length > 0 ? quoted(outer) : 'the whole file'}, and needs the same changes at every depth`;
      if (breaks.some(({ path }) => path.length > outer.length && startsWith(path, outer)))
        all.push({ ...at, kind: 'narrowed', reason });
    }
    const differences = distinctBy(all, ({ path, reason }) => formatPath(path) + reason);
    return { differences, matched };
  }
}

/** How a snapshot's schema differs from an older one's. Changes that no file can notice are left out. */
export async function compareSchemas(old: Shape, now: Shape, choose?: Choose): Promise<Compared> {
  const matcher = new Matcher(old, now);
  await matcher.match(choose);
  await matcher.matchRemoved(choose);
  return matcher.finish();
}

/** The key that a difference is told of. A doubt is settled before any move, under the old name. */
export function subjectOf({ kind, path, origin }: Difference): Pattern {
  return kind === 'meaning' ? origin : path;
}

/** Whether a file that was valid may be invalid now, lose a setting, or mean something else. */
export function isBreaking(difference: Difference): boolean {
  return difference.kind !== 'notice' && !(difference.kind === 'moved' && difference.respelled);
}
