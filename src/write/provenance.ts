import { distinctBy, isContainer } from '../base/data.js';
import { equal } from '../base/equality.js';
import { formatPath, type Path, pathTo } from '../base/key-path.js';
import { PathSet } from '../base/path-set.js';
import { Fingerprints } from '../edit/fingerprint.js';
import { type FileEdit, Kept } from './file-edit.js';
import { isTelling, type Loan, type Loans } from './loans.js';
import type { Origin } from './origin.js';
import { RemovedEntries } from './removed-entries.js';
import type { Target } from './target.js';

/** What is known of a loan's value before any new value is held against it. */
interface Signals {
  /** A reference or a tag can be written for it. */
  canStandIn: boolean;
  isSecret: boolean;
  isOutdated: boolean;
  /** Its key has another value now, or is gone. */
  hasLeft: boolean;
  isGone: boolean;
  /** It was an item or a piece of a larger value, which is being written anew. */
  wasPart: boolean;
  /** The reference spells it out, as its fallback. */
  isFallback: boolean;
}

/** A loan, by one of its values. */
interface Trace {
  loan: Loan;
  value: unknown;
  signals: Signals;
}

/** What to write for a value that is on loan: data for the file, or nothing but the `loan` to blame. */
export type Lent = { data: unknown } | { loan: Loan };

function fieldOf(path: Path): unknown {
  return path.findLast((key) => typeof key === 'string');
}

/** How strongly a new value is held to be a loan's: 0 if it is only equal to it. */
function kinship({ loan, value, signals }: Trace, { path, isNested, shape }: Target): number {
  const { canStandIn, isSecret, isOutdated, hasLeft, isGone, wasPart, isFallback } = signals;
  const isSameField = fieldOf(path) === fieldOf(loan.path);
  const isText = typeof value === 'string' && value !== '' && shape.kind !== 'choice';
  const isCommon = value === '' || value === null || typeof value === 'boolean';
  const staysPut = equal(path, loan.path) && (hasLeft || (isOutdated && (isNested || canStandIn)));
  if (staysPut) return 5;
  const isInCopiedItem = isNested && typeof path.at(-1) === 'string' && isTelling(value);
  if (!canStandIn) {
    const isCarriedAlong = isSameField ? !isCommon && (hasLeft || isOutdated) : isText && hasLeft;
    const isCopied = isSameField && isText && isInCopiedItem && !isOutdated;
    return wasPart && isCarriedAlong ? 3 : isCopied ? 1 : 0;
  }
  const hasMoved = hasLeft && (!isCommon || (isSameField && isGone));
  if (hasMoved) return isSameField ? 4 : 3;

  return isSameField && isText && !isFallback && (isSecret || isInCopiedItem) ? 2 : 0;
}

/** Tells whether a new value is one that the config had in another place, or is only equal to one. */
export class Provenance {
  readonly removed: RemovedEntries;
  private readonly prints = new Fingerprints();
  /** The paths in the old config of the values that are gone or replaced, and of those that are gone. */
  private readonly vacated = new PathSet();
  private readonly gone = new PathSet();
  private traces: Map<string, Map<string, Trace>> | undefined;

  constructor(
    private readonly edit: FileEdit,
    private readonly loans: () => Loans,
  ) {
    this.removed = new RemovedEntries(edit);
  }

  /** Notes that a value has left its place. */
  vacate(origin: Origin, value: unknown, isGone: boolean): void {
    this.vacated.add(pathTo(origin));
    if (!isGone) return;
    this.gone.add(pathTo(origin));
    this.removed.add(origin, value);
  }

  private tracesOf(loan: Loan, isOutdated: boolean): Trace[] {
    const { path, standIn, isSecret } = loan;
    const isInner =
      path.some((key) => typeof key === 'number') || this.vacated.covers(path.slice(0, -1));
    const wholes = loan.forms.filter((form) => standIn !== undefined || !isContainer(form));
    return [...wholes, ...loan.parts].map((value, index) => {
      const isWhole = index < wholes.length;
      const signals = {
        canStandIn: isWhole && (loan.filePath ?? loan.reference) !== undefined,
        isSecret,
        isOutdated,
        hasLeft: !isOutdated && this.vacated.covers(path),
        isGone: this.gone.covers(path),
        wasPart: !isWhole || isOutdated || isInner,
        isFallback: typeof value === 'string' && standIn?.includes(value) === true,
      };
      return { loan, value, signals };
    });
  }

  /** The names under which a value is looked up: at its path, in its field, and anywhere. */
  private namesFor(value: unknown, path: Path): string[] {
    const print = this.prints.of(value);
    return [`@${formatPath(path)}\0${print}`, `.${fieldOf(path)}\0${print}`, `\0${print}`];
  }

  /** Of the traces under one name that have the same signals, one is enough, so thousands of equal ones cost no time. */
  private index(): Map<string, Map<string, Trace>> {
    const { current, outdated } = this.loans();
    const index = new Map<string, Map<string, Trace>>();
    const traces = [
      ...current.flatMap((loan) => this.tracesOf(loan, false)),
      ...outdated.flatMap((loan) => this.tracesOf(loan, true)),
    ];
    for (const trace of traces) {
      const kind = Object.values(trace.signals).join();
      for (const name of this.namesFor(trace.value, trace.loan.path)) {
        const kinds = index.get(name) ?? new Map<string, Trace>();
        if (!kinds.has(kind)) index.set(name, kinds.set(kind, trace));
      }
    }
    return index;
  }

  /** What stands for a new value that is a loan, or the loan itself if nothing can. */
  findLoan(target: Target): Lent | undefined {
    this.traces ??= this.index();
    const { next, path } = target;
    let best: { trace: Trace; rank: number } | undefined;
    for (const name of this.traces.size > 0 ? this.namesFor(next, path) : []) {
      for (const trace of this.traces.get(name)?.values() ?? []) {
        // A list or mapping that nothing stands for is refused by the values in it.
        const isMatch =
          equal(trace.value, next) && (trace.signals.canStandIn || !isContainer(next));
        const rank = isMatch ? kinship(trace, target) : 0;
        if (rank > (best?.rank ?? 0)) best = { trace, rank };
      }
    }
    if (!best) return undefined;
    const { loan, signals } = best.trace;
    const node = loan.filePath && this.edit.nodeAt(loan.filePath);
    return signals.canStandIn ? { data: node ? new Kept(node) : loan.reference } : { loan };
  }

  /** A borrowed secret that is new to the file and stands in one of these texts, with that text. */
  findSecret<T extends { text: string }>(written: readonly T[]): [Loan, T] | undefined {
    if (written.length === 0) return undefined;
    const { current, outdated } = this.loans();
    const secrets = [...current, ...outdated].flatMap((loan) =>
      (loan.isSecret ? [...loan.forms, ...loan.parts] : []).flatMap((value) => {
        const isNumber = /number|bigint/.test(typeof value) && isTelling(String(value));
        return isNumber || (typeof value === 'string' && value !== '')
          ? { loan, text: String(value) }
          : [];
      }),
    );
    const whole = new Map(written.map((each) => [each.text, each]));
    const all = [...whole.keys()].join('\0');
    for (const { loan, text } of distinctBy(secrets, (secret) => secret.text)) {
      const isInside = isTelling(text) && all.includes(text);
      const holder = isInside ? written.find((each) => each.text.includes(text)) : whole.get(text);
      if (holder && !this.edit.file.text.includes(text)) return [loan, holder];
    }
    return undefined;
  }
}
