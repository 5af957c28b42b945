import { ConfigError } from '../base/errors.js';
import type { Document } from '../layers/document.js';
import { stepsBetween } from '../migrate/run.js';
import type { Definition } from '../pipeline/definition.js';
import { openMain, versionOf } from '../pipeline/open.js';

/** The version that a file at `to` is stamped with: that of the last step up to there. */
export function targetOf({ steps, latest }: Definition, to = latest): number {
  if (Number.isInteger(to) && to >= 0 && to <= latest)
    return steps.findLast(({ number }) => number <= to)?.number ?? 0;
  throw new ConfigError(
    'DEFINITION',
    `there is no version ${to} to migrate to. The versions are 0 to ${latest}`,
  );
}

/** The names of the steps between a file and a version. An empty file needs none. */
export function pendingOf(definition: Definition, document: Document, to?: number): string[] {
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
