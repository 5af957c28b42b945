import type { Task } from '../base/task.js';
import type { Document } from '../layers/document.js';
import { advance } from '../pipeline/advance.js';
import { confirmSavable, type Outcome, render, save, transact } from '../pipeline/commit.js';
import type { Definition } from '../pipeline/definition.js';
import { confirmValid, evaluate, issuesOf } from '../pipeline/evaluate.js';
import { openMain, versionOf } from '../pipeline/open.js';
import type { MigrateOptions, MigrateResult } from '../pipeline/options.js';
import { pendingOf, targetOf } from './status.js';

function* migrateOnce(
  definition: Definition,
  stored: Document,
  to: number,
  dryRun: boolean,
): Task<Outcome<MigrateResult>> {
  const from = versionOf(definition, stored);
  const applied = pendingOf(definition, stored, to);
  const result = {
    from,
    to: from,
    applied,
    before: stored.text,
    after: stored.text,
    backup: undefined,
  };
  if (applied.length === 0) return { result, before: stored, after: stored };
  const before = yield* advance(definition, stored, to);
  // The schema describes the latest version alone.
  const evaluation =
    to === definition.latest && definition.options.schema
      ? yield* evaluate(definition, before)
      : undefined;
  const blocking = evaluation && {
    ...evaluation,
    findings: evaluation.findings.filter((finding) => !finding.unhandledTag),
  };
  if (blocking) confirmValid(definition, blocking);
  const after = render(definition, before);
  const backup = dryRun ? undefined : save(definition, before, after, from);
  for (const issue of blocking
    ? issuesOf({ ...blocking, main: dryRun ? before : after })
    : before.warnings)
    definition.warn(issue);
  return { result: { ...result, to, after: after.text, backup }, before, after };
}

/** Migrates a file up or down. Only a file that needs it is locked. */
export function* migrate(
  definition: Definition,
  options: MigrateOptions = {},
): Task<Outcome<MigrateResult>> {
  const to = targetOf(definition, options.to);
  const found = openMain(definition);
  if (options.dryRun || pendingOf(definition, found, to).length === 0)
    return yield* migrateOnce(definition, found, to, true);
  confirmSavable(definition);
  return yield* transact(definition, () =>
    migrateOnce(definition, openMain(definition), to, false),
  );
}
