import type { Issue } from '../base/errors.js';
import { pathTo } from '../base/key-path.js';
import type { Task } from '../base/task.js';
import type { Definition } from '../definition/definition.js';
import { nearMisses } from '../definition/near-misses.js';
import { MAIN } from '../definition/scopes.js';
import { Document } from '../layers/document.js';
import { mayHaveOldKeys, type Resolution, resolve } from '../layers/resolve.js';
import type { Finding, Layer } from '../layers/setting.js';
import { validate } from '../schema/validate.js';
import type { Evaluation, Validated } from './evaluation.js';
import { applyHook } from './hooks.js';
import lazy from './lazy.cjs';
import { type Surroundings, surroundingsOf } from './surroundings.js';
import { tolerate } from './tolerate.js';

export type { Evaluation } from './evaluation.js';

/** How one evaluation differs from that of a read. */
export interface EvaluateOptions {
  /** Old keys in the file at hand are about to be moved, and so are no errors. */
  repairs?: boolean | undefined;
  /** As with `unknownKeys: 'ignore'`, only a strict object minds an unknown key. */
  ignoresUnknownKeys?: boolean | undefined;
  /** No old name counts, and no bad value is passed over. */
  asTyped?: boolean | undefined;
  /** What has been found wrong with the sources already. */
  issues?: readonly Issue[];
}

function remarksOn(layer: Document): Finding[] {
  const isBlank = layer.stored && layer.reading.empty && !layer.edit && layer.text.trim() === '';
  const message = 'the file is empty, so the defaults apply';
  return isBlank
    ? [
        {
          severity: 'warning',
          path: [],
          message,
          cell: { layer, parent: undefined, key: '', value: {} },
          points: 'key',
        },
      ]
    : [];
}

function* validated(definition: Definition, { root, findings }: Resolution): Task<Validated> {
  const parsed = yield* validate(definition.shape, root.input);
  const faults = parsed.success ? [] : lazy.reporting().toFindings(parsed.error.issues, root);
  const matters = ({ unknown, severity, cell }: Finding): boolean =>
    !unknown ||
    !(
      (severity === 'warning' && definition.unknownKeys === 'ignore') ||
      cell?.layer.isAnchored?.(pathTo(cell))
    );
  return {
    value: parsed.success ? parsed.data : undefined,
    root,
    findings: [...findings.filter(matters), ...faults],
  };
}

/** Merges layers and validates the result. */
export function* evaluateLayers(
  whole: Definition,
  given: readonly Layer[],
  file?: Document,
  options: EvaluateOptions | Issue[] = {},
): Task<Evaluation> {
  const {
    repairs,
    ignoresUnknownKeys,
    asTyped,
    issues = [],
  }: EvaluateOptions = Array.isArray(options) ? { issues: options } : options;
  const definition: Definition = {
    ...whole,
    ...(repairs && { repairs }),
    ...(ignoresUnknownKeys && { unknownKeys: 'ignore' }),
    ...(asTyped && { steps: [], invalidValues: 'error' }),
  };
  const { shape, steps, invalidValues } = definition;
  const first = resolve(shape, given, definition);
  const {
    layers,
    resolution,
    issues: renamed,
  } = steps.length > 0 && mayHaveOldKeys(first)
    ? yield* lazy.upgrading().adoptOldKeys(definition, given, first)
    : { layers: given, resolution: first, issues: [] };
  const main = file && ((layers[given.indexOf(file)] as Document | undefined) ?? file);
  let result = yield* validated(definition, resolution);
  if (invalidValues === 'warn' && result.findings.some(({ severity }) => severity === 'error')) {
    result = yield* tolerate(result, (isIgnored) => {
      const rules = { ...definition, isIgnored };
      return validated(definition, resolve(shape, layers, rules));
    });
  }
  const documents = layers.filter((layer) => layer instanceof Document);
  const isMissing = main && !main.stored && !main.edit && main.scope === MAIN;
  return {
    ...result,
    findings: [...(main ? remarksOn(main) : []), ...result.findings],
    issues: [
      ...(isMissing ? nearMisses(main.file) : []),
      ...documents.flatMap((document) => document.warnings),
      ...renamed,
      ...issues,
    ],
    layers,
    main,
  };
}

/** Evaluates a file among its surroundings. What steps have made is checked also where a higher layer hides it. */
export function* evaluate(
  definition: Definition,
  main: Document,
  given?: Surroundings,
  options?: EvaluateOptions,
): Task<Evaluation> {
  const { below, above, issues } = given ?? (yield* surroundingsOf(definition));
  const evaluation = yield* evaluateLayers(definition, [...below, main, ...above], main, {
    ...options,
    issues,
  });
  return main.migration?.applied.length
    ? yield* lazy.upgrading().vetMigration(definition, evaluation, evaluateLayers)
    : evaluation;
}

/** The value of a valid evaluation, after its warnings have been told. */
export function* conclude(definition: Definition, evaluation: Evaluation): Task<unknown> {
  const { findings, issues, root, value } = evaluation;
  if (findings.length + issues.length > 0) lazy.reporting().report(definition, evaluation);
  definition.onRead?.(root);
  const { afterRead } = definition.options;
  return afterRead ? yield* applyHook(afterRead, value) : value;
}
