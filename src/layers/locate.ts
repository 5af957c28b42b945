import type { Issue } from '../base/errors.js';
import { formatPath, pathTo } from '../base/key-path.js';
import { codeFrame, Lines, type Span } from '../base/text.js';
import { Document } from './document.js';
import { Secrets } from './secrets.js';
import type { Finding, Layer, Setting } from './setting.js';

/** Past this many, issues have their line and no frame. */
const MOST_FRAMES = 200;

function frameOf(document: Document, span: Span, secrets: Secrets): string {
  const { lines } = document;
  const { line } = lines.position(span.start);
  const start = lines.start(span.start);
  const from = line > 1 ? lines.start(start - 1) : start;
  const mask = (begin: number, end: number): string => secrets.mask(document, begin, end);
  const end = lines.next(span.start);
  const column = mask(start, span.start).length + 1;
  return codeFrame(
    new Lines(mask(from, end)),
    { line: line > 1 ? 2 : 1, column },
    mask(span.start, Math.min(span.end, end)).length,
    line,
  );
}

/** Gives findings their file, line and frame, in the order of the file. */
export function locateFindings(
  findings: readonly Finding[],
  root: Setting,
  main: Document | undefined,
): Issue[] {
  const secrets = new Secrets(root, findings);
  const issues = findings.map(({ severity, path, message, cell, points }, index): Issue => {
    // The main file may have been written since, and then has the same data in a new text.
    const layer: Layer | undefined =
      !cell || (main && cell.layer.file === main.file) ? main : cell.layer;
    const issue = {
      severity,
      path: formatPath(path),
      message: secrets.scrub(message),
      source: layer?.source ?? 'override',
    };
    if (layer?.variable !== undefined) return { ...issue, variable: layer.variable };
    if (!(layer instanceof Document)) return issue;
    const span = cell && layer.siteNear(pathTo(cell))?.[points];
    if (!span) return { ...issue, file: layer.file };
    const isTop = !cell.parent && points === 'key';
    return {
      ...issue,
      file: layer.file,
      ...layer.lines.position(span.start),
      ...(index < MOST_FRAMES && !isTop && { frame: frameOf(layer, span, secrets) }),
    };
  });
  const files = [...new Set(issues.map(({ file }) => file))];
  return issues.sort(
    (a, b) =>
      files.indexOf(a.file) - files.indexOf(b.file) ||
      (a.line ?? 0) - (b.line ?? 0) ||
      (a.column ?? 0) - (b.column ?? 0),
  );
}
