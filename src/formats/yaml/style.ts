import { commonest, type FlowStyle, flowStyleOf, sampleOf } from '../splice/flow-shape.js';
import type { SourceText } from '../splice/source.js';
import { canBePlain, type Quoting } from './scalars.js';
import { isBlock, textOf, type YamlNode } from './syntax.js';

/** A YAML file's manner, for text that has no neighbour to follow. */
export interface YamlStyle {
  /** How far a mapping, and a list, is indented under its key. */
  mapIndent: number;
  listIndent: number;
  /** How strings and keys are quoted where they need not be. */
  strings: Quoting;
  keys: Quoting;
  /** How they are quoted where they must be. */
  quotes: Quoting;
  flow: FlowStyle;
}

/** How a string is quoted, where its author had the choice. */
export function chosenQuoting(node: YamlNode | undefined): Quoting | undefined {
  if (!node || node.style === 'block' || node.style === 'none') return undefined;
  return canBePlain(textOf(node), false) ? node.style : undefined;
}

/** The quotes of a string, if it has any. */
export function quotesOf(node: YamlNode | undefined): Quoting | undefined {
  return node?.style === 'single' || node?.style === 'double' ? node.style : undefined;
}

/** Learns a file's manner from its first values. */
export function styleOf(source: SourceText, root: YamlNode | undefined): YamlStyle {
  const sample = sampleOf(root);
  const indentOf = (kind: string): number | undefined =>
    commonest(
      sample.flatMap((node) => {
        if (node.kind !== kind || !isBlock(node) || node.holder?.parent.kind !== 'map') return [];
        return [source.column(node.content) - source.column(node.holder.start)];
      }),
    );
  const mapIndent = indentOf('map') ?? (indentOf('list') || 2);
  const keys = sample.slice(0, 50).flatMap((node) => chosenQuoting(node.entries[0]?.keyNode) ?? []);
  const flow = flowStyleOf(source, sample, { unit: ' '.repeat(mapIndent) });
  return {
    mapIndent,
    listIndent: indentOf('list') ?? mapIndent,
    strings:
      commonest(sample.slice(0, 200).flatMap((node) => chosenQuoting(node) ?? [])) ?? 'plain',
    keys: commonest(keys) ?? 'plain',
    quotes: commonest(sample.flatMap((node) => quotesOf(node) ?? [])) ?? 'double',
    flow: { ...flow, colon: ': ', unit: flow.unit.replaceAll('\t', '  ') },
  };
}
