import { describeValue } from '../base/data.js';
import { listOf } from '../base/text.js';
import { describeShape } from './describe.js';
import { branchesOf } from './navigate.js';
import type { Shape } from './shape.js';

/** The values that a key allows, if they are few and fixed. */
function choicesOf(shape: Shape): unknown[] {
  if (shape.kind === 'list' && shape.rest?.kind === 'choice') return shape.rest.values;
  const choices = branchesOf(shape).map(({ values }) => values);
  return choices.every((values) => values.length > 0) ? choices.flat() : [];
}

/** The comment lines for a key: its description, its choices, and whether it is required. */
export function describeKey(shape: Shape, required = false): string[] {
  const choices = choicesOf(shape).map((value) =>
    typeof value === 'string' && /^[\w.-]+$/.test(value) ? value : describeValue(value),
  );
  return [
    ...(shape.meta.description ? [shape.meta.description] : []),
    ...(choices.length > 1
      ? [`${shape.kind === 'list' ? 'Any' : 'One'} of: ${listOf(choices, 'or')}`]
      : []),
    ...(required
      ? [choices.length > 1 ? 'Required.' : `Required: ${describeShape(shape, true)}.`]
      : []),
  ];
}
