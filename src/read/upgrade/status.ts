import { ConfigError } from '../../base/errors.js';
import type { Task } from '../../base/task.js';
import type { Definition } from '../../definition/definition.js';
import type { Document } from '../../layers/document.js';
import { mayHaveOldKeys, resolve } from '../../layers/resolve.js';
import { stepsBetween } from '../../migrate/run.js';
import { openMain } from '../../store/open.js';
import { versionOf } from '../../store/version.js';
import { FileOpener, layersBelow } from '../files.js';
import { needsSteps } from '../needs-steps.js';
import { adoptOldKeys } from '../old-names/old-keys.js';
import { advance } from './advance.js';

/** How far a file is from a version. */
export interface Status {
  version: number;
  latest: number;
  /** The steps that it needs. With no stamp, those that would change it. */
  pending: string[];
  /** `migrate` would write it: there are steps pending, or old keys to move. */
  behind: boolean;
  /** The files that it includes or extends, if there are any. */
  others?: string[];
}

/** The version that a file at `to` is stamped with: that of the last step up to there. */
export function targetOf({ steps, latest }: Definition, to = latest): number {
  if (Number.isInteger(to) && to >= 0 && to <= latest)
    return steps.findLast(({ number }) => number <= to)?.number ?? 0;
  throw new ConfigError(
    'DEFINITION',
    `there is no version ${to} to migrate to. The versions are 0 to ${latest}`,
  );
}

function* pendingOf(definition: Definition, document: Document, to: number): Task<string[]> {
  if (document.reading.empty) return [];
  if (definition.versionKey !== undefined)
    return stepsBetween(definition.steps, versionOf(definition, document), to).map(
      ({ name }) => name,
    );
  if (to === definition.latest && !(yield* needsSteps(definition, document))) return [];
  return (yield* advance(definition, document, to)).migration?.applied ?? [];
}

function* hasOldKeys(definition: Definition, document: Document): Task<boolean> {
  if (!definition.options.schema || definition.steps.length === 0) return false;
  const layers = [...(yield* layersBelow(definition, document)), document];
  const resolution = resolve(definition.shape, layers, definition);
  if (!mayHaveOldKeys(resolution)) return false;
  return (yield* adoptOldKeys(definition, layers, resolution)).layers.at(-1) !== document;
}

function* filesNamedBy(definition: Definition, document: Document): Task<string[]> {
  const top = { file: definition.file, document, faults: [] };
  const presets = yield* new FileOpener(definition, true).presetsOf(top);
  const files = [document, ...presets.flatMap(({ stored }) => stored ?? [])].flatMap(
    (each) => each.files,
  );
  return [...new Set(files.map(({ file }) => file))].filter((file) => file !== document.file);
}

/** A file's version, and what lies between that and a target. A stamp spares it loading the steps. */
export function* statusOf(
  definition: Definition,
  to?: number,
  document = openMain(definition),
): Task<Status> {
  const { latest } = definition;
  const target = targetOf(definition, to);
  const version = versionOf(definition, document);
  const pending = yield* pendingOf(definition, document, target);
  const behind =
    pending.length > 0 || (target === latest && (yield* hasOldKeys(definition, document)));
  const isCurrent = definition.versionKey === undefined && pending.length === 0;
  const others = yield* filesNamedBy(definition, document);
  return {
    version: isCurrent ? target : version,
    latest,
    pending,
    behind,
    ...(others.length > 0 && { others }),
  };
}
