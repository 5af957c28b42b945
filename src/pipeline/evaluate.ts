import { groupBy } from '../base/data.js';
import { type Issue, ValidationError } from '../base/errors.js';
import { pathTo } from '../base/key-path.js';
import type { Task } from '../base/task.js';
import { withSentence } from '../base/text.js';
import { Document } from '../layers/document.js';
import { mayHaveOldKeys, type Resolution, resolve } from '../layers/resolve.js';
import type { Finding, Layer } from '../layers/setting.js';
import { validate } from '../schema/validate.js';
import type { Definition } from './define/definition.js';
import { printWarning } from './define/definition.js';
import { nearMisses } from './define/near-misses.js';
import { MAIN } from './define/scopes.js';
import { applyHook } from './hooks.js';
import lazy from './lazy.cjs';
import { type Surroundings, surroundingsOf } from './surroundings.js';
import type { Judgement } from './tolerate.js';

/** What some layers come to. */
export interface Evaluation extends Judgement {
  /** Issues that have their place already. */
  issues: Issue[];
  /** The layers and the file among them, with any old keys in their new places. */
  layers: readonly Layer[];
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

function* judge(
  definition: Definition,
  { root, findings }: Resolution,
  size: number,
): Task<Judgement> {
  const parsed = yield* validate(definition.shape, root.input, size);
  const faults = parsed.success ? [] : lazy.wording().toFindings(parsed.error.issues, root);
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
  definition: Definition,
  given: readonly Layer[],
  file?: Document,
  issues: Issue[] = [],
): Task<Evaluation> {
  const { shape, steps, invalidValues } = definition;
  const first = resolve(shape, given, definition);
  const {
    layers,
    resolution,
    issues: renamed,
  } = steps.length > 0 && mayHaveOldKeys(first)
    ? yield* lazy.oldNames().adoptOldKeys(definition, given, first)
    : { layers: given, resolution: first, issues: [] };
  const main = file && ((layers[given.indexOf(file)] as Document | undefined) ?? file);
  const size = main?.text.length ?? 0;
  let verdict = yield* judge(definition, resolution, size);
  if (invalidValues === 'warn' && verdict.findings.some(({ severity }) => severity === 'error')) {
    verdict = yield* lazy.tolerating().tolerate(verdict, (isIgnored) => {
      const rules = { ...definition, isIgnored };
      return judge(definition, resolve(shape, layers, rules), size);
    });
  }
  const documents = layers.filter((layer) => layer instanceof Document);
  const isMissing = main && !main.stored && !main.edit && main.scope === MAIN;
  return {
    ...verdict,
    findings: [...(main ? remarksOn(main) : []), ...verdict.findings],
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
): Task<Evaluation> {
  const { below, above, issues } = given ?? (yield* surroundingsOf(definition));
  const evaluation = yield* evaluateLayers(definition, [...below, main, ...above], main, issues);
  return main.migration?.applied.length
    ? yield* lazy.vetting().vetMigration(definition, evaluation, evaluateLayers)
    : evaluation;
}

/** Whether an evaluation has no error. */
export function isValid({ findings, issues }: Evaluation): boolean {
  return [...findings, ...issues].every(({ severity }) => severity !== 'error');
}

/** Every issue of an evaluation, with its line and frame. */
export function issuesOf(evaluation: Evaluation, framed = true): Issue[] {
  const { findings, issues, root, main } = evaluation;
  if (findings.length === 0) return issues;
  const worded = findings.map((finding) =>
    finding.tolerated
      ? { ...finding, message: withSentence(finding.message, 'It is ignored') }
      : finding,
  );
  const all = [...lazy.locating().locateFindings(worded, root, main, framed), ...issues];
  const byLine = (a: Issue, b: Issue): number => (a.line ?? 0) - (b.line ?? 0);
  return [...groupBy(all, ({ file }) => file).values()].flatMap((own) => own.sort(byLine));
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
  definition.onRead?.(evaluation.root);
  // The default warning is one line, so it needs no frame.
  for (const issue of issuesOf(evaluation, definition.warn !== printWarning))
    definition.warn(issue);
  return yield* applyHook(definition.options.afterRead, evaluation.value);
}
