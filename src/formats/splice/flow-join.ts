import { arrange, trimBlankEnd } from './arrange.js';
import type { FlowShape, Seat } from './flow-shape.js';

/** One entry in brackets, with its comments. */
export interface FlowItem {
  seat: number | undefined;
  above: string;
  core: string;
  afterComma: string;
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
    items.map(({ seat, above, core }) => ({ seat, text: above + core })),
  );
  if (
    items.length === 0 &&
    !shape.opening.trim() &&
    !gaps[0]?.trim() &&
    !shape.closer.margin.trim()
  )
    return shape.brackets;
  const parts = [shape.brackets[0] as string];
  let trail = shape.opening;
  let passed = 0;
  const place = (seat: Seat, lines: string, indent: string, comma: boolean): void => {
    const breaks = seat.breaks || lines.trim() !== '' || endsLine(trail);
    const margin = breaks && !seat.breaks ? indent + seat.margin.trim() : seat.margin;
    const commaFirst = /^\s*,/.test(margin);
    if (comma && !commaFirst) parts.push(',');
    parts.push(
      breaks ? `${trail}\n${lines}` : trail.trimEnd(),
      commaFirst && !comma ? margin.replace(',', ' ') : margin,
    );
  };
  items.forEach((item, index) => {
    const at = seats[index];
    const seat = seatOf(shape, seats, index, passed);
    if (at !== undefined) passed = at + 1;
    place(seat, gaps[index] + item.above, shape.inner, index > 0);
    parts.push(item.core);
    trail = item.afterComma;
  });
  const tail = gaps.at(-1) as string;
  place(
    shape.closer,
    shape.gaps.at(-1) ? tail : trimBlankEnd(tail),
    shape.outer,
    shape.trailingComma && items.length > 0,
  );
  return parts.join('') + shape.brackets[1];
}
