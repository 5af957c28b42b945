import { isContainer } from '../../base/data.js';
import { accepts } from '../../schema/accepts.js';
import type { Shape } from '../../schema/shape.js';
import type { Indirect } from './reader.js';
import type { Trial } from './trial.js';

// The values that a step is tried on in place of a reference or a tag.

/** Text that trimming, splitting, changing case and the like would all alter. */
const BUSY_TEXT = ' Some text, 1.5/';

const MOST_LITERALS = 24;

/** What a reference or a tag stands for now. A variable's text is typed as it would be in the file. */
export function actualValue(trial: Trial, indirect: Indirect): unknown {
  const value = indirect.resolve();
  if (indirect.tag !== undefined || typeof value !== 'string') return value;
  const shapes = trial.shapesAt(indirect.path).filter(({ kind }) => kind !== 'any');
  const takesText = shapes.some((shape) => accepts(shape, value));
  if (!takesText && /,|^\s*[[{]/.test(value)) {
    const whole = shapes.map((shape) => trial.reader.readAs(shape, value)).find(isContainer);
    if (whole) return whole;
  }
  // The latest schema's text may be what the step makes of a boolean.
  const isBoolean = !trial.situation.reads && /^(?:true|false)$/.test(value);
  const typed = takesText && !isBoolean ? undefined : trial.reader.unquote(value);
  return typeof typed === 'boolean' || (typed !== undefined && String(typed) === value)
    ? typed
    : value;
}

/** The texts and numbers that the step's code spells out, and so may compare with. */
function literalsIn(source: string): unknown[] {
  const literals = [...source.matchAll(/(['"`/])([^'"`/\n]+)\1|\b\d+(?:\.\d+)?\b/g)];
  return [...new Set(literals.map(([whole, , text]) => text ?? Number(whole)))].slice(
    0,
    MOST_LITERALS,
  );
}

function kindsOf(actual: unknown, shapes: readonly Shape[]): string[] {
  if (actual !== undefined) return [typeof actual];
  const kinds = shapes.map(({ kind }) => kind).filter((kind) => /boolean|number/.test(kind));
  return kinds.length > 0 ? kinds : ['string'];
}

/**
 * Other values of the same kind. An empty one is tried only for a value that the step has used up:
 * `if (data.port)` is how many a plain move begins.
 */
export function standInsFor(
  trial: Trial,
  indirect: Indirect,
  actual: unknown,
  isUsedUp: boolean,
): unknown[] {
  if (!trial.source) return [];
  const shapes = trial.shapesAt(indirect.path);
  const choices = shapes
    .flatMap((shape) => [shape, ...shape.options])
    .flatMap(({ values }) => values);
  const all = [
    ...[true, false, BUSY_TEXT, 7, 1_000_000_007],
    ...(isUsedUp ? ['', 0] : []),
    ...choices.slice(0, MOST_LITERALS),
    ...literalsIn(trial.source).filter(Boolean),
  ];
  const kinds = kindsOf(actual, shapes);
  return [...new Set(all)].filter((value) => kinds.includes(typeof value) && value !== actual);
}

class Unknown {}

/** A value that notes whether a step asks it for a key, for a tag whose value cannot be had. */
export function spy(onAsked: () => void): object {
  const note = (key: string | symbol): undefined => {
    if (typeof key === 'string' && !(key in String.prototype) && !/^(?:then|toJSON)$/.test(key))
      onAsked();
  };
  return new Proxy(new Unknown(), {
    get: (target, key) => note(key) ?? Reflect.get(target, key),
    has: (target, key) => note(key) ?? key in target,
    getOwnPropertyDescriptor: (_, key) => note(key),
    deleteProperty: (_, key) => note(key) ?? true,
    set: (_, key) => note(key) ?? true,
  });
}
