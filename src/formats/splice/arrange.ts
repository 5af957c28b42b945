import { longestRise } from '../../edit/align.js';
import { looksDisabled } from '../comments/disabled.js';

type Seats = (number | undefined)[];

/** Whole lines that an entry brings along from another container, and that are not its own. */
export interface Surround {
  before: string;
  below: string;
}

/** The text of one entry, and the index of the old entry whose place it claims. */
export interface EntryText {
  seat: number | undefined;
  text: string;
  around?: Surround | undefined;
  /** It is the first of the items that were joined on from another list. */
  opensPart?: boolean | undefined;
}

/** Finds a blank line between two others. */
export const BLANK_LINE: RegExp = /\n[ \t\r]*\n/;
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

/** Joins the lines above a file's first key to the rest, with no blank line at the very top and none doubled. */
export function joinHeader(header: string, body: string): string {
  return header === '' ? body.replace(LEADING_BLANKS, '') : meet(header, body) + body;
}

/** Free comments that are to stand above another entry, with a blank line if they might be taken for its own. */
function setApart(lines: string): string {
  const last = lines.slice(lines.lastIndexOf('\n', lines.length - 2) + 1).trim();
  return last === '' || looksDisabled(last) ? lines : `${lines}\n`;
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
  pieces: readonly EntryText[],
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
  /** The last new piece brought a blank line with it. */
  let cameSpaced = false;
  const separator = (piece: EntryText, following: EntryText): string => {
    const tall = piece.text.trimEnd().includes('\n');
    const spaced =
      alwaysSpaced ||
      (tall && (mostlySpaced || cameSpaced || (next > 1 && isSpaced(old[next - 1]))));
    return spaced && !isSpaced(following.text) ? '\n' : '';
  };
  const lastSeated = seats.findLastIndex((seat) => seat !== undefined);
  const gapBefore = (piece: EntryText, index: number): string => {
    const seat = seats[index];
    cameSpaced = isSpaced(pieces[index - 1]?.around?.before) && !piece.around;
    if (index === 0) {
      const gap = takeUpTo(Math.min(count, (seat ?? 0) + 1));
      return isSpaced(old[0]) ? gap : gap.replace(LEADING_BLANKS, '');
    }
    // Commented-out items at the end of a list stay with their own part of it.
    if (piece.opensPart && index > lastSeated && next <= count && old[count]?.trim())
      return setApart(takeUpTo(count + 1));
    if (seat === undefined) return separator(piece, piece);
    return seat < next ? separator(pieces[index - 1] as EntryText, piece) : takeUpTo(seat + 1);
  };
  const gaps = pieces.map(gapBefore);
  const tail = next > count ? '' : (old[count] as string);
  const vacated = takeUpTo(count);
  // Comments keep the blank line under them, or they would come to stand directly above the next key.
  gaps.push(tail ? joinGaps(vacated, tail) : vacated.trim() && vacated);
  pieces.forEach(({ around }, index) => {
    if (!around) return;
    const gap = gaps[index] as string;
    gaps[index] = joinGaps(gap, around.before);
    const below =
      index + 1 < pieces.length
        ? setApart(around.below)
        : gaps[index + 1]
          ? around.below
          : trimBlankEnd(around.below);
    gaps[index + 1] = joinGaps(below, gaps[index + 1] as string);
  });
  return { seats, gaps };
}

/** Pieces of whole lines, laid out and joined. */
export function joinLines(
  old: readonly string[],
  pieces: readonly EntryText[],
  alwaysSpaced = false,
): string {
  const { gaps } = arrange(old, pieces, alwaysSpaced);
  const texts = pieces.map(({ text }, i) => gaps[i] + meet(text, gaps[i + 1] as string));
  return texts.join('') + gaps.at(-1);
}
