import { groupBy } from '../base/data.js';
import { fold, likeness, wordsOf } from '../base/key-names.js';
import { pathTo } from '../base/key-path.js';
import type { After } from './after.js';
import type { Before } from './draft.js';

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

/** Whether the target was written straight after the source was read. */
export function writtenFrom(source: Before, target: After): boolean {
  return typeof source.key === 'string' && target.bornAt === source.readAt;
}

/** Whether a move is possible at all. Equal values in two items of one list are common, and seldom a move. */
function mayBeMove(source: Before, target: After, direct: boolean): boolean {
  if (target.bornAt !== undefined && target.bornAt < source.readAt) return false;
  const scope = commonScope(source, target);
  const acrossItems =
    Array.isArray(scope?.value) && scope !== source.parent && scope !== scopeOf(target);
  return !acrossItems || direct || keyLikeness(source, target) === 1;
}

function score(source: Before, target: After, direct: boolean): number {
  if (!mayBeMove(source, target, direct)) return 0;
  const scope = commonScope(source, target);
  const named = keyLikeness(source, target);
  const [from, to] = [pathWords(source), pathWords(target)];
  // A shared parent makes paths alike too, which counts only as nearness.
  const shared = scope ? pathWords(scope).length : 0;
  const related = named > 0 || likeness(from.slice(shared), to.slice(shared)) > 0;
  const names = related ? named + 2 * likeness(from, to) : 0;
  return (direct ? 1e6 : 0) + names * 1e3 + (scope?.depth ?? 0) + 1;
}

type Link = (target: After, source: Before) => void;

function inOrder({ sources, targets }: Group): [Before[], After[]] {
  const timed = targets.every((target) => target.bornAt !== undefined);
  return [
    sources.toSorted((a, b) => a.readAt - b.readAt),
    timed ? targets.toSorted((a, b) => (a.bornAt as number) - (b.bornAt as number)) : targets,
  ];
}

/** Links each source and target that are each other's one best match, and then the rest by order. */
function pairByScore(group: Group, link: Link): void {
  if (group.sources.length === 1 && group.targets.length === 1) {
    const [source, target] = [group.sources[0] as Before, group.targets[0] as After];
    if (mayBeMove(source, target, writtenFrom(source, target))) link(target, source);
    return;
  }
  const [sources, targets] = inOrder(group);
  const births = groupBy(targets, (target) => target.bornAt);
  const direct = (source: Before, target: After): boolean =>
    writtenFrom(source, target) && births.get(target.bornAt)?.length === 1;
  let pairs = sources
    .flatMap((source) =>
      targets.map((target) => ({
        source,
        target,
        score: score(source, target, direct(source, target)),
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
      if (!source.valueTaken && !target.from) link(target, source);
    pairs = pairs.filter(
      ({ source, target }) =>
        !source.valueTaken && !target.from && (chosen.length > 0 || !byTarget.has(target)),
    );
  }
}

function open({ sources, targets }: Group): Group {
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
function pairWhole(group: Group, link: Link): void {
  const { sources, targets } = group;
  if (sources.length * targets.length <= MOST_PAIRS) pairByScore(group, link);
  else if (sources.length === targets.length) {
    const [orderedSources, orderedTargets] = inOrder(group);
    for (const [i, target] of orderedTargets.entries()) link(target, orderedSources[i] as Before);
  }
}

/** Decides which source each target of a group came from, in about linear time. */
export function pairUp(whole: Group, link: Link): void {
  const group = open(whole);
  if (group.sources.length * group.targets.length <= MOST_PAIRS) {
    pairByScore(group, link);
    return;
  }
  const name = (node: Before | After): string => fold(String(node.key));
  const deepest = group.sources.reduce((depth, source) => Math.max(depth, source.depth), 0);
  for (let depth = deepest - 1; depth >= 0; depth--) {
    const sourceScope = (source: Before): unknown => ancestorAt(source.parent, depth);
    for (const local of split(open(group), sourceScope, (target) =>
      ancestorAt(scopeOf(target), depth),
    )) {
      if (local.sources.length * local.targets.length > MOST_PAIRS) {
        for (const named of split(local, name, name)) pairWhole(named, link);
      }
      pairWhole(open(local), link);
    }
  }
}
