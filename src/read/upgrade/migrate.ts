import type { Task } from '../../base/task.js';
import type { Definition } from '../../definition/definition.js';
import type { MigrateOptions, MigrateResult } from '../../definition/options.js';
import { MAIN, scopesOf } from '../../definition/scopes.js';
import type { Document } from '../../layers/document.js';
import type { Finding } from '../../layers/setting.js';
import {
  confirmSavable,
  type Outcome,
  render,
  resultOf,
  save,
  transact,
} from '../../store/commit.js';
import { openMain } from '../../store/open.js';
import { versionOf } from '../../store/version.js';
import { evaluate } from '../evaluate.js';
import type { Evaluation } from '../evaluation.js';
import { confirmValid, issuesOf } from '../report.js';
import { advance } from './advance.js';
import { statusOf, targetOf } from './status.js';
import { spoiledBy, touchedIn } from './step-faults.js';

/** A migrated file's evaluation, with just those errors that keep it from being written. */
function* evaluateForWriting(
  definition: Definition,
  migrated: Document,
  force: boolean,
): Task<Evaluation> {
  const evaluation = yield* evaluate(definition, migrated, undefined, { repairs: true });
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

function* migrateOnce(
  definition: Definition,
  stored: Document,
  to: number,
  { dryRun, force }: MigrateOptions,
): Task<Outcome<MigrateResult>> {
  const migrated = yield* advance(definition, stored, to, force);
  if (migrated.migration?.hold) throw migrated.migration.hold;
  // The schema describes the latest version alone.
  const evaluation =
    to === definition.latest && definition.options.schema
      ? yield* evaluateForWriting(definition, migrated, force === true)
      : undefined;
  if (evaluation) confirmValid(definition, evaluation);
  const before = evaluation?.main ?? migrated;
  const after = render(definition, before);
  const from = versionOf(definition, stored);
  const backup = dryRun ? undefined : save(definition, before, after, from);
  for (const issue of evaluation
    ? issuesOf({ ...evaluation, main: dryRun ? before : after })
    : before.warnings)
    definition.warn(issue);
  for (const issue of (dryRun && after.migration?.notices) || []) definition.warn(issue);
  return { result: resultOf(stored, after, from, backup), before, after };
}

function* migrateFile(
  definition: Definition,
  options: MigrateOptions,
): Task<Outcome<MigrateResult>> {
  const to = targetOf(definition, options.to);
  const found = openMain(definition);
  const { behind, version } = yield* statusOf(definition, to, found);
  if (!behind) return { result: resultOf(found, found, version), before: found, after: found };
  if (options.dryRun) return yield* migrateOnce(definition, found, to, options);
  confirmSavable(definition);
  return yield* transact(definition, () =>
    migrateOnce(definition, openMain(definition), to, options),
  );
}

/** Migrates a file up or down; with no scope named, each scope's. Only a file that needs it is locked. */
export function* migrate(
  definition: Definition,
  options: MigrateOptions = {},
): Task<Outcome<MigrateResult>> {
  const all = scopesOf(definition);
  if (all.length === 1) return yield* migrateFile(definition, options);
  const [outcomes, failures]: [Map<string, Outcome<MigrateResult>>, unknown[]] = [new Map(), []];
  // A system file that this user may not write does not keep the others behind.
  for (const each of all) {
    try {
      outcomes.set(each.file.scope, yield* migrateFile(each, options));
    } catch (error) {
      failures.push(error);
    }
  }
  const main = outcomes.get(MAIN);
  if (!main || failures.length > 0) throw failures[0];
  const scopes = Object.fromEntries([...outcomes].map(([scope, { result }]) => [scope, result]));
  return { ...main, result: { ...main.result, scopes } };
}
