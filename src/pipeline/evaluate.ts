import { type Issue, ValidationError } from '../base/errors.js';
import { pathTo } from '../base/key-path.js';
import type { Task } from '../base/task.js';
import { Document } from '../layers/document.js';
import { resolve } from '../layers/resolve.js';
import type { Finding, Layer, Setting } from '../layers/setting.js';
import { validate } from '../schema/validate.js';
import type { Definition } from './definition.js';
import { applyHook } from './hooks.js';
import lazy from './lazy.cjs';
import { type Surroundings, surroundingsOf } from './surroundings.js';

/** What some layers come to. */
export interface Evaluation {
  /** The schema's output, if there is no error. */
  value: unknown;
  root: Setting;
  findings: Finding[];
  /** Issues that have their place already. */
  issues: Issue[];
  main: Document | undefined;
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

/** Merges layers and validates the result. */
export function* evaluateLayers(
  definition: Definition,
  layers: readonly Layer[],
  main?: Document,
  issues: Issue[] = [],
): Task<Evaluation> {
  const { root, findings } = resolve(definition.shape, layers, definition);
  const parsed = yield* validate(definition.shape, root.input, main?.text.length ?? 0);
  const faults = parsed.success ? [] : lazy.wording().toFindings(parsed.error.issues, root);
  const matters = ({ unknown, severity, cell }: Finding): boolean =>
    !unknown ||
    !(
      (severity === 'warning' && definition.unknownKeys === 'ignore') ||
      cell?.layer.isAnchored?.(pathTo(cell))
    );
  const documents = layers.filter((layer) => layer instanceof Document);
  return {
    value: parsed.success ? parsed.data : undefined,
    root,
    findings: [...(main ? remarksOn(main) : []), ...findings.filter(matters), ...faults],
    issues: [...documents.flatMap((document) => document.warnings), ...issues],
    main,
  };
}

/** Evaluates a file among its surroundings. */
export function* evaluate(
  definition: Definition,
  main: Document,
  given?: Surroundings,
): Task<Evaluation> {
  const { below, above, issues } = given ?? (yield* surroundingsOf(definition));
  return yield* evaluateLayers(definition, [...below, main, ...above], main, issues);
}

/** Whether an evaluation has no error. */
export function isValid({ findings, issues }: Evaluation): boolean {
  return [...findings, ...issues].every(({ severity }) => severity !== 'error');
}

/** Every issue of an evaluation, with its line and frame. */
export function issuesOf(evaluation: Evaluation): Issue[] {
  const { findings, issues, root, main } = evaluation;
  return findings.length === 0
    ? issues
    : [...lazy.locating().locateFindings(findings, root, main), ...issues];
}

/** Throws a `ValidationError` with all the errors, if there is one. Its warnings may explain them, so they are told. */
export function confirmValid(definition: Definition, evaluation: Evaluation): void {
  if (isValid(evaluation)) return;
  const issues = issuesOf(evaluation);
  for (const issue of issues) if (issue.severity === 'warning') definition.warn(issue);
  throw new ValidationError(
    issues.filter(({ severity }) => severity === 'error'),
    { file: evaluation.main?.file },
  );
}

/** The value of a valid evaluation, after its warnings have been told. */
export function* conclude(definition: Definition, evaluation: Evaluation): Task<unknown> {
  confirmValid(definition, evaluation);
  for (const issue of issuesOf(evaluation)) definition.warn(issue);
  return yield* applyHook(definition.options.afterRead, evaluation.value);
}
