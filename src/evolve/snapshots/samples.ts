import { describeValue, distinctBy, type Mapping, setOwn } from '../../base/data.js';
import { equal } from '../../base/equality.js';
import { formatPath, type Pattern, WILDCARD } from '../../base/key-path.js';
import { listOf } from '../../base/text.js';
import { isWithin } from '../../schema/bounds.js';
import { FORMATS, numbersFor, textsFor } from '../../schema/samples.js';
import { ANYTHING, type Bounds, type Shape } from '../../schema/shape.js';
import {
  formsOf,
  hasLibraryPattern,
  inWords,
  namedKeys,
  othersIn,
  requires,
  typeOf,
} from './forms.js';
import { hasUnsaidBounds } from './old-snapshots.js';

/** A config that was valid at some version. */
export interface Sample {
  name: string;
  data: Mapping;
  /** It has only values that other samples have, in another combination. */
  isRemix?: boolean;
}

/** The samples of a schema, which are always the same. */
export interface Samples {
  /** Configs with ordinary values. Between them they take each branch of each choice. */
  usual: Sample[];
  /** Configs whose numbers, texts and lists are at their bounds. */
  extreme: Sample[];
  /** By key, the constraints that no value was found for. */
  unsampled: Map<string, string>;
  /** Those keys, and the ones whose values are only guesses. */
  doubtful: Set<string>;
}

/** How one sample is made. */
interface SampleRecipe {
  /** What it has besides required keys: nothing, the sections and lists, or everything. */
  keys: 'required' | 'containers' | 'all';
  /** It leaves out what earlier rounds have shown, so that one long enum does not multiply the whole schema. */
  isThin?: boolean;
  end?: 'low' | 'high';
  /** Whether the choice with this number is a round ahead of the others. */
  isAhead?(choice: number): boolean;
  /** Receives each branch that is taken in place of the first. */
  varied: string[];
}

/** Makes the values of one key. All its choices move on together, and in `rounds` rounds take every branch. */
interface Maker {
  rounds: number;
  isContainer: boolean;
  make(plan: SampleRecipe, round: number): unknown;
}

/** Changing how samples are made changes which of them a schema refuses, which snapshots record. */
export const SAMPLES_REVISION = 1;

/** The rounds in which a sample has every key. */
const FULL_ROUNDS = 4;

/** A part that a schema refers to from many places is filled in at this many of them. Past that, only if it is required. */
const MOST_USES = 50;

/** The length of a list that is at its longest, and has no bound. */
const LONG_LIST = 3;

/** Stands for the bound of a number or a length that has none. */
const FAR = { number: 1_000_000, text: 300 };

/** Some texts within bounds, the best first. There may be none. */
function textsWithin(bounds: Bounds, plain: string): string[] {
  const typical = !bounds.format && hasLibraryPattern(bounds) ? Object.values(FORMATS) : [];
  return [...typical, ...textsFor(bounds, plain)].filter((text) => isWithin(bounds, text));
}

/** Whether a value may be refused though the schema has not changed: the snapshot says too little to be sure of it. */
function isGuess(shape: Shape, value: unknown): boolean {
  const isTypical = Object.values(FORMATS).includes(value as string);
  return hasUnsaidBounds(shape) || (hasLibraryPattern(shape.bounds) && !isTypical);
}

/** The least and the greatest value of a number, or the shortest and the longest of a text. */
function extremesOf(shape: Shape, usual: unknown): Record<'low' | 'high', unknown> {
  const { bounds } = shape;
  if (typeof usual === 'number') {
    const near = [-FAR.number, FAR.number].flatMap((far) => numbersFor(bounds, far, [far]));
    return { low: Math.min(usual, ...near), high: Math.max(usual, ...near) };
  }
  const { minLength = 0, maxLength = FAR.text, format } = bounds;
  const sized = (length: number): unknown => {
    const text = String(usual).padEnd(length, 'x').slice(0, length);
    return !format && !hasLibraryPattern(bounds) && !shape.field && isWithin(bounds, text)
      ? text
      : usual;
  };
  return { low: sized(minLength), high: sized(Math.min(maxLength, FAR.text)) };
}

const constant = (value: unknown): Maker => ({ rounds: 1, isContainer: false, make: () => value });
const mostRounds = (makers: readonly Maker[]): number =>
  makers.reduce((most, { rounds }) => Math.max(most, rounds), 1);

/** The branches that hold no values, or else the first. To vary those that do would multiply with each level. */
function plainest(open: readonly Shape[], listed: readonly unknown[]): Shape[] {
  const single = open.filter((branch) => !/object|array/.test(typeOf(branch)));
  return single.length + listed.length > 0 ? single : open.slice(0, 1);
}

function isWanted(
  { rounds, isContainer }: Maker,
  { keys, isThin }: SampleRecipe,
  round: number,
): boolean {
  return (keys === 'all' || (keys === 'containers' && isContainer)) && !(isThin && round >= rounds);
}

/** Turns a schema into makers, once. */
class Planner {
  readonly unsampled = new Map<string, string>();
  readonly guessed: string[] = [];
  private readonly uses = new Map<object, number>();
  private serial = 10;
  private choices = 0;

  constructor(private readonly hasNull: boolean) {}

  value(shape: Shape, path: Pattern, outer: readonly object[]): Maker {
    const fallback = shape.fallback?.value();
    const { open: all, listed } = formsOf(shape);
    // The examples of a field type speak for all its forms.
    const example = shape.meta.examples?.find((each) => !equal(each, fallback));
    if (example !== undefined && shape.kind !== 'choice') return constant(example);
    const uses = (this.uses.get(shape.core) ?? 0) + 1;
    this.uses.set(shape.core, uses);
    const open = uses > MOST_USES ? plainest(all, listed) : all;
    const fixed = [
      ...listed,
      ...(open.some(({ kind }) => kind === 'boolean') ? [true, false] : []),
    ];
    const named = (value: unknown): [string, Maker] => [describeValue(value), constant(value)];
    const branches = [
      ...open.flatMap((branch, index): [string, Maker][] => {
        const name = `as ${inWords(branch)} (branch ${index + 1})`;
        if (branch.kind === 'boolean') return [];
        return [[name, this.branch(branch, path, [...outer, shape.core], fallback)]];
      }),
      ...fixed.filter((value) => value !== fallback).map(named),
      ...fixed.filter((value) => value === fallback).map(named),
      ...(shape.nullable && shape.kind !== 'any' && this.hasNull ? [named(null)] : []),
    ];
    return branches.length > 1
      ? this.choice(branches, path)
      : (branches[0]?.[1] ?? constant(undefined));
  }

  private choice(branches: readonly [name: string, maker: Maker][], path: Pattern): Maker {
    const number = this.choices++;
    const turns = branches.flatMap(([name, maker], index) =>
      Array.from({ length: maker.rounds }, (_, round) => ({ name, maker, round, index })),
    );
    return {
      rounds: turns.length,
      isContainer: branches.some(([, { isContainer }]) => isContainer),
      make: (plan, round) => {
        const at = (round + Number(plan.isAhead?.(number) ?? false)) % turns.length;
        const turn = turns[at] as (typeof turns)[number];
        if (turn.index > 0) plan.varied.push(`${formatPath(path)} ${turn.name}`.trim());
        return turn.maker.make(plan, turn.round);
      },
    };
  }

  private branch(shape: Shape, path: Pattern, outer: readonly object[], fallback: unknown): Maker {
    const type = typeOf(shape);
    if (type === 'object') return this.mapping(shape, path, outer);
    if (type === 'array') return this.list(shape, path, outer);
    const { bounds } = shape;
    const serial = ++this.serial;
    const isNumber = type === 'number' || type === 'integer';
    const all: unknown[] = isNumber
      ? numbersFor({ ...bounds, integer: type === 'integer' }, serial, [serial])
      : textsWithin(bounds, `sample${serial}`);
    const usual = all.find((value) => value !== fallback) ?? all[0] ?? fallback;
    if (usual === undefined) {
      const [pattern] = bounds.patterns ?? [];
      const format = bounds.format && `the ${bounds.format} format`;
      this.unsampled.set(
        formatPath(path),
        format || (pattern ? `the pattern ${pattern.source}` : 'its bounds'),
      );
      return constant(undefined);
    }
    if (isGuess(shape, usual)) this.guessed.push(formatPath(path));
    const extremes = extremesOf(shape, usual);
    return { ...constant(usual), make: ({ end }) => (end ? extremes[end] : usual) };
  }

  /** A recursive schema is sampled two levels deep. */
  private goesOn({ core }: Shape, outer: readonly object[]): boolean {
    const depth = outer.filter((each) => each === core).length;
    return depth < 2 && (this.uses.get(core) ?? 0) < MOST_USES;
  }

  /** The maker of a value that has to be there. A schema may ask for what has no end. */
  private needed(shape: Shape, path: Pattern, outer: readonly object[]): Maker {
    const isEndless = outer.filter((core) => core === shape.core).length > 2;
    if (isEndless) this.unsampled.set(formatPath(path), 'its recursion');
    const maker = isEndless ? constant(undefined) : this.value(shape, path, outer);
    const make: Maker['make'] = (plan, round) => {
      const value = maker.make(plan, round);
      return value === undefined ? 'unsampled' : value;
    };
    return { ...maker, make };
  }

  private list(shape: Shape, path: Pattern, outer: readonly object[]): Maker {
    const { minItems = 0, maxItems = Infinity } = shape.bounds;
    const items = shape.items.map((item) => this.needed(item, [...path, WILDCARD], outer));
    const least = Math.max(items.length, minItems);
    const isWalked = shape.rest && (least > items.length || this.goesOn(shape.rest, outer));
    const rest = isWalked
      ? this.needed(shape.rest ?? ANYTHING, [...path, WILDCARD], outer)
      : undefined;
    const make = (plan: SampleRecipe, round: number): unknown[] => {
      const isFilled = rest && plan.keys !== 'required' && !(plan.end === 'low' && round === 0);
      const most = plan.end === 'high' && !rest?.isContainer ? LONG_LIST : 1;
      const length = Math.max(least, isFilled ? Math.min(items.length + most, maxItems) : 0);
      return Array.from({ length }, (_, index) => (items[index] ?? rest)?.make(plan, round));
    };
    return { rounds: mostRounds(rest ? [...items, rest] : items), isContainer: true, make };
  }

  private mapping(shape: Shape, path: Pattern, outer: readonly object[]): Maker {
    const others = othersIn(shape);
    const entry = (bounds: Bounds, inner: Shape): [string, Shape][] =>
      textsWithin(bounds, 'entry')
        .slice(0, 1)
        .map((key) => [key, inner]);
    const named = namedKeys(shape);
    const entries = [
      ...named,
      ...shape.keyed.flatMap(({ pattern, shape: inner }) =>
        entry({ patterns: pattern ? [pattern] : [] }, inner),
      ),
      ...(others ? entry(shape.keys?.bounds ?? {}, others) : []),
    ];
    const keys = entries.flatMap(([key, inner]) => {
      const [required, at] = [requires(shape, key), [...path, key]];
      if (required) return { key, required, maker: this.needed(inner, at, outer) };
      return this.goesOn(inner, outer)
        ? { key, required, maker: this.value(inner, at, outer) }
        : [];
    });
    const make = (plan: SampleRecipe, round: number): Mapping => {
      const data: Mapping = {};
      for (const { key, required, maker } of keys) {
        const value =
          required || isWanted(maker, plan, round) ? maker.make(plan, round) : undefined;
        if (value !== undefined) setOwn(data, key, value);
      }
      return data;
    };
    return { rounds: mostRounds(keys.map(({ maker }) => maker)), isContainer: true, make };
  }
}

function sampleOf(
  root: Maker,
  given: Omit<SampleRecipe, 'varied'>,
  round: number,
  adjective: string,
): Sample {
  const plan: SampleRecipe = { ...given, varied: [] };
  const data = root.make(plan, round) as Mapping;
  const { varied } = plan;
  const shown =
    varied.length > 4 ? [...varied.slice(0, 3), `${varied.length - 3} more choices`] : varied;
  return {
    name: `the ${adjective} sample${shown.length > 0 ? ` with ${listOf(shown, 'and')}` : ''}`,
    data,
  };
}

/** The samples of a snapshot's schema. Each varies all keys at once, so their number does not grow with the keys. */
export function samplesOf(shape: Shape, hasNull: boolean): Samples {
  const planner = new Planner(hasNull);
  const root = planner.value(shape, [], []);
  const series = (plan: Omit<SampleRecipe, 'varied'>, adjective: string, full = 1): Sample[] =>
    Array.from({ length: root.rounds }, (_, round) =>
      sampleOf(root, { ...plan, isThin: round >= full }, round, adjective),
    );
  // Choices that move on together never meet in other pairs. These give neighbours every pair of their first two branches.
  const mixed = [1, 2, 4].flatMap((bit) =>
    [0, bit].map((state) =>
      sampleOf(root, { keys: 'all', isAhead: (choice) => (choice & bit) === state }, 0, 'full'),
    ),
  );
  const distinct = (samples: Sample[]): Sample[] =>
    distinctBy(samples, ({ data }) => JSON.stringify(data));
  return {
    usual: distinct([
      sampleOf(root, { keys: 'required' }, 0, 'minimal'),
      ...series({ keys: 'all' }, 'full', FULL_ROUNDS),
      ...[...mixed, ...series({ keys: 'containers' }, 'bare')].map((each) => ({
        ...each,
        isRemix: true,
      })),
    ]),
    extreme: distinct([
      sampleOf(root, { keys: 'all', end: 'low' }, root.rounds, 'lowest'),
      ...series({ keys: 'all', end: 'low' }, 'lowest'),
      ...series({ keys: 'all', end: 'high' }, 'highest'),
    ]),
    unsampled: planner.unsampled,
    doubtful: new Set([...planner.unsampled.keys(), ...planner.guessed]),
  };
}
