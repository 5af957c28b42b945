import { groupBy } from '../base/data.js';
import { type Issue, ValidationError } from '../base/errors.js';
import { pathTo } from '../base/key-path.js';
import { withSentence } from '../base/text.js';
import { type Definition, printWarning } from '../definition/definition.js';
import { locateFindings } from '../layers/issues/locate.js';
import type { Finding } from '../layers/setting.js';
import type { Evaluation } from './evaluation.js';

export { toFindings } from '../layers/issues/wording.js';
export { tolerate } from './tolerate.js';

/** Whether an evaluation has no error. */
export function isValid({ findings, issues }: Evaluation): boolean {
  return [...findings, ...issues].every(({ severity }) => severity !== 'error');
}

/** Says what is passed over for a bad value: that value, or one around it. */
function whatIsIgnored({ cell, path, passedOver, missing }: Finding): string {
  if (!cell || !passedOver) return 'It is ignored';
  // A missing key has no cell, and is told at the mapping that lacks it.
  if ((missing ? path : pathTo(cell)).length <= pathTo(passedOver).length) return 'It is ignored';
  const whole = Array.isArray(passedOver.value)
    ? 'list'
    : typeof passedOver.key === 'number'
      ? 'item'
      : 'entry';
  return `The whole ${whole} is ignored`;
}

/** Every issue of an evaluation, with its line and frame. */
export function issuesOf(evaluation: Evaluation, framed = true): Issue[] {
  const { findings, issues, root, main } = evaluation;
  if (findings.length === 0) return issues;
  const worded = findings.map((finding) =>
    finding.tolerated
      ? { ...finding, message: withSentence(finding.message, whatIsIgnored(finding)) }
      : finding,
  );
  const all = [...locateFindings(worded, root, main, framed), ...issues];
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

/** Tells an evaluation's warnings, and throws its errors. */
export function report(definition: Definition, evaluation: Evaluation): void {
  confirmValid(definition, evaluation);
  // The default warning is one line, so it needs no frame.
  for (const issue of issuesOf(evaluation, definition.warn !== printWarning))
    definition.warn(issue);
}
