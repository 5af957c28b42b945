import { clone, equal, getPath } from '../data.js';
import { Draft } from '../edit/draft.js';
import { nodeAt } from '../edit/edit-node.js';
import { traceStep } from '../edit/trace.js';
import { ConfigError, type Issue, ValidationError } from '../errors.js';
import { formatPath, type Path, startsWith } from '../key-path.js';
import { Patcher } from '../schema/patcher.js';
import { salvage } from '../schema/salvage.js';
import { type Finding, settingNear } from '../schema/setting.js';
import type { Document } from '../sources/document.js';
import type { Task } from '../task.js';
import { advance } from './advance.js';
import { editOf, render, save, transact } from './commit.js';
import type { Definition } from './definition.js';
import {
  applyHook,
  conclude,
  confirmValid,
  type Evaluation,
  evaluate,
  evaluateLayers,
  issuesOf,
  isValid,
  type Surroundings,
  surroundingsOf,
} from './evaluate.js';
import { openDocument, openMain, versionOf } from './open.js';
import { spellingFor } from './template.js';

/** A file at the latest version, in memory, among its surroundings. */
export interface Current {
  stored: Document;
  migrated: Document;
  surroundings: Surroundings;
  evaluation: Evaluation;
}

/** Brings a document to the latest version in memory, and evaluates it. */
export function* currentOf(definition: Definition, stored: Document): Task<Current> {
  const migrated = yield* advance(definition, stored);
  const surroundings = yield* surroundingsOf(definition);
  return {
    stored,
    migrated,
    surroundings,
    evaluation: yield* evaluate(definition, migrated, surroundings),
  };
}

/** A document with its data changed through a draft. `change` gives the paths of the values that it set outright. */
export function changeDocument(
  document: Document,
  change: (data: unknown) => readonly Path[],
): Document {
  const start = editOf(document);
  const draft = new Draft(start.root);
  const places = change(draft.data).flatMap((path) => nodeAt(start.root, path)?.from ?? []);
  const edit = traceStep(start, draft, draft.data);
  return document.with({ ...edit, untagged: new Set([...edit.untagged, ...places]) });
}

/** Evaluates a changed file. New values are checked even where a higher layer hides them, and have no line yet. */
export function* reevaluate(
  definition: Definition,
  document: Document,
  surroundings: Surroundings,
  changed: readonly Path[],
): Task<Evaluation> {
  const { below, above } = surroundings;
  const evaluation = yield* evaluate(definition, document, surroundings);
  const isNew = ({ path, severity }: Finding): boolean =>
    severity === 'error' && changed.some((each) => startsWith(path, each));
  const hidden =
    above.length > 0 && !evaluation.findings.some(isNew)
      ? (yield* evaluateLayers(definition, [...below, ...above, document])).findings.filter(isNew)
      : [];
  const findings = [...evaluation.findings, ...hidden].map((finding) =>
    isNew(finding) ? { ...finding, cell: undefined } : finding,
  );
  return { ...evaluation, findings };
}

/** Warnings for new values that a higher layer hides. */
export function shadowWarnings(
  { root, main }: Evaluation,
  { above }: Surroundings,
  changed: readonly Path[],
): Issue[] {
  return changed.flatMap((path): Issue[] => {
    const { top, children } = settingNear(root, path);
    const layer = top?.layer;
    if (!layer || !above.includes(layer) || children) return [];
    const message = `it is written to the file, but ${layer.variable ?? layer.file ?? 'an override'} overrides it`;
    return [(main as Document).issue('warning', path, message)];
  });
}

/** Writes the keys in which `config` differs from what the file gives now. */
function* store(
  definition: Definition,
  current: Current,
  known: unknown[],
  config: unknown,
): Task<Evaluation> {
  const { stored, migrated, surroundings, evaluation } = current;
  const { path: file, options } = definition;
  const next = options.beforeWrite ? yield* applyHook(options.beforeWrite, clone(config)) : config;
  const patcher = new Patcher(migrated, spellingFor(definition), definition);
  const changed = changeDocument(migrated, (data) =>
    patcher.run(data, evaluation.root, known, next),
  );
  const refuseOneWay = (path: Path): ConfigError =>
    new ConfigError(
      'EDIT',
      `${formatPath(path) || 'the config'} cannot be written: its schema has a one-way transform. Use z.codec, which has a way back`,
      { file },
    );
  if (patcher.oneWay[0]) throw refuseOneWay(patcher.oneWay[0]);
  const result = yield* reevaluate(definition, changed, surroundings, patcher.changed);
  const refused = patcher.findings.map(({ path }) => path);
  result.findings = [
    ...patcher.findings,
    ...result.findings.filter(({ path }) => !refused.some((each) => startsWith(path, each))),
  ];
  if (!isValid(result))
    throw new ValidationError(
      issuesOf(result).filter(({ severity }) => severity === 'error'),
      { file },
    );
  const shadowed = shadowWarnings(result, surroundings, patcher.changed);
  const misread = patcher.doubtful.find(
    (path) => shadowed.length === 0 && !equal(getPath(result.value, path), getPath(next, path)),
  );
  if (misread) throw refuseOneWay(misread);
  const isBehind = migrated !== stored;
  if (patcher.changed.length === 0 && stored.stored && !(isBehind && options.writeBack !== false))
    return result;
  const after = render(definition, changed);
  save(definition, stored, after, isBehind ? versionOf(definition, stored) : undefined);
  for (const issue of shadowed) definition.warn(issue);
  return { ...result, main: after };
}

/** The values that count as unchanged: the schema's output, and what `afterRead` makes of that. */
function* knownValues({ options }: Definition, evaluation: Evaluation): Task<unknown[]> {
  if (!isValid(evaluation)) return [salvage(evaluation.root)];
  return options.afterRead
    ? [evaluation.value, yield* applyHook(options.afterRead, clone(evaluation.value))]
    : [evaluation.value];
}

/** Validates a value and writes what differs. It can repair an invalid file, and creates a missing one. */
export function write(definition: Definition, config: unknown): Task<void> {
  // After another program's save the same value would undo that, so there is no second attempt.
  return transact(
    definition,
    function* (): Task<void> {
      const current = yield* currentOf(definition, openDocument(definition));
      yield* store(definition, current, yield* knownValues(definition, current.evaluation), config);
      for (const issue of current.migrated.stepWarnings) definition.warn(issue);
    },
    true,
  );
}

/** Reads, changes and writes under one lock. Gives the new value. */
export function update(
  definition: Definition,
  change: (config: unknown) => unknown,
): Task<unknown> {
  return transact(definition, function* (): Task<unknown> {
    const current = yield* currentOf(definition, openMain(definition));
    confirmValid(definition, current.evaluation);
    const known = yield* knownValues(definition, current.evaluation);
    const next = yield* applyHook(change, clone(known.at(-1)));
    return yield* conclude(definition, yield* store(definition, current, known, next));
  });
}
