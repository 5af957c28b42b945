import { longestRise } from '../../edit/align.js';

type Seats = (number | undefined)[];

/** The text of one entry, and the index of the old entry whose place it claims. */
export interface Piece {
  seat: number | undefined;
  text: string;
}

const LEADING_BLANKS = /^(?:[ \t\r]*\n)+/;

/** Whole lines without the blank ones at their end. */
export function trimBlankEnd(lines: string): string {
  const kept = lines.trimEnd().length;
  return kept === 0 ? '' : lines.slice(0, lines.indexOf('\n', kept) + 1);
}

/** Whole lines, without their closing blank line if those that follow open with one. */
export function meet(lines: string, following: string): string {
  return lines.endsWith('\n\n') && LEADING_BLANKS.test(following) ? trimBlankEnd(lines) : lines;
}

/** Joins two runs of whole lines, without piling up the blank lines where they meet. */
export function joinGaps(a: string, b: string): string {
  return (LEADING_BLANKS.test(b) ? trimBlankEnd(a) : a) + b;
}

/** A few entries that moved leave their places. Where most moved, the entries trade places. */
function reseat(claims: Seats): Seats {
  const seats = [...claims];
  const indexes = [...claims.keys()].filter((index) => claims[index] !== undefined);
  const sorted = indexes.map((index) => claims[index] as number).sort((a, b) => a - b);
  let [start, highest] = [0, -1];
  indexes.forEach((index, at) => {
    highest = Math.max(highest, claims[index] as number);
    if (highest !== sorted[at]) return;
    if (at > start) {
      const block = indexes.slice(start, at + 1);
      const rise = new Set(longestRise(block.map((each) => claims[each])));
      block.forEach((each, i) => {
        if (rise.size * 2 <= block.length) seats[each] = sorted[start + i];
        else if (!rise.has(i)) seats[each] = undefined;
      });
    }
    start = at + 1;
  });
  return seats;
}

/** Where each piece sits, and the lines before it. `gaps` ends with the lines after the last piece. */
export interface Arrangement {
  seats: Seats;
  gaps: string[];
}

/**
 * Lays pieces out among a container's old gaps: the blank lines and free comments before each old
 * entry, and after the last. Gaps stay in order, whatever happens to the entries.
 */
export function arrange(
  old: readonly string[],
  pieces: readonly Piece[],
  alwaysSpaced = false,
): Arrangement {
  const seats = reseat(pieces.map((piece) => piece.seat));
  const count = old.length - 1;
  const isSpaced = (gap: string | undefined): boolean => LEADING_BLANKS.test(gap ?? '');
  const mostlySpaced = count > 1 && old.slice(1, count).filter(isSpaced).length * 2 >= count - 1;
  let next = 0;
  const takeUpTo = (end: number): string => {
    let gap = '';
    for (; next < end; next++) gap = joinGaps(gap, old[next] as string);
    return gap;
  };
  const separator = (piece: Piece, following: Piece): string => {
    const tall = piece.text.trimEnd().includes('\n');
    const spaced =
      alwaysSpaced || (tall && (mostlySpaced || (next > 1 && isSpaced(old[next - 1]))));
    return spaced && !isSpaced(following.text) ? '\n' : '';
  };
  const gaps = pieces.map((piece, index) => {
    const seat = seats[index];
    if (index === 0) {
      const gap = takeUpTo(Math.min(count, (seat ?? 0) + 1));
      return isSpaced(old[0]) ? gap : gap.replace(LEADING_BLANKS, '');
    }
    if (seat === undefined) return separator(piece, piece);
    return seat < next ? separator(pieces[index - 1] as Piece, piece) : takeUpTo(seat + 1);
  });
  const [vacated, tail] = [takeUpTo(count), old[count] as string];
  // Comments keep the blank line under them, or they would come to stand directly above the next key.
  gaps.push(tail ? joinGaps(vacated, tail) : vacated.trim() && vacated);
  return { seats, gaps };
}

/** Pieces of whole lines, laid out and joined. */
export function joinLines(
  old: readonly string[],
  pieces: readonly Piece[],
  alwaysSpaced = false,
): string {
  const { gaps } = arrange(old, pieces, alwaysSpaced);
  const texts = pieces.map(({ text }, i) => gaps[i] + meet(text, gaps[i + 1] as string));
  return texts.join('') + gaps.at(-1);
}
