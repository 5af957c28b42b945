import { codeFrame } from '../../base/code-frame.js';
import { equal } from '../../base/equality.js';
import type { Issue } from '../../base/errors.js';
import { formatPath, pathTo } from '../../base/key-path.js';
import type { Span } from '../../base/text.js';
import { Document } from '../document.js';
import { Secrets } from '../secrets/secrets.js';
import type { Finding, Layer, Setting } from '../setting.js';

/** Past this many, issues have their line and no frame. */
const MOST_FRAMES = 200;

function frameOf(document: Document, span: Span, secrets: Secrets): string {
  const masked = secrets.mask(document);
  const lines = masked.lines;
  const end = Math.min(span.end, document.lines.next(span.start));
  const [from, to] = [span.start, end].map((at) => masked.offsetOf(at)) as [number, number];
  return codeFrame(lines, lines.position(from), to - from);
}

function isSameSection(layer: Layer, main: Document | undefined): boolean {
  return (
    layer instanceof Document && layer.file === main?.file && equal(layer.section, main.section)
  );
}

/** Gives findings their file and line, and if they are `framed` their frame, in the order of the file. */
export function locateFindings(
  findings: readonly Finding[],
  root: Setting,
  main: Document | undefined,
  framed = true,
): Issue[] {
  const secrets = new Secrets(root);
  const files = new Map<string | undefined, number>();
  const issues = findings.map((finding, index): Issue => {
    const { severity, cell, points } = finding;
    // The main file may have been written since, and then has the same data in a new text.
    const layer: Layer | undefined = !cell || isSameSection(cell.layer, main) ? main : cell.layer;
    const { path, message } = secrets.maskFinding(finding);
    const issue: Issue = {
      severity,
      path: formatPath(path),
      message,
      source: layer?.source ?? 'override',
    };
    if (layer?.variable !== undefined) issue.variable = layer.variable;
    else if (layer instanceof Document) {
      const place = cell && pathTo(cell);
      // A missing key is told at the mapping that lacks it, which is where that mapping's keys are.
      const holder = layer.holderOf(
        place ?? path,
        place?.length === finding.path.length ? points : 'value',
      );
      issue.file = holder.file;
      const span = place && holder.siteNear(place)?.[points];
      if (span) Object.assign(issue, holder.lines.position(span.start));
      const isTop = !cell?.parent && points === 'key';
      if (span && framed && index < MOST_FRAMES && !isTop)
        issue.frame = frameOf(holder, span, secrets);
    }
    if (!files.has(issue.file)) files.set(issue.file, files.size);
    return issue;
  });
  const rankOf = ({ file }: Issue): number => files.get(file) as number;
  return issues.sort(
    (a, b) =>
      rankOf(a) - rankOf(b) || (a.line ?? 0) - (b.line ?? 0) || (a.column ?? 0) - (b.column ?? 0),
  );
}
