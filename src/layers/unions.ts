import { getOwn, isContainer, isMapping, mapValues } from '../base/data.js';
import { equal } from '../base/equality.js';
import { pathTo } from '../base/key-path.js';
import { misfits } from '../schema/accepts.js';
import type { Shape } from '../schema/shape.js';
import { agreement, candidatesFor } from './branches.js';
import type { Cell, Finding, Setting } from './setting.js';
import type { Departures, Walk } from './walk.js';

type State = Pick<Setting, 'shape' | 'input' | 'children' | 'failed'>;

/** What reading a value as one branch came to. */
interface BranchReading extends State, Departures {
  branch: Shape;
  cells: readonly Cell[];
  findings: Finding[];
  isValid: boolean;
}

/** Whether a schema accepts an input, or, where it cannot be run, whether its shape does. */
function isAccepted(shape: Shape, input: unknown): boolean {
  return shape.tryParse(input)?.success ?? misfits(shape, input) === 0;
}

function unknownKeysIn({ findings }: BranchReading): Finding[] {
  return findings.filter(({ unknown }) => unknown);
}

/** An attempt whose input has its unknown keys again. Without them, an earlier branch that refuses one would take it. */
function withUnknownKeys(attempt: BranchReading): BranchReading {
  if (!isMapping(attempt.input)) return attempt;
  const own = unknownKeysIn(attempt).flatMap(({ cell }) =>
    cell && attempt.cells.some(({ value }) => value === cell.parent?.value)
      ? [[cell.key, cell.value]]
      : [],
  );
  const input = { ...Object.fromEntries(own), ...attempt.input };
  return isAccepted(attempt.branch, input) ? { ...attempt, input } : attempt;
}

function faultsIn({ branch, input, findings }: BranchReading): number {
  const parsed = branch.tryParse(input);
  const refusals = parsed?.success === false ? parsed.error.issues.length : 0;
  const own = parsed ? refusals : misfits(branch, input);
  return own + findings.filter(({ severity, unknown }) => severity === 'error' || unknown).length;
}

/** The attempt with the lowest rank, or the first of those. */
function lowest(
  attempts: readonly BranchReading[],
  rankOf: (attempt: BranchReading) => number[],
): BranchReading | undefined {
  if (attempts.length < 2) return attempts[0];
  const ranked = attempts.map((attempt) => ({ attempt, rank: rankOf(attempt) }));
  const order = (a: number[], b: number[]): number =>
    a.map((each, i) => each - (b[i] as number)).find(Boolean) ?? 0;
  return ranked.sort((a, b) => order(a.rank, b.rank))[0]?.attempt;
}

/** Lower is nearer to the data as it is. */
function distanceOf(attempt: BranchReading): number[] {
  return [
    unknownKeysIn(attempt).length,
    Math.sign(attempt.liberties),
    Math.sign(attempt.underlays),
  ];
}

/** How the walk reads a setting whose shape is one branch. */
export interface BranchReader {
  fill(setting: Setting, cells: readonly Cell[]): void;
  mayCoerce(setting: Setting, cell: Cell): boolean;
}

/** Finds the branch of a union that a value takes, by reading it as each that it may. */
export class Unions {
  /** The best attempt for each value and union. Without these, each level of a recursive union would double the work. */
  private readonly outcomes = new Map<
    unknown,
    { union: Shape; cells: readonly Cell[]; best: BranchReading }[]
  >();
  private depth = 0;

  constructor(
    private readonly walk: Walk,
    private readonly reader: BranchReader,
  ) {}

  private candidates(setting: Setting, union: Shape, cells: readonly Cell[]): Shape[] {
    return candidatesFor(
      union,
      cells,
      this.reader.mayCoerce(setting, cells.at(-1) as Cell),
      this.walk,
    );
  }

  /** Gives a setting, whose shape is a union, its branch and its input. */
  settle(setting: Setting, cells: readonly Cell[]): void {
    const union = setting.shape;
    const top = cells.at(-1) as Cell;
    const candidates = this.candidates(setting, union, cells);
    const [only] = candidates;
    const hasDefault = cells.length > 1 && cells[0]?.layer.source === 'default';
    if (!only) setting.input = top.value;
    else if (candidates.length === 1 && !hasDefault) this.read(setting, only, cells);
    else {
      const isSame = (cell: Cell, i: number): boolean =>
        cell.layer.source === 'default'
          ? equal(cell.value, cells[i]?.value)
          : cell.value === cells[i]?.value;
      const known = this.outcomes
        .get(top.value)
        ?.find(
          (each) =>
            each.union === union && each.cells.length === cells.length && each.cells.every(isSame),
        );
      const best = known?.best ?? this.choose(setting, union, candidates, cells);
      if (!known && isContainer(top.value) && this.depth > 0)
        this.outcomes.set(top.value, [
          ...(this.outcomes.get(top.value) ?? []),
          { union, cells, best },
        ]);
      if (this.depth > 0 || (!known && best.recalled === 0))
        this.adopt(setting, best, known !== undefined);
      else {
        this.read(setting, best.branch, cells.slice(-best.cells.length));
        setting.input = best.input;
      }
    }
  }

  private read(setting: Setting, shape: Shape, cells: readonly Cell[]): void {
    Object.assign(setting, { shape, input: undefined, children: undefined, failed: false });
    this.reader.fill(setting, cells);
  }

  private adopt(setting: Setting, attempt: BranchReading, isRecalled: boolean): void {
    const { shape, input, children, failed } = attempt;
    Object.assign(setting, { shape, input, children: isRecalled ? undefined : children, failed });
    for (const finding of attempt.findings) this.walk.findings.push(finding);
    this.walk.departures.liberties += attempt.liberties;
    this.walk.departures.underlays += attempt.underlays;
    this.walk.departures.recalled += attempt.recalled + Number(isRecalled);
  }

  /** Reads a setting as one branch, and leaves the walk as it was. */
  private attempt(
    setting: Setting,
    union: Shape,
    branch: Shape,
    cells: readonly Cell[],
  ): BranchReading {
    this.depth++;
    const { findings, departures } = this.walk.aside(() => this.read(setting, branch, cells));
    this.depth--;
    const { shape, input, children, failed } = setting;
    // A union between the two, such as an xor, may refuse what its branch accepts.
    const deciding = union.options.includes(branch) ? [branch] : [branch, union];
    const isValid =
      findings.every(({ severity }) => severity !== 'error') &&
      deciding.every((each) => isAccepted(each, input));
    return { ...departures, branch, cells, shape, input, children, failed, findings, isValid };
  }

  private choose(
    setting: Setting,
    union: Shape,
    candidates: Shape[],
    cells: readonly Cell[],
  ): BranchReading {
    const [first, ...own] = cells as [Cell, ...Cell[]];
    const hasDefault = own.length > 0 && first.layer.source === 'default';
    // A default lies only under the branch that it is itself a value of, which gets the first try.
    const homes = hasDefault ? this.candidates(setting, union, [first]) : [];
    const home = homes.length > 1 ? this.choose(setting, union, homes, [first]).branch : homes[0];
    const attempts: BranchReading[] = [];
    for (const branch of candidates.toSorted((a, b) => Number(b === home) - Number(a === home))) {
      const attempt = this.attempt(
        setting,
        union,
        branch,
        hasDefault && branch !== home ? own : cells,
      );
      attempts.push(attempt);
      if (attempt.isValid && !union.exclusive && !distanceOf(attempt).some(Boolean)) break;
    }
    const valid = attempts.filter(({ isValid }) => isValid);
    const best = (lowest(valid, distanceOf) ??
      lowest(attempts, (each) => [
        -agreement(each.branch, cells, this.walk),
        faultsIn(each),
      ])) as BranchReading;
    // A branch that lets any key through must not carry one to a branch in which this layer may not set it.
    const barring = attempts.find(
      ({ branch, findings }) =>
        findings.some(({ ignored }) => ignored) && isAccepted(branch, best.input),
    );
    if (barring && !best.findings.some(({ ignored }) => ignored)) return barring;
    if (!best.isValid) return best;
    if (union.exclusive) return this.withRivals(union, best, valid);
    // The schema takes the first branch that accepts the input, even if that drops a key.
    const firstToTake = (attempt: BranchReading): BranchReading => {
      const earlier = candidates
        .slice(0, candidates.indexOf(attempt.branch))
        .find((branch) => branch.tryParse(attempt.input)?.success);
      if (!earlier) return attempt;
      const taken =
        attempts.find(({ branch }) => branch === earlier) ??
        this.attempt(setting, union, earlier, own);
      return taken.isValid ? firstToTake(taken) : withUnknownKeys(attempt);
    };
    return firstToTake(best);
  }

  /** An exclusive union must see the keys of every branch that fits, or it would accept what it forbids. */
  private withRivals(
    union: Shape,
    best: BranchReading,
    valid: readonly BranchReading[],
  ): BranchReading {
    const unknown = unknownKeysIn(best);
    if (unknown.length === 0 || valid.length < 2) return best;
    const input = [...valid, best].reduce<unknown>(
      (all, attempt) => overlay(all, attempt.input),
      undefined,
    );
    if (union.tryParse(input)?.success) return best;
    const nameOf = ({ cell }: Finding): string => String(cell && pathTo(cell));
    const unknownNames = valid.map((attempt) => new Set(unknownKeysIn(attempt).map(nameOf)));
    const findings = best.findings.filter(
      (finding) => !finding.unknown || unknownNames.every((names) => names.has(nameOf(finding))),
    );
    return { ...best, input, findings };
  }
}

/** Two inputs as one, with mappings merged key by key. */
function overlay(lower: unknown, upper: unknown): unknown {
  if (Array.isArray(lower) && Array.isArray(upper))
    return upper.map((item, i) => overlay(lower[i], item));
  if (!isMapping(lower) || !isMapping(upper)) return upper;
  return { ...lower, ...mapValues(upper, (value, key) => overlay(getOwn(lower, key), value)) };
}
