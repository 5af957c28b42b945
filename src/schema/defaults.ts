import { entriesOf, getOwn, isContainer, setOwn } from '../base/data.js';
import { equal } from '../base/equality.js';
import { accepts } from './accepts.js';
import { branchFor, tryEncode } from './encode.js';
import { type Shape, someShape } from './shape.js';

/** Whether a shape's own default lies under what the layers have, and does not only stand in for it. */
export function isUnderlaid({ kind, keys }: Shape): boolean {
  return kind === 'object' && !keys;
}

/** Whether filling in a section would come to that section again, and so never end. */
function refills(section: Shape, at = section, seen = new Set<Shape>()): boolean {
  return [...at.fields.values()].some((field) => {
    const isFilled =
      field.kind === 'object' && (field.fallback || !(field.optional || field.nullable));
    if (!isFilled || seen.has(field)) return false;
    return field === section || refills(section, field, seen.add(field));
  });
}

const known = new WeakMap<Shape, boolean>();

/**
 * Whether a default has to be read like any value. zod returns one as it is: without the defaults of
 * the fields in it, with its paths still relative, and with a field's text not decoded.
 */
export function readsDefault(shape: Shape): boolean {
  if (!shape.fallback || shape.opaque) return false;
  let reads = known.get(shape);
  if (reads === undefined) {
    const isText =
      shape.field && shape.conversion === 'codec' && typeof shape.fallback.value() === 'string';
    reads =
      !refills(shape) &&
      (isText || someShape(shape, (each) => isUnderlaid(each) || each.field?.kind === 'path'));
    known.set(shape, reads);
  }
  return reads;
}

/** Makes the input for a value that no input gives. `undefined` is for none. */
type StandIn = (shape: Shape, value: unknown) => unknown;

/** Whether a shape has paths, which come out absolute, and so unlike a default that has them relative. */
function hasPaths(shape: Shape): boolean {
  return someShape(shape, ({ field }) => field?.kind === 'path');
}

/** The input that a shape turns into exactly this value, if the value or its encoding is one. */
function exactInput(shape: Shape, value: unknown): unknown {
  const encoded = tryEncode(shape, value);
  // zod wants the value in memory, but `duration().default('90s')` can mean only one thing.
  if (shape.field) return encoded ?? value;
  const input = encoded === undefined ? value : encoded;
  if (!shape.opaque && !accepts(shape, input)) return undefined;
  const parsed = shape.tryParse(input);
  if (!parsed) return shape.opaque || shape.rewrites ? undefined : encoded;
  return parsed.success &&
    (equal(parsed.data, value) || (shape.conversion === 'codec' && hasPaths(shape)))
    ? input
    : undefined;
}

/** Whether a result has all that a value has. It may have more, from the defaults of fields. */
function covers(result: unknown, value: unknown): boolean {
  if (!isContainer(value)) return value === undefined || equal(result, value);
  return (
    isContainer(result) &&
    entriesOf(value).every(([key, each]) => covers(getOwn(result, key), each))
  );
}

/** A default is an output. Its input is found part by part, so that the fields in it still get their own defaults. */
function inputFor(declared: Shape, value: unknown, standIn: StandIn): unknown {
  if (value === undefined || (value === null && declared.nullable)) return value;
  const shape = declared.opaque ? declared : branchFor(declared, value);
  const isWhole = shape.kind === 'any' || shape.conversion || shape.opaque || shape.rewrites;
  if (isWhole || !isContainer(value) || !accepts(shape, value)) {
    const input = exactInput(shape, value);
    return input === undefined ? standIn(declared, value) : input;
  }
  const isSection = isUnderlaid(shape);
  let isComplete = true;
  const input = Array.isArray(value) ? [] : {};
  // A list or a record is one value: it has a form in a file as a whole, or not at all.
  const lacking: StandIn = (part, each) => {
    isComplete = false;
    return isSection ? standIn(part, each) : undefined;
  };
  for (const [key, each] of entriesOf(value)) {
    const part = shape.child(key);
    const inner = part && inputFor(part, each, lacking);
    if (inner !== undefined) setOwn(input, key, inner);
  }
  if (isSection && declared.kind !== 'union') return input;
  // zod neither checks a default nor picks its branch, so `array(...).min(1).default([])` is valid while it is not read.
  const parsed = declared.tryParse(input);
  const isOtherBranch =
    declared.kind === 'union' && parsed?.success && !hasPaths(shape) && !covers(parsed.data, value);
  const isRefused = (!isSection && !isComplete) || parsed?.success === false || isOtherBranch;
  return isRefused ? standIn(declared, value) : input;
}

function defaultWith({ fallback }: Shape, standIn: StandIn): unknown {
  return fallback?.of ? inputFor(fallback.of, fallback.value(), standIn) : fallback?.value();
}

/** A shape's default as the input that gives it, if it has one. A section's lacks the keys that have no such form. */
export function defaultInput(shape: Shape): unknown {
  return defaultWith(shape, () => undefined);
}

/** A shape's default as a layer's data. A part that no input gives is passed through the schema untouched. */
export function underlay(shape: Shape): unknown {
  const top = shape.fallback?.of;
  return defaultWith(shape, (part, value) =>
    part === top ? undefined : part.validator?.passing?.(value),
  );
}
