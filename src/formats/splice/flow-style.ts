import { jointBefore } from './flow-layout.js';
import type { FlowStyle } from './flow-shape.js';
import type { Source } from './source.js';
import type { Syntax } from './syntax.js';

/** How many values of a file are looked at to learn its manner. */
const SAMPLE = 2000;

/** The first values of a tree, outermost first. */
export function sampleOf<V extends Syntax>(root: V | undefined): V[] {
  const values = root ? [root] : [];
  for (const value of values) {
    for (const entry of value.entries.slice(0, Math.min(200, SAMPLE - values.length)))
      values.push(entry.value as V);
  }
  return values;
}

/** The most common of some votes; the earliest wins a tie. */
export function commonest<T>(votes: readonly T[]): T | undefined {
  const counts = new Map<T, number>();
  for (const vote of votes) counts.set(vote, (counts.get(vote) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1])[0]?.[0];
}

const COMMON: FlowStyle = {
  unit: '  ',
  colon: ': ',
  space: ' ',
  mapPad: '',
  listPad: '',
  trailingComma: false,
};

/** How a file's own brackets are written. Where it shows nothing, its format's `habits` or the common ones hold. */
export function flowStyleOf(
  source: Source,
  sample: readonly Syntax[],
  habits: Partial<FlowStyle>,
): FlowStyle {
  const usual = { ...COMMON, ...habits };
  const votes: { [K in keyof FlowStyle]: FlowStyle[K][] } = {
    unit: [],
    colon: [],
    space: [],
    mapPad: [],
    listPad: [],
    trailingComma: [],
  };
  for (const value of sample) {
    const [first, second] = value.entries;
    if (!value.flow || !first) continue;
    const { breaks, margin } = jointBefore(source, value, 0);
    const outer = source.lines.indent(value.start);
    if (!breaks) votes[value.kind === 'map' ? 'mapPad' : 'listPad'].push(margin && ' ');
    else if (margin.length > outer.length) votes.unit.push(margin.slice(outer.length));
    if (breaks) votes.trailingComma.push(jointBefore(source, value, value.entries.length).hasComma);
    if (second && !jointBefore(source, value, 1).breaks)
      votes.space.push(jointBefore(source, value, 1).margin && ' ');
    const colon = source.text.slice(first.keyEnd, first.value.start);
    if (/^ ?[:=] ?$/.test(colon)) votes.colon.push(colon);
  }
  const colon = commonest(votes.colon) ?? usual.colon;
  return {
    unit: commonest(votes.unit) ?? usual.unit,
    colon,
    space: commonest(votes.space) ?? (colon.endsWith(' ') ? usual.space : ''),
    mapPad: commonest(votes.mapPad) ?? usual.mapPad,
    listPad: commonest(votes.listPad) ?? usual.listPad,
    trailingComma: commonest(votes.trailingComma) ?? usual.trailingComma,
  };
}
