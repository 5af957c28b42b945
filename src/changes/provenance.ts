import { equal, getOwn, groupBy, isContainer } from '../base/data.js';
import { formatPath, type Path, pathTo } from '../base/key-path.js';
import { PathSet } from '../base/path-set.js';
import { Fingerprints } from '../edit/fingerprint.js';
import { type FileEdit, Kept } from './file-edit.js';
import { isTelling, type Loan, type Loans } from './loans.js';
import type { Origin } from './origin.js';
import type { Target } from './target.js';

/** A loan, by one of its values. */
interface Trace {
  loan: Loan;
  value: unknown;
  isWhole: boolean;
  isOutdated: boolean;
}

/** An item or a record's entry that has been removed, and may turn up elsewhere. */
interface Removed {
  origin: Origin;
  value: unknown;
  filePath: Path;
}

/** What to write for a value that the config had: data for the file, or nothing, since it is on `loan`. */
export type Lent = { data: unknown } | { loan: Loan };

function fieldOf(path: Path): unknown {
  return path.findLast((key) => typeof key === 'string');
}

function isEntry({ parent, key }: Origin): boolean {
  return parent?.setting?.shape.fields.has(String(key)) !== true;
}

/** Tells whether a new value is one that the config had in another place, or is only equal to one. */
export class Provenance {
  private readonly prints = new Fingerprints();
  /** The paths in the old config of the values that are gone or replaced, and of those that are gone. */
  private readonly vacated = new PathSet();
  private readonly gone = new PathSet();
  private readonly moved = new PathSet();
  private readonly removed = new Map<string, Removed[]>();
  private traces: Map<string, Trace[]> | undefined;

  constructor(
    private readonly edit: FileEdit,
    private readonly loans: () => Loans,
  ) {}

  /** Notes that a value has left its place. */
  vacate(origin: Origin, value: unknown, isGone: boolean): void {
    const path = pathTo(origin);
    this.vacated.add(path);
    if (!isGone) return;
    this.gone.add(path);
    this.offer(origin, value);
  }

  private offer(origin: Origin, value: unknown): void {
    const { top, cells } = origin;
    if (top?.layer !== this.edit.file) return;
    const lender = origin.lenderOf(top);
    if (lender && lender !== top) return;
    if (isEntry(origin) && cells.length === 1) {
      const print = this.prints.of(value);
      if (!this.removed.has(print)) this.removed.set(print, []);
      this.removed.get(print)?.push({ origin, value, filePath: pathTo(top) });
    }
    for (const child of origin.children) this.offer(child, getOwn(value, child.key));
  }

  /** The removed item or entry that a new one is, with all its text. */
  findMoved({ next, shape, origin, path, root }: Target): Kept | undefined {
    const waiting = this.removed.size > 0 ? this.removed.get(this.prints.of(next)) : undefined;
    const index = waiting?.findIndex(({ origin: old, value, filePath }) => {
      const isRenamed = old.parent === origin.parent;
      const isOfItsKind =
        (old.setting?.declared.core ?? shape.core) === shape.core &&
        (old.setting?.root ?? root) === root;
      const isTelling = isContainer(value)
        ? Object.keys(value).length > 0
        : typeof path.at(-1) === 'number' && typeof old.key === 'number';
      return (
        (isRenamed || (isOfItsKind && isTelling)) &&
        !this.moved.touches(filePath) &&
        equal(value, next)
      );
    });
    const [found] = index === undefined || index < 0 ? [] : (waiting?.splice(index, 1) ?? []);
    const node = found && this.edit.nodeAt(found.filePath);
    if (!node) return undefined;
    this.moved.add(found.filePath);
    return new Kept(node, true);
  }

  private tracesOf(value: unknown): Trace[] {
    if (!this.traces) {
      const { current, outdated } = this.loans();
      const traces = [...current, ...outdated].flatMap((loan, index) => {
        const isOutdated = index >= current.length;
        const forms = loan.forms.filter((form) => loan.standIn !== undefined || !isContainer(form));
        return [...forms, ...loan.parts].map((each, i) => ({
          loan,
          value: each,
          isWhole: i < forms.length,
          isOutdated,
        }));
      });
      this.traces = groupBy(traces, (trace) => this.prints.of(trace.value));
    }
    const traces = this.traces.size > 0 ? this.traces.get(this.prints.of(value)) : undefined;
    return traces?.filter((trace) => equal(trace.value, value)) ?? [];
  }

  private standInFor({ loan: { filePath, reference }, isWhole }: Trace): unknown {
    const node = isWhole && filePath && this.edit.nodeAt(filePath);
    return node ? new Kept(node) : isWhole ? reference : undefined;
  }

  /** How strongly a new value is held to be a loan's: 0 if it is only equal. */
  private kinship(trace: Trace, { path, isNested, shape }: Target, canStandIn: boolean): number {
    const { loan, value, isOutdated } = trace;
    const isSamePlace = formatPath(path) === formatPath(loan.path);
    const isSameField = fieldOf(path) === fieldOf(loan.path);
    const isText = typeof value === 'string' && value !== '' && shape.kind !== 'choice';
    const isCommon = value === '' || value === null || typeof value === 'boolean';
    const hasLeft = !isOutdated && this.vacated.covers(loan.path);
    if (isSamePlace && (hasLeft || (isOutdated && (isNested || canStandIn)))) return 4;
    if (!canStandIn) {
      const wasPart =
        !trace.isWhole ||
        isOutdated ||
        loan.path.some((key) => typeof key === 'number') ||
        this.vacated.covers(loan.path.slice(0, -1));
      const isCarried =
        (hasLeft || isOutdated) && wasPart && (isSameField ? !isCommon : isText && hasLeft);
      return isCarried ? 2 : 0;
    }
    if (hasLeft && (!isCommon || (isSameField && this.gone.covers(loan.path))))
      return isSameField ? 3 : 2;
    const isFallback = loan.standIn?.includes(String(value)) === true;
    const isInCopy = isNested && typeof path.at(-1) === 'string' && isTelling(value);
    return isSameField && isText && !isFallback && (loan.isSecret || isInCopy) ? 1 : 0;
  }

  /** What stands for a new value that is a loan, or the loan itself if nothing can. */
  findLoan(target: Target, value: unknown): Lent | undefined {
    let best: { lent: Lent; rank: number } | undefined;
    for (const trace of this.tracesOf(value)) {
      const data = this.standInFor(trace);
      if (data === undefined && isContainer(value)) continue;
      const rank = this.kinship(trace, target, data !== undefined);
      if (rank > (best?.rank ?? 0))
        best = { rank, lent: data === undefined ? { loan: trace.loan } : { data } };
    }
    return best?.lent;
  }

  /** The borrowed secrets that are new to the file and stand in some of these texts, each with the first such text. */
  findSecrets<T extends { text: string }>(written: readonly T[]): [Loan, T][] {
    if (written.length === 0) return [];
    const { current, outdated } = this.loans();
    const all = written.map(({ text }) => text).join('\0');
    return [...current, ...outdated].flatMap((loan): [Loan, T][] => {
      const secrets = loan.isSecret ? [...loan.forms, ...loan.parts] : [];
      for (const secret of secrets) {
        if (typeof secret !== 'string' || secret === '' || !all.includes(secret)) continue;
        const holder = written.find(({ text }) =>
          isTelling(secret) ? text.includes(secret) : text === secret,
        );
        if (holder && !this.edit.file.text.includes(secret)) return [[loan, holder]];
      }
      return [];
    });
  }
}
