import { getScalarValue, type ScalarEvent } from 'js-yaml';
import type { Span } from '../../base/text.js';
import type { Entry, Syntax } from '../syntax.js';

/** A YAML value. It starts at its anchor or tag. */
export interface YamlNode extends Syntax<YamlEntry> {
  content: number;
  style: 'plain' | 'single' | 'double' | 'block' | 'none';
  /** What a scalar's text is made from: its event, and the text that was parsed. */
  scalar: ScalarEvent | undefined;
  source: string;
  anchor: string | undefined;
  tag: string | undefined;
  /** Where the anchor and tag end, or the header of a block scalar. */
  headEnd: number;
  /** What an alias stands for. */
  target?: YamlNode | undefined;
  /** How many aliases stand for it. */
  uses: number;
  /** The `key: value` of a flow list, which is a mapping with no brackets. */
  pair?: boolean;
}

/** A key with its value, or an item with its dash. */
export interface YamlEntry extends Entry {
  value: YamlNode;
  parent: YamlNode;
  keyNode: YamlNode | undefined;
  /** Where the colon or dash ends, or the key if there is neither. */
  markEnd: number;
  merge: boolean;
}

/** A YAML text's one document. */
export interface YamlDocument {
  root: YamlNode | undefined;
  comments: Span[];
  /** The aliases and the values with anchors, in order. */
  links: YamlNode[];
  /** Where the document's own text stops: at an end marker, or with the text. */
  end: number;
}

/** The text of a scalar, without its quotes and escapes. */
export function textOf({ scalar, source }: YamlNode): string {
  return scalar ? getScalarValue(source, scalar) : '';
}

/** Whether a value is a mapping or list laid out by indentation. */
export function isBlock(node: YamlNode): boolean {
  return node.entries.length > 0 && !node.flow && !node.pair;
}
