import { diffArrays } from 'diff';
import { longestRise } from '../edit/align.js';

/** A stretch of lines in each of two texts, as indexes; the ends are exclusive. */
export interface Stretch {
  old: [start: number, end: number];
  now: [start: number, end: number];
}

/** Changes that are shown together, and all the lines that show them. */
export interface Hunk extends Stretch {
  changes: Stretch[];
}

/** A line's index in the old text and in the new. */
type LinePair = [old: number, now: number];

/** How many unchanged lines are shown around a change. */
const CONTEXT = 3;

/** The search for the shortest diff takes the square of its length in time, so it stops at this one. */
const LONGEST_SEARCH = 200;

function placesOf(lines: readonly string[], [start, end]: Stretch['old']): Map<string, number[]> {
  const places = new Map<string, number[]>();
  for (let index = start; index < end; index++) {
    const line = lines[index] as string;
    if (!places.get(line)?.push(index)) places.set(line, [index]);
  }
  return places;
}

/** What lies before, between and after some pairs, where that is anything. */
function gapsAround(pairs: readonly LinePair[], { old, now }: Stretch): Stretch[] {
  return [...pairs, [old[1], now[1]] as LinePair].flatMap((end, index): Stretch[] => {
    const [x, y] = pairs[index - 1] ?? [old[0] - 1, now[0] - 1];
    return x + 1 < end[0] || y + 1 < end[1] ? [{ old: [x + 1, end[0]], now: [y + 1, end[1]] }] : [];
  });
}

/** The lines that stay, if few others change. A line that only one side has cannot stay, and costs nothing. */
function searchPairs(old: string[], now: string[], within: Stretch): LinePair[] | undefined {
  const [inOld, inNow] = [placesOf(old, within.old), placesOf(now, within.now)];
  const shared = (own: typeof inOld, other: typeof inOld): number[] =>
    [...own].flatMap(([line, places]) => (other.has(line) ? places : [])).sort((a, b) => a - b);
  const [left, right] = [shared(inOld, inNow), shared(inNow, inOld)];
  const parts = diffArrays(
    left.map((index) => old[index]),
    right.map((index) => now[index]),
    { maxEditLength: LONGEST_SEARCH },
  );
  let [x, y] = [0, 0];
  return parts?.flatMap(({ added, removed, value }) => {
    if (added) y += value.length;
    else if (removed) x += value.length;
    else return value.map(() => [left[x++], right[y++]] as LinePair);
    return [];
  });
}

/** Lines that surely stay: those that each side has equally often, the first with the first, as far as they keep their order. */
function landmarks(old: string[], now: string[], within: Stretch): LinePair[] {
  const inNow = placesOf(now, within.now);
  const twins = new Array<number | undefined>(old.length).fill(undefined);
  for (const [line, places] of placesOf(old, within.old)) {
    const others = inNow.get(line);
    if (others?.length === places.length)
      for (const [turn, index] of places.entries()) twins[index] = others[turn];
  }
  return longestRise(twins).map((index) => [index, twins[index] as number]);
}

function changesBetween(old: string[], now: string[]): Stretch[] {
  const whole: Stretch = { old: [0, old.length], now: [0, now.length] };
  const pairs = searchPairs(old, now, whole);
  if (pairs) return gapsAround(pairs, whole);
  return gapsAround(landmarks(old, now, whole), whole).flatMap((gap) =>
    gapsAround(searchPairs(old, now, gap) ?? [], gap),
  );
}

/**
 * The hunks of a diff between two lists of lines, in time that grows with their length.
 * Context stops short of a line that `isHidden`, given its two indexes, since `patch` would not find it.
 */
export function hunksBetween(
  old: string[],
  now: string[],
  isHidden: (old: number, now: number) => boolean,
): Hunk[] {
  /** How many unchanged lines can be shown from one on, up or down. The text's edge hides none. */
  const reach = ([x, y]: LinePair, step: 1 | -1, most: number): number => {
    for (let count = 0; count < most; count++) {
      const line = x + count * step;
      if (line >= 0 && line < old.length && isHidden(line, y + count * step)) return count;
    }
    return most;
  };
  const groups: Stretch[][] = [];
  for (const change of changesBetween(old, now)) {
    const last = groups.at(-1)?.at(-1);
    const distance = last ? change.old[0] - last.old[1] : Infinity;
    const joins =
      last &&
      distance <= 2 * CONTEXT &&
      reach([last.old[1], last.now[1]], 1, distance) === distance;
    if (joins) groups.at(-1)?.push(change);
    else groups.push([change]);
  }
  return groups.map((changes) => {
    const [first, last] = [changes[0], changes.at(-1)] as [Stretch, Stretch];
    // `patch` takes less context on one side to mean the edge of the file.
    const context = Math.min(
      reach([first.old[0] - 1, first.now[0] - 1], -1, CONTEXT),
      reach([last.old[1], last.now[1]], 1, CONTEXT),
    );
    const above = Math.min(context, first.old[0]);
    const below = Math.min(context, old.length - last.old[1]);
    return {
      old: [first.old[0] - above, last.old[1] + below],
      now: [first.now[0] - above, last.now[1] + below],
      changes,
    };
  });
}
