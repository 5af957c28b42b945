import { getPath, groupBy, isContainer, mapValues } from '../base/data.js';
import { equal } from '../base/equality.js';
import { formatPath, type Path } from '../base/key-path.js';
import { Fingerprints } from '../edit/fingerprint.js';
import type { Loan, Loans } from './loans.js';

/** A value to write, with what was out of date in it brought up to date. */
export interface Refreshed {
  value: unknown;
  /** The places that had a loan from an earlier read. */
  places: { path: Path; loan: Loan }[];
}

function patternOf(path: Path): string {
  return formatPath(path.map((key) => (typeof key === 'number' ? 0 : key)));
}

/** The loans from earlier reads that the config no longer has. */
export function outdatedAmong(earlier: readonly Loan[], current: readonly Loan[]): Loan[] {
  const prints = new Fingerprints();
  const identify = ({ lender, output }: Loan): string => `${lender}\0${prints.of(output)}`;
  const standing = new Set(current.map(identify));
  return earlier.flatMap((loan) =>
    standing.has(identify(loan)) ? [] : { ...loan, filePath: undefined },
  );
}

/** Where `next` still has what a variable gave at an earlier read, puts what the config has from there now. */
export function refresh(next: unknown, now: unknown, { outdated, current }: Loans): Refreshed {
  const prints = new Fingerprints();
  const byValue = groupBy(outdated, ({ output }) => prints.of(output));
  const successors = new Map(current.map((loan) => [loan.standIn, loan]));
  const places: Refreshed['places'] = [];

  function renew(loan: Loan, path: Path): { value: unknown } | undefined {
    if (loan.standIn === undefined) {
      // An item has no counterpart of its own, since a layer gives a list whole.
      const isKey = equal(path, loan.path) && path.every((key) => typeof key === 'string');
      return isKey ? { value: getPath(now, path) } : undefined;
    }
    const successor = successors.get(loan.standIn);
    const isItsPlace = loan.isSecret || patternOf(path) === patternOf(loan.path);
    return successor && isItsPlace ? { value: successor.output } : undefined;
  }

  function visit(value: unknown, path: Path): unknown {
    const loans = byValue.get(prints.of(value));
    for (const loan of loans && !equal(value, getPath(now, path)) ? loans : []) {
      const renewed = equal(loan.output, value) && renew(loan, path);
      if (!renewed) continue;
      places.push({ path, loan });
      return renewed.value;
    }
    if (value instanceof Set)
      return new Set([...value].map((item, i) => visit(item, [...path, i])));
    return isContainer(value)
      ? mapValues(value, (child, key) => visit(child, [...path, key]))
      : value;
  }

  return { value: outdated.length > 0 ? visit(next, []) : next, places };
}
