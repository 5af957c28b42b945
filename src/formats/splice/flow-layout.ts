import type { Entry, Syntax } from '../syntax.js';
import type { SourceText } from './source.js';

/** The text between two neighbours in brackets, where a bracket is a neighbour too. */
export interface Joint {
  /** What trails the first neighbour on its line, on each side of the comma. */
  beforeComma: string;
  afterComma: string;
  /** Where that trail ends. */
  bottom: number;
  hasComma: boolean;
  /** The second neighbour starts a line. */
  breaks: boolean;
  /** Whole lines that belong to neither. */
  gap: string;
  /** Where the second neighbour's comments start. */
  top: number;
  /** Its comment lines. */
  above: string;
  /** The blanks before it; in comma-first style, with the comma. */
  margin: string;
  /** Its comments on its own line. */
  lead: string;
  /** All of it. */
  text: string;
}

function jointOf(source: SourceText, from: number, to: number, entry: Entry | undefined): Joint {
  const { text } = source;
  const closes = !entry;
  const comments = source.commentsIn(from, to);
  let [comma, newline] = [-1, -1];
  for (let at = from, next = 0; at < to; at++) {
    if (comments[next]?.start === at) at = (comments[next++]?.end as number) - 1;
    else if (text[at] === ',') comma = at;
    else if (text[at] === '\n' && newline < 0) newline = at;
  }
  const cut = (start: number, end: number): string => {
    if (comma < start || comma >= end) return text.slice(start, end);
    const [head, rest] = [text.slice(start, comma), text.slice(comma + 1, end)];
    if (!source.opensLine(comma)) return head + rest;
    // A comma that has a line to itself takes the line with it.
    const blank = /^[ \t\r]*\n/.exec(rest)?.[0];
    return blank
      ? head.replace(/[ \t]*$/, '') + rest.slice(blank.length)
      : head + rest.replace(/^[ \t]+/, '');
  };
  const breaks = newline >= 0;
  let bottom = closes ? from + text.slice(from, to).trimEnd().length : Math.max(from, comma + 1);
  if (breaks) bottom = Math.min(source.trailEnd(from), source.lines.start(to) - 1);
  let leadStart = to;
  for (const { start, end } of comments.toReversed()) {
    if (start < bottom || cut(end, leadStart).includes('\n')) break;
    leadStart = start;
  }
  const lineStart = breaks ? source.lines.start(leadStart) : bottom;
  const top = breaks && entry ? source.top(entry, bottom, leadStart) : lineStart;
  const trailed = comma >= 0 && comma < bottom;
  return {
    beforeComma: trailed ? text.slice(from, comma) : '',
    afterComma: text.slice(trailed ? comma + 1 : from, bottom),
    bottom,
    hasComma: comma >= 0,
    breaks,
    gap: breaks ? cut(bottom + 1, top) : '',
    top,
    above: cut(top, lineStart),
    margin: closes ? cut(lineStart, leadStart) : text.slice(lineStart, leadStart),
    lead: cut(leadStart, to),
    text: text.slice(from, to),
  };
}

const layouts = new WeakMap<Syntax, Joint[]>();

/** The joint before the entry with this index; one past the last gives the joint before the closer. */
export function jointBefore(source: SourceText, container: Syntax, index: number): Joint {
  let joints = layouts.get(container);
  if (!joints) {
    joints = [];
    layouts.set(container, joints);
  }
  const from =
    container.entries[index - 1]?.value.end ?? (container.content ?? container.start) + 1;
  const entry = container.entries[index];
  joints[index] ??= jointOf(source, from, entry?.start ?? container.end - 1, entry);
  return joints[index];
}

/** All the joints of a bracketed container. */
export function jointsOf(source: SourceText, container: Syntax): Joint[] {
  return Array.from({ length: container.entries.length + 1 }, (_, index) =>
    jointBefore(source, container, index),
  );
}
