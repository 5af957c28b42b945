import type { EditNode } from '../../edit/edit-node.js';
import type { Syntax } from '../syntax.js';
import { type Joint, jointBefore } from './flow-layout.js';
import { reindent, reindentRest, type SourceText } from './source.js';

/** How a file writes brackets, for containers that have no past to follow. */
export interface FlowStyle {
  /** One level of indentation. */
  unit: string;
  /** What stands between a key and its value. */
  colon: string;
  /** What follows a comma on one line. */
  space: string;
  /** What stands inside the brackets of a mapping, and of a list, on one line. */
  mapPad: string;
  listPad: string;
  /** A container of several lines has a comma after its last entry. */
  trailingComma: boolean;
}

/** What comes before an entry or a closing bracket. */
export interface Seat {
  breaks: boolean;
  /** The blanks before it; in comma-first style, with the comma. */
  margin: string;
}

/** The layout of a bracketed container, without its entries. */
export interface FlowShape {
  brackets: '[]' | '{}';
  /** What follows the opening bracket on its line. */
  opening: string;
  /** The indentation of an entry, and of the closing bracket, that has to start a line. */
  inner: string;
  outer: string;
  /** The seats of the old entries, and their gaps. */
  seats: Seat[];
  gaps: string[];
  /** The old text before each entry and before the closing bracket, where that can serve as it is. */
  joints: (string | undefined)[];
  /** The seats of the first entry, of a new entry and of the closing bracket. */
  first: Seat;
  usual: Seat;
  closer: Seat;
  trailingComma: boolean;
}

/** The layout of a new container: all on one line, or `stacked` with a line for each entry. */
export function freshShape(
  node: EditNode,
  style: FlowStyle,
  indent: string,
  stacked: boolean,
): FlowShape {
  const isList = Array.isArray(node.value);
  const inner = indent + style.unit;
  const pad = isList ? style.listPad : style.mapPad;
  return {
    brackets: isList ? '[]' : '{}',
    opening: '',
    inner,
    outer: indent,
    seats: [],
    gaps: [''],
    joints: [],
    first: { breaks: stacked, margin: stacked ? inner : pad },
    usual: { breaks: stacked, margin: stacked ? inner : style.space },
    closer: { breaks: stacked, margin: stacked ? indent : pad },
    trailingComma: stacked && style.trailingComma,
  };
}

/** The indentation of the line that a margin opens. */
export function indentIn(margin: string): string {
  return margin.replace(/,.*/, '');
}

/** The blanks before an entry, once its container has gone from one indentation to another. */
export function moveMargin(margin: string, from: string, to: string): string {
  return reindent(`${margin}.`, from, to).slice(0, -1);
}

/** The layout that a container had at the indentation `from`, with `fresh` for what that does not show. */
export function keptShape(
  fresh: FlowShape,
  joints: readonly Joint[],
  style: FlowStyle,
  from: string,
): FlowShape {
  const indent = fresh.outer;
  const seats = joints.map(({ breaks, margin }) => ({
    breaks,
    margin: breaks ? moveMargin(margin, from, indent) : margin,
  }));
  const [last, closer] = [
    seats.slice(0, -1).findLast((seat) => seat.breaks),
    seats.at(-1) as (typeof seats)[number],
  ];
  const inner = last?.margin ?? fresh.inner;
  const stacked =
    seats.length === 1
      ? closer.breaks
      : last !== undefined && seats.slice(1, -1).every((seat) => seat.breaks);
  const space = seats.slice(1, -1).find((seat) => !seat.breaks)?.margin ?? style.space;
  return {
    ...fresh,
    inner: indentIn(inner),
    joints: joints.map(({ text }) => reindentRest(text, from, indent)),
    seats: seats.slice(0, -1),
    gaps: joints.map(({ gap }) => reindent(gap, from, indent)),
    first:
      seats.length > 1
        ? (seats[0] as typeof closer)
        : { breaks: stacked, margin: stacked ? inner : '' },
    usual: { breaks: stacked, margin: stacked ? inner : space },
    closer: { ...closer, margin: closer.margin + joints.at(-1)?.lead },
    opening: joints[0]?.afterComma as string,
    trailingComma:
      joints.length > 1 ? (joints.at(-1)?.hasComma as boolean) : stacked && style.trailingComma,
  };
}

/** How many values of a file are looked at to learn its manner. */
const SAMPLE = 2000;

/** The first values of a tree, outermost first. */
export function sampleOf<V extends Syntax>(root: V | undefined): V[] {
  const values = root ? [root] : [];
  for (const value of values) {
    for (const entry of value.entries.slice(0, Math.min(200, SAMPLE - values.length)))
      values.push(entry.value as V);
  }
  return values;
}

/** The most common of some votes; the earliest wins a tie. */
export function commonest<T>(votes: readonly T[]): T | undefined {
  const counts = new Map<T, number>();
  for (const vote of votes) counts.set(vote, (counts.get(vote) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1])[0]?.[0];
}

const COMMON: FlowStyle = {
  unit: '  ',
  colon: ': ',
  space: ' ',
  mapPad: '',
  listPad: '',
  trailingComma: false,
};

/** How a file's own brackets are written. Where it shows nothing, its format's `habits` or the common ones hold. */
export function flowStyleOf(
  source: SourceText,
  sample: readonly Syntax[],
  habits: Partial<FlowStyle>,
): FlowStyle {
  const usual = { ...COMMON, ...habits };
  const votes: { [K in keyof FlowStyle]: FlowStyle[K][] } = {
    unit: [],
    colon: [],
    space: [],
    mapPad: [],
    listPad: [],
    trailingComma: [],
  };
  for (const value of sample) {
    const [first, second] = value.entries;
    if (!value.flow || !first) continue;
    const { breaks, margin } = jointBefore(source, value, 0);
    const outer = source.lines.indent(value.start);
    if (!breaks) votes[value.kind === 'map' ? 'mapPad' : 'listPad'].push(margin && ' ');
    else if (margin.length > outer.length) votes.unit.push(margin.slice(outer.length));
    if (breaks) votes.trailingComma.push(jointBefore(source, value, value.entries.length).hasComma);
    if (second && !jointBefore(source, value, 1).breaks)
      votes.space.push(jointBefore(source, value, 1).margin && ' ');
    const colon = source.text.slice(first.keyEnd, first.value.start);
    if (/^ ?[:=] ?$/.test(colon)) votes.colon.push(colon);
  }
  const colon = commonest(votes.colon) ?? usual.colon;
  return {
    unit: commonest(votes.unit) ?? usual.unit,
    colon,
    space: commonest(votes.space) ?? (colon.endsWith(' ') ? usual.space : ''),
    mapPad: commonest(votes.mapPad) ?? usual.mapPad,
    listPad: commonest(votes.listPad) ?? usual.listPad,
    trailingComma: commonest(votes.trailingComma) ?? usual.trailingComma,
  };
}
