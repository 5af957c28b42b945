import { clone, equal, getPath } from '../base/data.js';
import { ConfigError, ValidationError } from '../base/errors.js';
import { formatPath, type Path, startsWith } from '../base/key-path.js';
import type { Task } from '../base/task.js';
import { changeDocument } from '../changes/change-document.js';
import { Patcher } from '../changes/patcher.js';
import { spellingFor } from '../changes/spell.js';
import { salvage } from '../layers/salvage.js';
import { render, save, transact } from '../pipeline/commit.js';
import { type Current, currentOf } from '../pipeline/current.js';
import type { Definition } from '../pipeline/definition.js';
import {
  conclude,
  confirmValid,
  type Evaluation,
  issuesOf,
  isValid,
} from '../pipeline/evaluate.js';
import { applyHook } from '../pipeline/hooks.js';
import { openDocument, openMain } from '../pipeline/open.js';
import { reevaluate, shadowWarnings } from '../pipeline/read-back.js';
import { versionOf } from '../pipeline/version.js';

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
