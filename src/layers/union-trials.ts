import { getOwn, isContainer, isMapping, mapValues } from '../base/data.js';
import { equal } from '../base/equality.js';
import { pathTo } from '../base/key-path.js';
import { misfits } from '../schema/misfits.js';
import type { Shape } from '../schema/shape.js';
import { agreement, candidatesFor } from './branches.js';
import type { Rules } from './prepare.js';
import type { Cell, Finding, Setting } from './setting.js';
import type { Tally } from './tally.js';

type State = Pick<Setting, 'shape' | 'input' | 'children' | 'failed'>;

/** What reading a value as one branch came to. */
interface Trial extends State, Omit<Tally, 'findings'> {
  branch: Shape;
  cells: readonly Cell[];
  findings: Finding[];
  isValid: boolean;
}

/** Whether a schema accepts an input, or, where it cannot be run, whether its shape does. */
function isAccepted(shape: Shape, input: unknown): boolean {
  return shape.tryParse(input)?.success ?? misfits(shape, input) === 0;
}

function unknownKeysIn({ findings }: Trial): Finding[] {
  return findings.filter(({ unknown }) => unknown);
}

/** A trial whose input has its unknown keys again. Without them, an earlier branch that refuses one would take it. */
function withUnknownKeys(trial: Trial): Trial {
  if (!isMapping(trial.input)) return trial;
  const own = unknownKeysIn(trial).flatMap(({ cell }) =>
    cell && trial.cells.some(({ value }) => value === cell.parent?.value)
      ? [[cell.key, cell.value]]
      : [],
  );
  const input = { ...Object.fromEntries(own), ...trial.input };
  return isAccepted(trial.branch, input) ? { ...trial, input } : trial;
}

function faultsIn({ branch, input, findings }: Trial): number {
  const parsed = branch.tryParse(input);
  const refusals = parsed?.success === false ? parsed.error.issues.length : 0;
  const own = parsed ? refusals : misfits(branch, input);
  return own + findings.filter(({ severity, unknown }) => severity === 'error' || unknown).length;
}

/** The trial with the lowest rank, or the first of those. */
function lowest(trials: readonly Trial[], rankOf: (trial: Trial) => number[]): Trial | undefined {
  if (trials.length < 2) return trials[0];
  const ranked = trials.map((trial) => ({ trial, rank: rankOf(trial) }));
  const order = (a: number[], b: number[]): number =>
    a.map((each, i) => each - (b[i] as number)).find(Boolean) ?? 0;
  return ranked.sort((a, b) => order(a.rank, b.rank))[0]?.trial;
}

/** Lower is nearer to the data as it is. */
function distanceOf(trial: Trial): number[] {
  return [unknownKeysIn(trial).length, Math.sign(trial.liberties), Math.sign(trial.underlays)];
}

/** Finds the branch of a union that a value takes, by reading it as each that it may. */
export class UnionTrials {
  /** The best trial for each value and union. Without these, each level of a recursive union would double the work. */
  private readonly outcomes = new Map<
    unknown,
    { union: Shape; cells: readonly Cell[]; best: Trial }[]
  >();
  private depth = 0;

  constructor(
    private readonly rules: Rules,
    private readonly tally: Tally,
    private readonly fill: (setting: Setting, cells: readonly Cell[]) => void,
  ) {}

  /** Gives a setting, whose shape is a union, its branch and its input. */
  settle(setting: Setting, cells: readonly Cell[]): void {
    const union = setting.shape;
    const top = cells.at(-1) as Cell;
    const candidates = candidatesFor(union, cells, this.rules);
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
    this.fill(setting, cells);
  }

  private adopt(setting: Setting, trial: Trial, isRecalled: boolean): void {
    const { shape, input, children, failed } = trial;
    Object.assign(setting, { shape, input, children: isRecalled ? undefined : children, failed });
    for (const finding of trial.findings) this.tally.findings.push(finding);
    this.tally.liberties += trial.liberties;
    this.tally.underlays += trial.underlays;
    this.tally.recalled += trial.recalled + Number(isRecalled);
  }

  /** Reads a setting as one branch, and takes back what that adds to the tally. */
  private attempt(setting: Setting, union: Shape, branch: Shape, cells: readonly Cell[]): Trial {
    const { tally } = this;
    const { liberties, underlays, recalled } = tally;
    const start = tally.findings.length;
    Object.assign(tally, { liberties: 0, underlays: 0, recalled: 0 });
    this.depth++;
    this.read(setting, branch, cells);
    this.depth--;
    const { shape, input, children, failed } = setting;
    const findings = tally.findings.splice(start);
    // A union between the two, such as an xor, may refuse what its branch accepts.
    const judges = union.options.includes(branch) ? [branch] : [branch, union];
    const isValid =
      findings.every(({ severity }) => severity !== 'error') &&
      judges.every((judge) => isAccepted(judge, input));
    const trial = { ...tally, branch, cells, shape, input, children, failed, findings, isValid };
    Object.assign(tally, { liberties, underlays, recalled });
    return trial;
  }

  private choose(
    setting: Setting,
    union: Shape,
    candidates: Shape[],
    cells: readonly Cell[],
  ): Trial {
    const [first, ...own] = cells as [Cell, ...Cell[]];
    const hasDefault = own.length > 0 && first.layer.source === 'default';
    // A default lies only under the branch that it is itself a value of, which gets the first try.
    const homes = hasDefault ? candidatesFor(union, [first], this.rules) : [];
    const home = homes.length > 1 ? this.choose(setting, union, homes, [first]).branch : homes[0];
    const trials: Trial[] = [];
    for (const branch of candidates.toSorted((a, b) => Number(b === home) - Number(a === home))) {
      const trial = this.attempt(
        setting,
        union,
        branch,
        hasDefault && branch !== home ? own : cells,
      );
      trials.push(trial);
      if (trial.isValid && !union.exclusive && !distanceOf(trial).some(Boolean)) break;
    }
    const valid = trials.filter(({ isValid }) => isValid);
    const best = (lowest(valid, distanceOf) ??
      lowest(trials, (each) => [
        -agreement(each.branch, cells, this.rules),
        faultsIn(each),
      ])) as Trial;
    // A branch that lets any key through must not carry one to a branch in which this layer may not set it.
    const barring = trials.find(
      ({ branch, findings }) =>
        findings.some(({ ignored }) => ignored) && isAccepted(branch, best.input),
    );
    if (barring && !best.findings.some(({ ignored }) => ignored)) return barring;
    if (!best.isValid) return best;
    if (union.exclusive) return this.withRivals(union, best, valid);
    // The schema takes the first branch that accepts the input, even if that drops a key.
    const firstToTake = (trial: Trial): Trial => {
      const earlier = candidates
        .slice(0, candidates.indexOf(trial.branch))
        .find((branch) => branch.tryParse(trial.input)?.success);
      if (!earlier) return trial;
      const taken =
        trials.find(({ branch }) => branch === earlier) ??
        this.attempt(setting, union, earlier, own);
      return taken.isValid ? firstToTake(taken) : withUnknownKeys(trial);
    };
    return firstToTake(best);
  }

  /** An exclusive union must see the keys of every branch that fits, or it would accept what it forbids. */
  private withRivals(union: Shape, best: Trial, valid: readonly Trial[]): Trial {
    const unknown = unknownKeysIn(best);
    if (unknown.length === 0 || valid.length < 2) return best;
    const input = [...valid, best].reduce<unknown>(
      (all, trial) => overlay(all, trial.input),
      undefined,
    );
    if (union.tryParse(input)?.success) return best;
    const nameOf = ({ cell }: Finding): string => String(cell && pathTo(cell));
    const strays = valid.map((trial) => new Set(unknownKeysIn(trial).map(nameOf)));
    const findings = best.findings.filter(
      (finding) => !finding.unknown || strays.every((names) => names.has(nameOf(finding))),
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
