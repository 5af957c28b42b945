import { messageOf } from '../../base/errors.js';
import type { Task } from '../../base/task.js';
import type { Definition } from '../../definition/definition.js';
import { MAIN, type MigrateOptions, type MigrateResult } from '../../definition/options.js';
import { scopesOf } from '../../definition/scopes.js';
import type { Document } from '../../layers/document.js';
import type { Finding } from '../../layers/setting.js';
import { confirmSavable, type Outcome, resultOf, save, transact } from '../../store/commit.js';
import { openMain } from '../../store/open.js';
import { render } from '../../store/render.js';
import { versionOf } from '../../store/version.js';
import { evaluate } from '../evaluate.js';
import type { Evaluation } from '../evaluation.js';
import { confirmValid, issuesOf } from '../report.js';
import { withoutUnsetKeys } from '../unset-keys.js';
import { advance } from './advance.js';
import { statusOf, targetOf } from './status.js';
import { spoiledBy, touchedIn } from './step-faults.js';

/** A migrated file's evaluation, with just those errors that keep it from being written. */
function* evaluateForWriting(
  definition: Definition,
  migrated: Document,
  force: boolean,
): Task<Evaluation> {
  const evaluation = withoutUnsetKeys(
    definition,
    yield* evaluate(definition, migrated, undefined, { repairs: true }),
  );
  const [isTouched, spoiled] = [
    touchedIn(evaluation.main as Document),
    new Set(spoiledBy(evaluation)),
  ];
  const weigh = (finding: Finding): Finding => {
    if (spoiled.has(finding)) return { ...finding, severity: 'error', tolerated: false };
    const isTheirs =
      finding.path.length === 0 ||
      !isTouched(finding) ||
      (finding.cell?.layer ?? evaluation.main) !== evaluation.main;
    return force && isTheirs ? { ...finding, severity: 'warning' } : finding;
  };
  return {
    ...evaluation,
    findings: evaluation.findings.filter(({ unhandledTag }) => !unhandledTag).map(weigh),
    issues: evaluation.issues.map((issue) =>
      force && issue.file !== migrated.file ? { ...issue, severity: 'warning' } : issue,
    ),
  };
}

/** A migration that is ready to be written. */
interface ReadyMigration {
  stored: Document;
  before: Document;
  after: Document;
  /** The schema describes the latest version alone, so there is none for another. */
  evaluation: Evaluation | undefined;
}

function* planFor(
  definition: Definition,
  stored: Document,
  to: number,
  force = false,
): Task<ReadyMigration> {
  const migrated = yield* advance(definition, stored, to, force);
  if (migrated.migration?.hold) throw migrated.migration.hold;
  const evaluation =
    to === definition.latest && definition.options.schema
      ? yield* evaluateForWriting(definition, migrated, force)
      : undefined;
  if (evaluation) confirmValid(definition, evaluation);
  const before = evaluation?.main ?? migrated;
  return { stored, before, after: render(definition, before), evaluation };
}

/** Writes a migration unless it is a dry run, and tells its warnings. */
function carryOut(
  definition: Definition,
  { stored, before, after, evaluation }: ReadyMigration,
  dryRun: boolean,
): Outcome<MigrateResult> {
  const from = versionOf(definition, stored);
  const backup = dryRun ? undefined : save(definition, before, after, from);
  const issues = evaluation
    ? issuesOf({ ...evaluation, main: dryRun ? before : after })
    : before.warnings;
  for (const issue of [...issues, ...((dryRun && after.migration?.notices) || [])])
    definition.warn(issue);
  return { result: resultOf(stored, after, from, backup), before, after };
}

function* migrateFile(
  definition: Definition,
  { to: target, dryRun, force }: MigrateOptions,
): Task<Outcome<MigrateResult>> {
  const to = targetOf(definition, target);
  const found = openMain(definition);
  const { behind, version } = yield* statusOf(definition, to, found);
  if (!behind) return { result: resultOf(found, found, version), before: found, after: found };
  if (dryRun) return carryOut(definition, yield* planFor(definition, found, to, force), true);
  confirmSavable(definition);
  return yield* transact(definition, function* (): Task<Outcome<MigrateResult>> {
    return carryOut(definition, yield* planFor(definition, openMain(definition), to, force), false);
  });
}

/** Throws unless each of some scopes can be migrated to a version. An older release needs all of them there. */
export function* confirmMigratable(
  scopes: readonly Definition[],
  { to, force }: MigrateOptions,
): Task<void> {
  for (const definition of scopes) {
    const [target, found] = [targetOf(definition, to), openMain(definition)];
    if (!(yield* statusOf(definition, target, found)).behind) continue;
    confirmSavable(definition);
    yield* planFor(definition, found, target, force);
  }
}

/** Gives a scope's files the bytes back that they had before a migration, unless they have changed again. */
function* undo(definition: Definition, { before, after }: Outcome<unknown>): Task<void> {
  if (before === after) return;
  // biome-ignore lint/correctness/useYield: a task need not wait
  function* saveOld(): Task<void> {
    save(definition, after, before.asStored());
  }
  try {
    yield* transact(definition, saveOld, true);
  } catch (error) {
    definition.warn(
      after.issue('warning', [], `its migration could not be taken back: ${messageOf(error)}`),
    );
  }
}

/**
 * Migrates a file up or down; with no scope named, each scope's. Only a file that needs it is locked.
 * With `to`, all scopes change or none does. Without, one that this user may not write keeps no other behind.
 */
export function* migrate(
  definition: Definition,
  options: MigrateOptions = {},
): Task<Outcome<MigrateResult>> {
  const all = scopesOf(definition);
  if (all.length === 1) return yield* migrateFile(definition, options);
  const isAllOrNone = options.to !== undefined && !options.dryRun;
  if (isAllOrNone) yield* confirmMigratable(all, options);
  const [outcomes, failures]: [Map<Definition, Outcome<MigrateResult>>, unknown[]] = [
    new Map(),
    [],
  ];
  for (const each of all) {
    try {
      outcomes.set(each, yield* migrateFile(each, options));
    } catch (error) {
      failures.push(error);
      if (!isAllOrNone) continue;
      for (const [done, outcome] of [...outcomes].reverse()) yield* undo(done, outcome);
      break;
    }
  }
  if (failures.length > 0) throw failures[0];
  const byScope = [...outcomes].map(([{ file }, outcome]) => [file.scope, outcome] as const);
  const main = new Map(byScope).get(MAIN) as Outcome<MigrateResult>;
  const scopes = Object.fromEntries(byScope.map(([scope, { result }]) => [scope, result]));
  return { ...main, result: { ...main.result, scopes } };
}
