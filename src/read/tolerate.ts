import { formatPath, pathTo } from '../base/key-path.js';
import { PathSet } from '../base/path-set.js';
import type { Task } from '../base/task.js';
import {
  type Cell,
  type Finding,
  type Layer,
  type Setting,
  settingNear,
} from '../layers/setting.js';
import type { Validated } from './evaluation.js';

/** The outermost list that a value lies in. A list is one value, so it is passed over as a whole. */
function listAround(cell: Cell | undefined): Cell | undefined {
  if (!cell?.parent) return undefined;
  return listAround(cell.parent) ?? (typeof cell.key === 'number' ? cell.parent : undefined);
}

/** The value that a finding is about, unless that is missing. The settings stop at a preprocess, and cells go on. */
function valueAt({ path, cell }: Finding, root: Setting): Cell | undefined {
  const setting = settingNear(root, path);
  if (pathTo(setting).length === path.length) return setting.top;
  return cell && pathTo(cell).length === path.length ? cell : undefined;
}

/** The value to do without, for an error that has one. */
function culpritOf(finding: Finding, root: Setting): Cell | undefined {
  const { cell, unknown, severity } = finding;
  if (severity !== 'error' || unknown || !cell) return undefined;
  const value = valueAt(finding, root);
  const culprit = value && typeof value.key === 'string' ? value : listAround(value ?? cell);
  return culprit?.parent && culprit.layer.source !== 'default' ? culprit : undefined;
}

/** Each round passes over one layer's value for a key, so this is far more than there are layers. */
const MOST_ROUNDS = 50;

/**
 * For `invalidValues: 'warn'`: passes over bad values until the rest is valid, and makes their errors warnings.
 * `judge` evaluates the layers without the cells that its argument picks.
 */
export function* tolerate(
  first: Validated,
  judge: (isIgnored: (cell: Cell) => boolean) => Task<Validated>,
): Task<Validated> {
  const ignored = new Map<Layer, Set<string>>();
  const isIgnored = (cell: Cell): boolean =>
    ignored.get(cell.layer)?.has(formatPath(pathTo(cell))) === true;
  const passed: Finding[] = [];
  let verdict = first;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const { root, findings } = verdict;
    const told = new PathSet(passed.map(({ path }) => path));
    const culprits = findings.flatMap((finding) => {
      const cell = culpritOf(finding, root);
      return cell && !isIgnored(cell) ? { finding, cell } : [];
    });
    if (culprits.length === 0) break;
    for (const { finding, cell } of culprits) {
      ignored.set(
        cell.layer,
        (ignored.get(cell.layer) ?? new Set<string>()).add(formatPath(pathTo(cell))),
      );
      // That a key is missing once it has been passed over is no news.
      if (valueAt(finding, root) || !told.covers(finding.path)) passed.push(finding);
    }
    verdict = yield* judge(isIgnored);
  }
  const errors = verdict.findings.filter(({ severity }) => severity === 'error');
  const [failing, bad] = [errors, passed].map(
    (list) => new PathSet(list.map(({ path }) => path)),
  ) as [PathSet, PathSet];
  // Where nothing lies under a bad value, its own error says more than that the key is missing.
  const own = passed.map(
    (finding): Finding =>
      failing.touches(finding.path)
        ? finding
        : { ...finding, severity: 'warning', tolerated: true },
  );
  const others = verdict.findings.filter(
    (finding) =>
      finding.severity !== 'error' ||
      !bad.touches(finding.path) ||
      finding.unknown ||
      finding.path.length === 0,
  );
  return { ...verdict, findings: [...own, ...others] };
}
