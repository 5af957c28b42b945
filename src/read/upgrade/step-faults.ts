import { formatPath, parsePath, pathTo } from '../../base/key-path.js';
import { PathSet } from '../../base/path-set.js';
import type { Task } from '../../base/task.js';
import { withSentence } from '../../base/text.js';
import type { Definition } from '../../definition/definition.js';
import { nodeAt } from '../../edit/find-node.js';
import type { Document } from '../../layers/document.js';
import type { Cell, Finding, Layer } from '../../layers/setting.js';
import { statedVersion } from '../../store/version.js';
import type { Evaluation } from '../evaluation.js';

/** The test for a finding about a key that a document's steps have touched. */
export function touchedIn({ migration }: Document): (finding: Finding) => boolean {
  const paths = (migration?.changes ?? []).flatMap(({ path, from }) =>
    from ? [path, from] : [path],
  );
  const touched = new PathSet(paths.map(parsePath));
  return ({ path, cell }) =>
    touched.touches(path) ||
    (cell?.parent !== undefined &&
      pathTo(cell).length === path.length &&
      touched.touches(pathTo(cell)));
}

/** The bad values that a pending migration has itself computed. To write one would lose what the user typed. */
export function spoiledBy({
  findings,
  main,
}: {
  findings: Finding[];
  main: Document | undefined;
}): Finding[] {
  const root = main?.migration && main.edit?.root;
  if (!root) return [];
  const isTouched = touchedIn(main);
  return findings.filter((finding) => {
    const { severity, tolerated, cell, points } = finding;
    const isComputed =
      cell?.layer === main && points === 'value' && !nodeAt(root, pathTo(cell))?.intact;
    return (severity === 'error' || tolerated) && isComputed && isTouched(finding);
  });
}

/** The reader's `evaluateLayers`. It is passed in, since the reader is what loads this module. */
type Evaluator = (
  definition: Definition,
  layers: Layer[],
  main: Document,
  options?: { asTyped: boolean },
) => Task<Evaluation>;

/** For a file with no version key that is valid as it was typed: the line that would say it is current. */
export function* adviceIfCurrent(
  definition: Definition,
  document: Document,
  others: readonly Layer[],
  evaluateLayers: Evaluator,
): Task<string | undefined> {
  const { options, versionKey, latest } = definition;
  if (!options.schema || versionKey === undefined || document.file !== definition.file.path)
    return undefined;
  const typed = document.asStored();
  if (statedVersion(definition, typed) !== undefined) return undefined;
  const { findings } = yield* evaluateLayers(definition, [...others, typed], typed, {
    asTyped: true,
  });
  if (findings.some(({ severity }) => severity === 'error')) return undefined;
  const { name } = document.format;
  const line = name.startsWith('json')
    ? `"${versionKey}": ${latest}`
    : `${versionKey}${name === 'toml' ? ' =' : ':'} ${latest}`;
  return `The file has no version, so it was taken for an old one. If it is current, add the line ${line}`;
}

/** The errors in a migrated file's touched keys that the layers over it keep out of sight. */
function* hiddenFaults(
  definition: Definition,
  { layers, findings }: Evaluation,
  main: Document,
  evaluateLayers: Evaluator,
): Task<Finding[]> {
  if (layers.at(-1) === main || !main.migration?.changes.length) return [];
  const alone = yield* evaluateLayers(
    definition,
    [...layers.filter((layer) => layer !== main), main],
    main,
  );
  const [isTouched, known] = [
    touchedIn(main),
    new Set(findings.map(({ path }) => formatPath(path))),
  ];
  // A reference or a tag that is hidden need not have a value.
  const isIndirect = (cell: Cell): boolean =>
    'raw' in cell || main.tagAt?.(pathTo(cell)) !== undefined;
  return alone.findings.filter((finding) => {
    const { severity, tolerated, cell, points, path } = finding;
    const isOwnValue = cell?.layer === main && points === 'value' && !isIndirect(cell);
    return (
      (severity === 'error' || tolerated) &&
      isOwnValue &&
      isTouched(finding) &&
      !known.has(formatPath(path))
    );
  });
}

/** A migrated file's evaluation, with what has to be known before that file is written. */
export function* vetMigration(
  definition: Definition,
  evaluation: Evaluation,
  evaluateLayers: Evaluator,
): Task<Evaluation> {
  const main = evaluation.main as Document;
  const findings = [
    ...evaluation.findings,
    ...(yield* hiddenFaults(definition, evaluation, main, evaluateLayers)),
  ];
  const last = findings.findLastIndex(({ severity }) => severity === 'error');
  const advice =
    last >= 0 &&
    (yield* adviceIfCurrent(
      definition,
      main,
      evaluation.layers.filter((layer) => layer !== main),
      evaluateLayers,
    ));
  const advised = findings.map((finding, index) =>
    advice && index === last
      ? { ...finding, message: withSentence(finding.message, advice) }
      : finding,
  );
  return { ...evaluation, findings: advised };
}
