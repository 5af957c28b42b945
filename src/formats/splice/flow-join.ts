import { arrange, type EntryText, trimBlankEnd } from './arrange.js';
import type { FlowShape, Seat } from './flow-shape.js';

/** One entry in brackets, with its comments. */
export interface FlowItem extends Omit<EntryText, 'text'> {
  above: string;
  /** Its comments on its own line, before it and after it. */
  lead: string;
  core: string;
  beforeComma: string;
  afterComma: string;
  /** It is the old entry of its seat, with the comments that it had. */
  isAsBefore: boolean;
}

/** Whether a trail ends in a comment that runs to the end of its line. */
function endsLine(trail: string): boolean {
  return !/^\s*(?:\/\*[\s\S]*?\*\/\s*)*$/.test(trail);
}

/** The seat of the entry at `index`, after `passed` old seats. Only a list wrapped over lines has a choice. */
function seatOf(
  shape: FlowShape,
  seats: readonly (number | undefined)[],
  index: number,
  passed: number,
): Seat {
  const at = seats[index];
  if (index === 0) return shape.first;
  // An entry takes over the line break of one that is gone.
  const since = at === undefined ? [] : shape.seats.slice(Math.max(1, passed), at + 1);
  if (since.length > 0) return since.findLast((each) => each.breaks) ?? (since.at(-1) as Seat);
  // Between two lines a new entry gets one of its own, so that neither of them changes.
  const next = at === undefined && passed > 0 ? (shape.seats[passed] ?? shape.closer) : shape.first;
  return next.breaks && shape.first.breaks && !shape.usual.breaks ? shape.first : shape.usual;
}

/** Writes entries into a layout. An entry starts a line where its seat does, or where a comment forces it. */
export function joinFlow(shape: FlowShape, items: readonly FlowItem[]): string {
  const { seats, gaps } = arrange(
    shape.gaps,
    items.map(({ seat, above, core, around, opensPart }) => ({
      seat,
      text: above + core,
      around,
      opensPart,
    })),
  );
  if (
    items.length === 0 &&
    !shape.opening.trim() &&
    !gaps[0]?.trim() &&
    !shape.closer.margin.trim()
  )
    return shape.brackets;
  const parts = [shape.brackets[0] as string];
  let passed = 0;
  const isAsBefore = (index: number): boolean =>
    items[index]?.isAsBefore !== false && items[index]?.seat === seats[index];
  /** The old text between two neighbours that are neighbours still, and have nothing new between them. */
  const oldJoint = (index: number): string | undefined => {
    const at = index < items.length ? seats[index] : shape.seats.length;
    const follows =
      index > 0 ? isAsBefore(index - 1) && seats[index - 1] === (at ?? 0) - 1 : at === 0;
    const isSame = follows && isAsBefore(index) && gaps[index] === shape.gaps[at as number];
    return isSame ? shape.joints[at as number] : undefined;
  };
  const joint = (
    index: number,
    seat: Seat,
    lines: string,
    indent: string,
    comma: boolean,
  ): string => {
    const previous = items[index - 1];
    const trail = previous?.afterComma ?? shape.opening;
    const breaks = seat.breaks || lines.trim() !== '' || endsLine(trail);
    const margin = breaks && !seat.breaks ? indent + seat.margin.trim() : seat.margin;
    const commaFirst = /^\s*,/.test(margin);
    return (
      (previous?.beforeComma ?? '') +
      (comma && !commaFirst ? ',' : '') +
      (breaks ? `${trail}\n${lines}` : trail.trimEnd()) +
      (commaFirst && !comma ? margin.replace(',', ' ') : margin) +
      (items[index]?.lead ?? '')
    );
  };
  items.forEach((item, index) => {
    const at = seats[index];
    const seat = seatOf(shape, seats, index, passed);
    if (at !== undefined) passed = at + 1;
    parts.push(
      oldJoint(index) ?? joint(index, seat, gaps[index] + item.above, shape.inner, index > 0),
      item.core,
    );
  });
  const tail = shape.gaps.at(-1) ? (gaps.at(-1) as string) : trimBlankEnd(gaps.at(-1) as string);
  const hasComma = shape.trailingComma && items.length > 0;
  parts.push(
    oldJoint(items.length) ?? joint(items.length, shape.closer, tail, shape.outer, hasComma),
  );
  return parts.join('') + shape.brackets[1];
}
