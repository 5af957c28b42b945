import { type Event, parseEvents, YAMLException } from 'js-yaml';
import { type Limits, limitError } from '../../base/limits.js';
import { syntaxError } from '../syntax-error.js';

/** js-yaml's EVENT_ID, as constants that narrow an event's type. */
export const [DOCUMENT, MAPPING, SCALAR, ALIAS, POP] = [1, 3, 4, 5, 6] as const;

/** js-yaml's SCALAR_STYLE for a scalar with no quotes. */
export const PLAIN = 1;

/** A text's parser events, and the text that their offsets refer to. */
export interface Events {
  events: Event[];
  /** The text, with a space added at each of `pads`. */
  source: string;
  /** Offsets in the original text. */
  pads: number[];
}

/** Where an event's value starts in the parsed text, or -1 if nothing of it shows. */
export function offsetOf(event: Event | undefined): number {
  if (!event || event.type === DOCUMENT || event.type === POP) return -1;
  return event.type === ALIAS
    ? event.anchorStart - 1
    : event.type === SCALAR
      ? event.valueStart
      : event.start;
}

/** A line that opens with a closing bracket, unless it is the first line of a block scalar. */
const CLOSER = /^(?= *[\]}])(?<![|>][-+\d]{0,2}(?: +#.*)?\s+)/gm;

function pad(text: string, pads: number[]): string {
  return [0, ...pads].map((start, i) => text.slice(start, pads[i])).join(' ');
}

function parse(text: string, pads: number[], limits: Limits): Events {
  const source = pads.length > 0 ? pad(text, pads) : text;
  // The parser counts nodes, not containers, and may take a key for one more level.
  return {
    events: parseEvents(source, { maxDepth: limits.depth + 2 }),
    source,
    pads,
  };
}

/**
 * The specification wants a closing bracket indented deeper than its key, but people line it up with
 * the key, and other parsers take that. Such lines get one more space; lines inside a scalar do not.
 */
function parseLeniently(text: string, limits: Limits): Events {
  const all = parse(
    text,
    [...text.matchAll(CLOSER)].map((match) => match.index),
    limits,
  );
  const inside = new Set<number>();
  let next = 0;
  for (const event of all.events) {
    if (!('valueEnd' in event)) continue;
    for (; (all.pads[next] ?? Infinity) + next < event.valueEnd; next++) {
      if ((all.pads[next] as number) + next >= event.valueStart) inside.add(next);
    }
  }
  return inside.size === 0
    ? all
    : parse(
        text,
        all.pads.filter((_, i) => !inside.has(i)),
        limits,
      );
}

function isYamlError(error: unknown): error is YAMLException {
  return error instanceof YAMLException;
}

function parseAnyhow(text: string, limits: Limits): Events {
  try {
    try {
      return parse(text, [], limits);
    } catch (error) {
      if (isYamlError(error) && error.reason === 'deficient indentation')
        return parseLeniently(text, limits);
      throw error;
    }
  } catch (error) {
    if (!isYamlError(error)) throw error;
    const { buffer = text, position = 0 } = error.mark ?? {};
    if (/maxDepth/.test(error.reason)) throw limitError('depth', limits, buffer, position);
    const unclosed = 'a bracket or quote above is not closed, or this line is not indented enough';
    const reason = error.reason === 'deficient indentation' ? unclosed : error.reason;
    throw syntaxError(buffer, position, reason, error);
  }
}

/** A warning asks for positions just after the text has been read. Only a small text is kept for that. */
const MOST_KEPT = 50_000;
let last: { text: string; depth: number; parsed: Events } | undefined;

/** Parses YAML into events. */
export function readEvents(text: string, limits: Limits): Events {
  const { depth } = limits;
  if (last?.text === text && last.depth <= depth) return last.parsed;
  const parsed = parseAnyhow(text, limits);
  last = text.length <= MOST_KEPT ? { text, depth, parsed } : undefined;
  return parsed;
}
