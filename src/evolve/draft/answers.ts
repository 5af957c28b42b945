import { type Container, clone, entriesOf, getPath, isContainer, setOwn } from '../../base/data.js';
import { type Key, type Path, type Pattern, startsWith, WILDCARD } from '../../base/key-path.js';
import { runAsync } from '../../base/task.js';
import { coerce } from '../../layers/coerce.js';
import { topCell } from '../../layers/setting.js';
import { accepts } from '../../schema/accepts.js';
import type { Shape } from '../../schema/shape.js';
import { type Stage, seriousFindings } from '../snapshots/stage.js';

/** What an author's answer stands for at a key: JSON where the key takes that, and else the text as the reader would take it. */
export function valueOfAnswer(shape: Shape, text: string): unknown {
  try {
    const value: unknown = JSON.parse(text);
    if (accepts(shape, value) || !accepts(shape, text)) return value;
  } catch {
    // It is plain text.
  }
  return accepts(shape, text)
    ? text
    : (coerce(shape, topCell({ source: 'file', data: text })) ?? text);
}

/** The first path in some data that a pattern matches. */
function firstMatch(data: unknown, pattern: Pattern): Path | undefined {
  const path: Key[] = [];
  for (const key of pattern) {
    const holder = getPath(data, path);
    const next = key === WILDCARD ? isContainer(holder) && entriesOf(holder).at(-1)?.[0] : key;
    if (next === false || next === undefined) return undefined;
    path.push(next);
  }
  return getPath(data, path) === undefined ? undefined : path;
}

/** What the latest schema has against a value at a key. It is tried in a sample of that schema's snapshot. */
export async function objectionTo(
  stage: Stage,
  shape: Shape,
  pattern: Pattern,
  value: unknown,
): Promise<string | undefined> {
  for (const sample of stage.samplesOf(shape).usual) {
    const path = firstMatch(sample.data, pattern);
    if (!path) continue;
    const data = clone(sample.data);
    setOwn(getPath(data, path.slice(0, -1)) as Container, path.at(-1) as Key, value);
    const evaluation = await runAsync(stage.evaluate(stage.fileOf(data, stage.definition.latest)));
    return seriousFindings(evaluation).find((finding) => startsWith(finding.path, path))?.message;
  }
  return undefined;
}
