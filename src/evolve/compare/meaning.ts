// A key may keep its type and yet mean another thing: another unit, or the opposite. No schema says so, and a step
// that only renames it then corrupts every value. These are the signs by which the author is asked.

import { getOwn, isContainer } from '../../base/data.js';
import { equal } from '../../base/equality.js';
import { foldPath } from '../../base/key-names.js';
import { formatPath, type Pattern, WILDCARD } from '../../base/key-path.js';
import { likeness, wordsOf } from '../../base/key-words.js';
import { shapesAt } from '../../schema/navigate.js';
import type { Shape } from '../../schema/shape.js';
import { allows, isNumeric, sameKinds, typesOfForms } from '../snapshots/forms.js';
import type { KeyPaths, Matched } from './compare.js';
import { factorsBetween, type Unit, unitsIn } from './units.js';

/** A key whose values may have to be converted, which only the author knows. */
export interface Doubt extends Matched {
  kind: 'meaning';
  reason: string;
  /** The part of the reason that says what has changed. */
  signs: string;
  /** What fits the signs, the likeliest first: factors for a number, or `not` for a boolean. */
  conversions: (number | 'not')[];
}

/** What one schema says of a key. */
export interface Signs {
  /** Its default. For the items of a list or a record, those that the default of that has. */
  defaults: unknown[];
  description: string | undefined;
  words: string[];
  namedUnit: Unit | undefined;
  unit: Unit | undefined;
}

/** What is said of a value that a step converts with no change of its name. */
export const SAME_KEY =
  'a conversion under the same key does not reach variables, nor base and override files that have no version. Under a new name it would';

const NEGATION =
  /^(?:no|not|non|never|dont|without|off|\w+less|(?:disabl|ignor|exclud|mut|hid)(?:e|ed|es)|hidden|skip|skipped|disallow|deny|forbid|omit|prevent|suppress|quiet|silent|insecure|unsafe)$/;

const NEGATING_PREFIX = /^(?:non?|un|in|im|dis)(?=\w{3})/;

/** A default that changes by one of these has more likely changed its unit than its size. */
const UNIT_FACTORS = [60, 1000, 1024, 3600, 60_000, 86_400, 1_000_000, 1024 ** 2, 3_600_000];

const isClose = (a: number, b: number): boolean => Math.abs(a - b) <= Math.abs(b) * 1e-9;

/** The path of a key, or of the list or record whose items it is. */
function keyOf(path: Pattern): Pattern {
  return path.slice(0, path.findLastIndex((key) => key !== WILDCARD) + 1);
}

/** Whether a key has another name or section than it had. */
export function isRenamed({ path, origin }: KeyPaths): boolean {
  return foldPath(keyOf(path)) !== foldPath(keyOf(origin));
}

function valuesAt(value: unknown, [key, ...rest]: Pattern): unknown[] {
  if (key === undefined) return value === undefined ? [] : [value];
  if (!isContainer(value)) return [];
  const inner = key === WILDCARD ? Object.values(value) : [getOwn(value, key)];
  return inner.flatMap((each) => valuesAt(each, rest));
}

/** A key's own default, or else what the default of the nearest section or list gives it. */
function defaultsOf(root: Shape, path: Pattern, shape: Shape): unknown[] {
  for (let depth = path.length; depth > 0; depth--) {
    const [holder] = depth === path.length ? [shape] : shapesAt(root, path.slice(0, depth));
    const values = valuesAt(holder?.fallback?.value(), path.slice(depth));
    if (values.length > 0) return values;
  }
  return [];
}

/** What a schema says of the key at a path, which has `shape`. */
export function signsOf(root: Shape, path: Pattern, shape: Shape): Signs {
  const names = path.filter((key) => typeof key === 'string');
  const list = path.at(-1) === WILDCARD ? shapesAt(root, keyOf(path))[0] : undefined;
  const description = shape.meta.description ?? list?.meta.description;
  const namedUnit = names.flatMap(unitsIn).at(-1);
  return {
    defaults: defaultsOf(root, path, shape),
    description,
    words: names.flatMap(wordsOf),
    namedUnit,
    unit: namedUnit ?? unitsIn(description ?? '')[0],
  };
}

/** Whether a name says "not" an odd number of times. A prefix counts if the other name has the word without it. */
function isNegative({ words }: Signs, other: Signs): boolean {
  const hasPrefix = (word: string): boolean =>
    NEGATING_PREFIX.test(word) &&
    likeness([word.replace(NEGATING_PREFIX, '')], other.words) > 0 &&
    !other.words.includes(word);
  return words.filter((word) => NEGATION.test(word) || hasPrefix(word)).length % 2 === 1;
}

/** The one factor that takes the old defaults to the new ones, if there is one. */
function factorOf({ defaults: was }: Signs, { defaults: is }: Signs): number | undefined {
  const index = was.findIndex((value) => value !== 0);
  const factor = Number(is[index]) / Number(was[index]);
  const fits = (value: unknown, at: number): boolean =>
    typeof value === 'number' && typeof is[at] === 'number' && isClose(value * factor, is[at]);
  return factor && was.length === is.length && was.every(fits) ? factor : undefined;
}

function factorsFor(was: Signs, is: Signs): number[] {
  const fitting = factorOf(was, is);
  const named = was.unit && is.unit ? factorsBetween(was.unit, is.unit) : [];
  if (named.length > 0 && !named.includes(1)) {
    const confirmed = named.filter((factor) => fitting && isClose(factor, fitting));
    return confirmed.length > 0 ? confirmed : named;
  }
  const isWhole = (value: number): boolean => value !== 1 && isClose(value, Math.round(value));
  return fitting && (isWhole(fitting) || isWhole(1 / fitting)) ? [fitting] : [];
}

function unitSign(was: Signs, is: Signs, renamed: boolean): string | undefined {
  const [from, to] = [was.unit, is.unit];
  if (from && to)
    return factorsBetween(from, to).includes(1)
      ? undefined
      : `its unit was "${from.word}" and is now "${to.word}"`;
  const named = was.namedUnit ?? is.namedUnit;
  return renamed && named && factorOf(was, is) !== 1
    ? `its name has ${from ? 'lost' : 'gained'} the unit "${named.word}"`
    : undefined;
}

function negationSign(was: Signs, is: Signs): string | undefined {
  const isNow = isNegative(is, was);
  return isNegative(was, is) === isNow
    ? undefined
    : `its name has ${isNow ? 'gained' : 'lost'} a negation`;
}

function defaultsInWords(defaults: readonly unknown[]): string {
  return JSON.stringify(defaults.length === 1 ? defaults[0] : defaults);
}

/** A changed default by itself is no sign: it takes a new name, a new description, or the factor of a unit. */
function defaultSign(was: Signs, is: Signs, renamed: boolean): string | undefined {
  if (was.defaults.length === 0 || is.defaults.length === 0 || equal(was.defaults, is.defaults))
    return undefined;
  const sign = `its default was ${defaultsInWords(was.defaults)} and is now ${defaultsInWords(is.defaults)}`;
  if (renamed) return sign;
  if (was.description !== is.description) return `its description has changed, and ${sign}`;
  const factor = is.unit || is.description ? undefined : factorOf(was, is);
  const isOfUnit = (each: number): boolean =>
    factor !== undefined && (isClose(factor, each) || isClose(1 / factor, each));
  return UNIT_FACTORS.some(isOfUnit) ? sign : undefined;
}

/** The doubt that a value of an older schema means the same in a newer one, if any sign raises it. */
export function doubtAbout(matched: Matched, older: Shape, newer: Shape): Doubt | undefined {
  const { old, now, origin, path } = matched;
  const areNumbers = isNumeric(old) && isNumeric(now);
  const holdsValues = !now.field && typesOfForms(now).every((type) => /object|array/.test(type));
  // A change of type is a question already, and so is a default that is no longer allowed.
  if (holdsValues || !(areNumbers || sameKinds(old, now))) return undefined;
  const [was, is] = [signsOf(older, origin, old), signsOf(newer, path, now)];
  const isDropped = (value: unknown): boolean => typeof value === 'string' && !allows(now, value);
  const renamed = isRenamed(matched);
  const signs = [
    areNumbers ? unitSign(was, is, renamed) : negationSign(was, is),
    was.defaults.some(isDropped) ? undefined : defaultSign(was, is, renamed),
  ].filter((sign) => sign !== undefined);
  if (signs.length === 0) return undefined;
  const isFlag = [old, now].every((shape) => typesOfForms(shape).includes('boolean'));
  const lead = renamed ? `as "${formatPath(path)}" it` : 'it';
  return {
    ...matched,
    kind: 'meaning',
    reason: `${lead} may mean something else: ${signs.join('; ')}`,
    signs: signs.join('; '),
    conversions: areNumbers ? factorsFor(was, is) : isFlag ? ['not'] : [],
  };
}
