import type { Issue } from '../base/errors.js';
import { type Path, startsWith } from '../base/key-path.js';
import type { Task } from '../base/task.js';
import type { Document } from '../layers/document.js';
import { type Finding, settingNear } from '../layers/setting.js';
import type { Definition } from './definition.js';
import { type Evaluation, evaluate, evaluateLayers } from './evaluate.js';
import type { Surroundings } from './surroundings.js';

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
