import { distinctBy } from '../base/data.js';
import type { Task } from '../base/task.js';
import type { Definition } from '../definition/definition.js';
import { MAIN } from '../definition/options.js';
import { inScope } from '../definition/scopes.js';
import { Document } from '../layers/document.js';
import type { Setting } from '../layers/setting.js';
import { evaluate, evaluateLayers } from './evaluate.js';
import type { Evaluation } from './evaluation.js';
import { isSkipped, openOrSkip, versionLayers } from './files.js';
import { applyHook } from './hooks.js';
import lazy from './lazy.cjs';
import { needsSteps } from './needs-steps.js';
import { surroundingsOf } from './surroundings.js';
import { unsetKeys } from './unset-keys.js';
import type { Catcher } from './upgrade/catch-up.js';
import lazyUpgrade from './upgrade/lazy.cjs';

/** Is told of the settings behind each value that the app is given. */
export type OnRead = (root: Setting) => void;

/** What a read needs of the instance that it is for. */
export interface Caller extends Catcher {
  onRead?: OnRead;
  /** Makes and writes the keys that no layer sets. */
  generate?(definition: Definition, evaluation: Evaluation): Task<void>;
}

/** The value of a valid evaluation, after its warnings have been told. */
export function* conclude(
  definition: Definition,
  evaluation: Evaluation,
  onRead?: OnRead,
): Task<unknown> {
  const { findings, issues, root, value } = evaluation;
  if (findings.length + issues.length > 0) lazy.reporting().report(definition, evaluation);
  onRead?.(root);
  return yield* applyHook(definition.options.afterRead, value);
}

/** Evaluates all of a config's layers, and writes back each scope's file that is behind. */
function* readFiles(definition: Definition, caller: Caller): Task<Evaluation> {
  const { options, files } = definition;
  const main = openOrSkip(definition);
  const isBehind = main.stored
    ? yield* needsSteps(definition, main)
    : options.onMissing === 'create' && !isSkipped(main);
  // For the file alone, catching up reads the surroundings.
  if (isBehind && files.length === 1)
    return yield* lazyUpgrade.writing().catchUp(definition, [main], caller);
  const surroundings = yield* surroundingsOf(definition, isBehind ? undefined : main);
  const behind = [...surroundings.below, main, ...surroundings.above].filter(
    (layer): layer is Document =>
      layer === main
        ? isBehind
        : layer instanceof Document && layer.isScopeFile && layer.migration !== undefined,
  );
  if (behind.length === 0) return yield* evaluate(definition, main, surroundings);
  return yield* lazyUpgrade.writing().catchUp(
    definition,
    behind.map((layer) => layer.asStored()),
    caller,
  );
}

/** A config's value. It brings the files up to date, and generates the keys that are made once. */
export function* read(given: Definition, caller: Caller): Task<unknown> {
  const definition = given.file.scope === MAIN ? given : inScope(given, MAIN);
  let evaluation = yield* readFiles(definition, caller);
  if (caller.generate && unsetKeys(definition, evaluation).length > 0) {
    yield* caller.generate(definition, evaluation);
    const again = yield* readFiles(definition, caller);
    // What the steps had to say is not said again, now that the files are current.
    const issues = distinctBy([...evaluation.issues, ...again.issues], ({ file, path, message }) =>
      [file, path, message].join('\n'),
    );
    evaluation = { ...again, issues };
  }
  return yield* conclude(definition, evaluation, caller.onRead);
}

/** Coerces, completes and validates data that is from no file. */
export function* parse(definition: Definition, data: unknown): Task<unknown> {
  return yield* conclude(
    definition,
    yield* evaluateLayers(definition, [...versionLayers(definition), { source: 'override', data }]),
  );
}
