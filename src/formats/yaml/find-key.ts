import type { Event } from 'js-yaml';
import type { Path } from '../../base/key-path.js';
import { DEFAULT_LIMITS } from '../../base/limits.js';
import type { Span } from '../../base/text.js';
import { ALIAS, MAPPING, PLAIN, POP, readEvents, SCALAR } from './events.js';

/** The index of the event after the value that starts at `start`. */
function skip(events: readonly Event[], start: number): number {
  let at = start;
  let open = 0;
  do {
    const type = events[at++]?.type ?? POP;
    if (type === POP) open--;
    else if (type !== SCALAR && type !== ALIAS) open++;
  } while (open > 0);
  return at;
}

/** Where a key stands, if it and the keys around it are plain words in mappings of their own. */
export function findYamlKey(text: string, path: Path): Span | undefined {
  const { events, pads } = readEvents(text, { ...DEFAULT_LIMITS, depth: 100_000 });
  let span: Span | undefined;
  let at = 1;
  for (const key of path) {
    if (pads.length > 0 || events[at]?.type !== MAPPING || typeof key !== 'string')
      return undefined;
    span = undefined;
    for (at++; !span; ) {
      const event = events[at++];
      const isBare = event?.type === SCALAR && event.anchorStart < 0 && event.tagStart < 0;
      if (!isBare || event.style !== PLAIN || text.charAt(event.valueStart) < 'A') return undefined;
      if (text.slice(event.valueStart, event.valueEnd) !== key) at = skip(events, at);
      else span = { start: event.valueStart, end: event.valueEnd };
    }
  }
  return span;
}
