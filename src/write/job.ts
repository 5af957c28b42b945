import { clone } from '../base/data.js';
import { formatPath } from '../base/key-path.js';
import type { Task } from '../base/task.js';
import type { Definition } from '../definition/definition.js';
import { Fingerprints } from '../edit/fingerprint.js';
import { salvage } from '../layers/salvage.js';
import type { Current } from '../read/current.js';
import type { Evaluation } from '../read/evaluate.js';
import { applyHook } from '../read/hooks.js';
import { isValid } from '../read/report.js';
import { extraFiles } from '../read/surroundings.js';
import { asMapping, type View } from './comparison.js';
import { type Loan, type Loans, loansIn } from './loans.js';
import { Origin } from './origin.js';
import { outdatedAmong } from './outdated-loans.js';
import type { PastRead } from './past-reads.js';
import type { Job } from './patcher.js';
import { spellingFor } from './spell.js';

/** Adds the loans of a read to those that are `known`, each once. */
export function rememberLoans(
  { definition, root, input }: PastRead,
  known: Map<string, Loan>,
): void {
  const prints = new Fingerprints();
  // Any scope's file may be the one that is written next.
  const borrower = { file: undefined, overrideFiles: extraFiles(definition, 'overrideFiles') };
  for (const loan of loansIn(Origin.of(root, definition, input), borrower))
    known.set(`${formatPath(loan.path)}\0${loan.lender}\0${prints.of(loan.output)}`, loan);
}

/** The job of patching the current file. `earlier` has the loans of past reads. */
export function jobFor(definition: Definition, current: Current, earlier: readonly Loan[]): Job {
  const {
    file: { path: file },
  } = definition;
  const borrower = {
    file,
    overrideFiles: current.surroundings.above.flatMap((layer) => layer.file ?? []),
  };
  let loans: Loans | undefined;
  return {
    file: current.migrated,
    spelling: spellingFor(definition),
    rules: definition,
    borrower,
    loans: () => {
      if (loans) return loans;
      const now = loansIn(Origin.of(current.evaluation.root, definition), borrower);
      loans = {
        current: now,
        outdated: outdatedAmong(
          earlier.filter(({ holder }) => holder !== file),
          now,
        ),
      };
      return loans;
    },
  };
}

/** What an evaluation gives the app. Of one that is not valid, it is the part that is, which no hook sees. */
export function* viewOf(definition: Definition, evaluation: Evaluation): Task<View> {
  const origin = Origin.of(evaluation.root, definition);
  const value = isValid(evaluation) ? evaluation.value : salvage(evaluation.root);
  const hook = isValid(evaluation) ? definition.options.afterRead : undefined;
  const plain = asMapping(value);
  const given = hook ? yield* applyHook(hook, clone(value)) : value;
  const shown = given === value ? plain : asMapping(given);
  return { origin, value: plain, shown, instance: shown === given ? undefined : given };
}
