import { groupBy } from '../base/data.js';
import { fold } from '../base/key-names.js';
import { pathTo } from '../base/key-path.js';
import { likeness, wordsOf } from '../base/key-words.js';
import type { After } from './after.js';
import type { Before } from './before.js';
import { type Unmatched, wentBefore } from './unmatched.js';

/** Old keys that are gone and new keys that appeared, all with the same value. */
export interface Group {
  sources: Before[];
  targets: After[];
}

/** Past this many pairs, a group is split by place and name before any pair is scored. */
const MOST_PAIRS = 1024;

/** The old container that a new node now lies in, however many new ones come between. */
export function scopeOf(after: After): Before | undefined {
  let holder = after.parent;
  while (holder && !holder.from && !holder.slot) holder = holder.parent;
  return holder?.from ?? holder?.slot;
}

function ancestorAt(before: Before | undefined, depth: number): Before | undefined {
  let at = before;
  while (at && at.depth > depth) at = at.parent;
  return at?.depth === depth ? at : undefined;
}

/** The innermost old container that holds both ends of a move. */
function commonScope(source: Before, target: After): Before | undefined {
  const scope = scopeOf(target);
  for (let at = source.parent; at; at = at.parent)
    if (ancestorAt(scope, at.depth) === at) return at;
  return undefined;
}

function pathWords(node: Before | After): string[] {
  return pathTo<Before | After>(node).flatMap((key) =>
    typeof key === 'string' ? wordsOf(key) : [],
  );
}

/** How alike two keys are named, from 0 to 1. */
export function keyLikeness(source: Before, target: After): number {
  if (typeof source.key !== 'string' || typeof target.key !== 'string') return 0;
  return likeness(wordsOf(source.key), wordsOf(target.key));
}

/** How alike the ways to two keys are, below the container that holds both. */
function pathLikeness(source: Before, target: After): number {
  const scope = commonScope(source, target);
  const shared = scope ? pathWords(scope).length : 0;
  return likeness(pathWords(source).slice(shared), pathWords(target).slice(shared));
}

function isFlag(value: unknown): boolean {
  return typeof value === 'boolean' || value === null;
}

/** Whether anything but their value speaks for a link between two equal flags. */
function isFlagMove(open: Unmatched, source: Before, target: After): boolean {
  if (open.draft.patched || pathLikeness(source, target) > 0) return true;
  if (typeof source.key === 'number')
    return typeof target.key === 'number' || typeof target.parent?.key === 'number';
  const isInTurn = target.bornAt === undefined || open.runOf(target).has(source);
  return isInTurn && !wentBefore(source, target);
}

/** Whether a move is possible at all. */
function mayBeMove(open: Unmatched, source: Before, target: After, direct: boolean): boolean {
  if (target.bornAt !== undefined && target.bornAt < source.firstReadAt) return false;
  if (isFlag(source.value) && !direct && !isFlagMove(open, source, target)) return false;
  const scope = commonScope(source, target);
  // Equal values in two items of one list are common, and seldom a move.
  const acrossItems =
    Array.isArray(scope?.value) && scope !== source.parent && scope !== scopeOf(target);
  return !acrossItems || direct || keyLikeness(source, target) === 1;
}

function score(open: Unmatched, source: Before, target: After, direct: boolean): number {
  if (!mayBeMove(open, source, target, direct)) return 0;
  const named = keyLikeness(source, target);
  // A shared parent makes paths alike too, which counts only as nearness.
  const related = named > 0 || pathLikeness(source, target) > 0;
  const names = related ? named + 2 * likeness(pathWords(source), pathWords(target)) : 0;
  return Number(direct) * 1e6 + names * 1e3 + (commonScope(source, target)?.depth ?? 0) + 1;
}

function inOrder({ sources, targets }: Group): [Before[], After[]] {
  const timed = targets.every((target) => target.bornAt !== undefined);
  return [
    sources.toSorted((a, b) => a.readAt - b.readAt),
    timed ? targets.toSorted((a, b) => (a.bornAt as number) - (b.bornAt as number)) : targets,
  ];
}

/** Links each source and target that are each other's one best match, and then the rest by order. */
function pairByScore(group: Group, open: Unmatched): void {
  if (group.sources.length === 1 && group.targets.length === 1) {
    const [source, target] = [group.sources[0] as Before, group.targets[0] as After];
    if (mayBeMove(open, source, target, open.lastRead(target) === source))
      open.linker.link(target, source);
    return;
  }
  const [sources, targets] = inOrder(group);
  const births = groupBy(targets, (target) => target.bornAt);
  const direct = (source: Before, target: After): boolean =>
    open.lastRead(target) === source && births.get(target.bornAt)?.length === 1;
  let pairs = sources
    .flatMap((source) =>
      targets.map((target) => ({
        source,
        target,
        score: score(open, source, target, direct(source, target)),
      })),
    )
    .filter((pair) => pair.score > 0)
    .sort((a, b) => b.score - a.score);
  while (pairs[0]) {
    const top = pairs[0].score;
    const tied = pairs.filter((pair) => pair.score === top);
    const bySource = groupBy(tied, (pair) => pair.source);
    const byTarget = groupBy(tied, (pair) => pair.target);
    const clear = tied.filter(
      (pair) => bySource.get(pair.source)?.length === 1 && byTarget.get(pair.target)?.length === 1,
    );
    // With more sources than targets, order cannot say which of them was dropped.
    const chosen = clear.length > 0 ? clear : bySource.size <= byTarget.size ? tied : [];
    for (const { source, target } of chosen)
      if (!source.valueTaken && !target.from) open.linker.link(target, source);
    pairs = pairs.filter(
      ({ source, target }) =>
        !source.valueTaken && !target.from && (chosen.length > 0 || !byTarget.has(target)),
    );
  }
}

function stillOpen({ sources, targets }: Group): Group {
  return {
    sources: sources.filter((source) => !source.valueTaken),
    targets: targets.filter((target) => !target.from),
  };
}

function split(
  group: Group,
  sourceKey: (source: Before) => unknown,
  targetKey: (target: After) => unknown,
): Group[] {
  const sources = groupBy(group.sources, sourceKey);
  return [...groupBy(group.targets, targetKey)].flatMap(([key, targets]) =>
    key !== undefined && sources.has(key)
      ? [{ sources: sources.get(key) as Before[], targets }]
      : [],
  );
}

/** Pairs a small group by score, and a large one of equal sides by order. */
function pairWhole(group: Group, open: Unmatched): void {
  const { sources, targets } = group;
  if (sources.length * targets.length <= MOST_PAIRS) pairByScore(group, open);
  else if (sources.length === targets.length) {
    const [orderedSources, orderedTargets] = inOrder(group);
    for (const [i, target] of orderedTargets.entries())
      open.linker.link(target, orderedSources[i] as Before);
  }
}

/** Decides which source each target of a group came from, in about linear time. */
export function pairUp(whole: Group, open: Unmatched): void {
  const group = stillOpen(whole);
  if (group.sources.length * group.targets.length <= MOST_PAIRS) {
    pairByScore(group, open);
    return;
  }
  const name = (node: Before | After): string => fold(String(node.key));
  const deepest = group.sources.reduce((depth, source) => Math.max(depth, source.depth), 0);
  for (let depth = deepest - 1; depth >= 0; depth--) {
    const sourceScope = (source: Before): unknown => ancestorAt(source.parent, depth);
    for (const local of split(stillOpen(group), sourceScope, (target) =>
      ancestorAt(scopeOf(target), depth),
    )) {
      if (local.sources.length * local.targets.length > MOST_PAIRS) {
        for (const named of split(local, name, name)) pairWhole(named, open);
      }
      pairWhole(stillOpen(local), open);
    }
  }
}
