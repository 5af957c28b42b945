import type { Issue } from '../base/errors.js';
import { pathTo } from '../base/key-path.js';
import type { Task } from '../base/task.js';
import { withSentence } from '../base/text.js';
import type { Definition } from '../definition/definition.js';
import { nearMisses } from '../definition/find-file.js';
import { MAIN } from '../definition/options.js';
import { Document } from '../layers/document.js';
import { mayHaveOldKeys, type Resolution, resolve } from '../layers/resolve.js';
import type { Finding, Layer } from '../layers/setting.js';
import { hasNote } from '../schema/shape.js';
import { validate } from '../schema/validate.js';
import type { Evaluation, Validated, Validating } from './evaluation.js';
import lazy from './lazy.cjs';
import { type Surroundings, surroundingsOf } from './surroundings.js';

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

function* validated(
  definition: Definition,
  { root, findings }: Resolution,
  ignoresUnknownKeys: boolean,
): Task<Validated> {
  const parsed = yield* validate(definition.shape, root.input);
  const faults = parsed.success ? [] : lazy.reporting().toFindings(parsed.error.issues, root);
  const matters = ({ unknown, strict, cell }: Finding): boolean =>
    !unknown || !((ignoresUnknownKeys && !strict) || cell?.layer.isAnchored?.(pathTo(cell)));
  return {
    value: parsed.success ? parsed.data : undefined,
    root,
    findings: [...findings.filter(matters), ...faults],
  };
}

/** Validates the settings of some layers, without the values that may not count. */
function* settle(
  definition: Definition,
  layers: readonly Layer[],
  resolution: Resolution,
  { ignoresUnknownKeys, asTyped }: EvaluateOptions,
): Task<Validated> {
  const { shape, invalidValues, unknownKeys } = definition;
  const isQuiet = ignoresUnknownKeys || unknownKeys === 'ignore' || unknownKeys === 'keep';
  const strictly: Validating = (ignored) =>
    validated(
      definition,
      ignored.length > 0 ? resolve(shape, layers, definition, { ignored }) : resolution,
      isQuiet,
    );
  const tolerantly: Validating = function* (ignored) {
    const result = yield* strictly(ignored);
    return result.findings.some(({ severity }) => severity === 'error')
      ? yield* lazy.reporting().tolerate(result, ignored, definition, strictly)
      : result;
  };
  const validating = invalidValues === 'warn' && !asTyped ? tolerantly : strictly;
  const result = yield* validating([]);
  return hasNote(shape, 'scopes')
    ? yield* lazy.guarding().guardScopes(shape, layers, result, validating)
    : result;
}

/** Findings in which a missing key has the reason that a step's `needs` gives for it. */
function* withReasons({ steps }: Definition, findings: Finding[]): Task<Finding[]> {
  const isLacking = ({ missing, severity }: Finding): boolean =>
    missing === true && severity === 'error';
  if (steps.length === 0 || !findings.some(isLacking)) return findings;
  const { needAt, neededKeysOf } = lazy.upgrading();
  const needed = yield* neededKeysOf(steps);
  return findings.map((finding) => {
    const need = isLacking(finding) ? needAt(needed, finding.path) : undefined;
    return need ? { ...finding, message: withSentence(finding.message, need.reason) } : finding;
  });
}

/** Merges layers and validates the result. */
export function* evaluateLayers(
  definition: Definition,
  given: readonly Layer[],
  file?: Document,
  options: EvaluateOptions = {},
): Task<Evaluation> {
  const hasSteps = definition.steps.length > 0 && !options.asTyped;
  const first = resolve(definition.shape, given, definition);
  const {
    layers,
    resolution,
    issues: renamed,
  } = hasSteps && mayHaveOldKeys(first)
    ? yield* lazy.upgrading().adoptOldKeys(definition, given, first, options.repairs)
    : { layers: given, resolution: first, issues: [] };
  const main = file && ((layers[given.indexOf(file)] as Document | undefined) ?? file);
  const { value, root, findings } = yield* settle(definition, layers, resolution, options);
  const documents = layers.filter((layer) => layer instanceof Document);
  const isMissing = main && !main.stored && !main.edit && main.scope === MAIN;
  return {
    value,
    root,
    findings: [...(main ? remarksOn(main) : []), ...(yield* withReasons(definition, findings))],
    issues: [
      ...(isMissing ? nearMisses(main.file) : []),
      ...documents.flatMap((document) => document.warnings),
      ...renamed,
      ...(options.issues ?? []),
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
  const { below, above, issues } = given ?? (yield* surroundingsOf(definition, main));
  const evaluation = yield* evaluateLayers(definition, [...below, main, ...above], main, {
    ...options,
    issues,
  });
  return main.migration?.applied.length
    ? yield* lazy.upgrading().vetMigration(definition, evaluation, evaluateLayers)
    : evaluation;
}
