import { ConfigError, type Issue } from '../errors.js';
import { isUnwritable } from '../file/faults.js';
import { OwnLockError } from '../file/lock.js';
import { stepsBetween } from '../migrate/run.js';
import type { Document } from '../sources/document.js';
import type { Task } from '../task.js';
import { advance } from './advance.js';
import { confirmSavable, render, save, transact } from './commit.js';
import type { Definition } from './definition.js';
import { confirmValid, type Evaluation, evaluate, issuesOf } from './evaluate.js';
import { openMain, versionOf } from './open.js';
import type { MigrateOptions, MigrateResult } from './options.js';
import { createFile } from './template.js';

/** A change to a file, with what it takes to show that without secrets. */
export interface Outcome<R> {
  result: R;
  /** The file as it was, with the edit that was made. */
  before: Document;
  after: Document;
}

/** The version that a file at `to` is stamped with: that of the last step up to there. */
function targetOf({ steps, latest }: Definition, to = latest): number {
  if (Number.isInteger(to) && to >= 0 && to <= latest)
    return steps.findLast(({ number }) => number <= to)?.number ?? 0;
  throw new ConfigError(
    'DEFINITION',
    `there is no version ${to} to migrate to. The versions are 0 to ${latest}`,
  );
}

/** The names of the steps between a file and a version. An empty file needs none. */
function pendingOf(definition: Definition, document: Document, to?: number): string[] {
  if (document.reading.empty) return [];
  const from = versionOf(definition, document);
  return stepsBetween(definition.steps, from, targetOf(definition, to)).map(({ name }) => name);
}

/** A file's version, and the steps between that and a target. No step is loaded. */
export function statusOf(
  definition: Definition,
  to?: number,
): { version: number; latest: number; pending: string[] } {
  const document = openMain(definition);
  const version = versionOf(definition, document);
  return { version, latest: definition.latest, pending: pendingOf(definition, document, to) };
}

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

/** For `read`: writes the migrated or new file if it can, and otherwise goes on in memory. */
export function* catchUp(
  definition: Definition,
  found: Document,
  told: Set<string>,
): Task<Evaluation> {
  let evaluation: Evaluation | undefined;
  function* writeBack(): Task<Evaluation> {
    // Another process may have done the work while this one waited for the lock.
    const opened = openMain(definition);
    const stored =
      opened.stored || definition.options.onMissing !== 'create'
        ? opened
        : createFile(definition, opened);
    const migrated = yield* advance(definition, stored);
    evaluation = yield* evaluate(definition, migrated);
    if (migrated === stored) return evaluation;
    confirmValid(definition, evaluation);
    const after = render(definition, migrated);
    save(definition, stored, after, versionOf(definition, stored));
    return { ...evaluation, main: after };
  }
  const notices: Issue[] = [];
  try {
    if (definition.format.edit && (definition.options.writeBack !== false || !found.stored)) {
      confirmSavable(definition);
      return yield* transact(definition, writeBack);
    }
  } catch (error) {
    if (!isUnwritable(error) && !(error instanceof OwnLockError)) throw error;
    const message = `${error.reason}, so it was ${found.stored ? 'migrated in memory only' : 'not created'}`;
    if (!told.has(message) && error.code !== 'LOCKED')
      notices.push(found.issue('warning', [], message));
    told.add(message);
  }
  evaluation ??= yield* evaluate(definition, yield* advance(definition, found));
  return { ...evaluation, issues: [...evaluation.issues, ...notices] };
}
