import { CST, Parser } from 'yaml';
import type { Key } from '../../key-path.js';
import type { Span } from '../../text.js';
import { DEFAULT_LIMITS } from '../faults.js';
import { readEvents } from './events.js';
import { textOf, type YamlDocument, type YamlEntry, type YamlNode } from './syntax.js';

type Tokens = readonly CST.Token[] | undefined;

const STYLES = {
  scalar: 'plain',
  'single-quoted-scalar': 'single',
  'double-quoted-scalar': 'double',
} as const;

/** The key of a merge entry, which no real key can be looked up by. */
const MERGE = -1;

const NO_ENTRIES: YamlEntry[] = [];

function isProperty(token: CST.Token): token is CST.SourceToken {
  return token.type === 'anchor' || token.type === 'tag';
}

function isPairMark({ type }: CST.Token): boolean {
  return type === 'map-value-ind' || type === 'explicit-key-ind';
}

class TreeBuilder {
  readonly comments: Span[] = [];
  readonly links: YamlNode[] = [];
  unclosed = false;
  private readonly anchors = new Map<string, YamlNode>();

  /** `pads` are the offsets, in the parsed text, of spaces that the real text does not have. */
  constructor(private readonly pads: readonly number[]) {}

  at(offset: number): number {
    return this.pads.length === 0
      ? offset
      : offset - this.pads.filter((pad) => pad < offset).length;
  }

  private endOf(token: { offset: number; source: string }): number {
    return this.at(token.offset) + token.source.length;
  }

  noteComments(tokens: Tokens): void {
    for (const token of tokens ?? []) {
      if (token.type === 'comment')
        this.comments.push({ start: this.at(token.offset), end: this.endOf(token) });
    }
  }

  /** A value, from its token and the tokens before it. With neither text nor properties it stands at `offset`. */
  node(token: CST.Token | null | undefined, before: Tokens, offset: number): YamlNode {
    const properties = before?.some(isProperty) ? before.filter(isProperty) : [];
    const last = properties.at(-1);
    const headEnd = last ? this.endOf(last) : offset;
    const content = token ? this.at(token.offset) : headEnd;
    const node: YamlNode = {
      kind: 'scalar',
      start: content,
      end: content,
      content,
      headEnd,
      flow: false,
      entries: NO_ENTRIES,
      token: undefined,
      anchor: undefined,
      tag: undefined,
      style: 'none',
      uses: 0,
      holder: undefined,
    };
    for (const { type, source } of properties)
      node[type as 'anchor' | 'tag'] = type === 'tag' ? source : source.slice(1);
    if (node.anchor !== undefined) {
      this.anchors.set(node.anchor, node);
      this.links.push(node);
    }
    if (token) this.fill(node, token);
    node.start = properties[0] ? this.at(properties[0].offset) : node.content;
    return node;
  }

  private fill(node: YamlNode, token: CST.Token): void {
    if (token.type === 'block-scalar') {
      const [header, last] = [token.props[0], token.props.at(-1)] as [
        CST.SourceToken,
        CST.SourceToken,
      ];
      this.noteComments(token.props);
      const body = header.source.includes('+')
        ? token.source
        : token.source.replace(/\n\n+$/, '\n');
      const isEmpty = !header.source.includes('+') && body.trim() === '';
      const end =
        isEmpty || body === ''
          ? this.endOf(header)
          : this.endOf(last) + body.replace(/\r?\n$/, '').length;
      Object.assign(node, { style: 'block', token, headEnd: this.endOf(header), end });
    } else if (
      token.type === 'block-map' ||
      token.type === 'block-seq' ||
      token.type === 'flow-collection'
    ) {
      this.fillCollection(node, token);
    } else if (token.type === 'alias' || CST.isScalar(token)) {
      node.end = this.endOf(token);
      this.noteComments(token.end);
      if (token.type !== 'alias') {
        node.style = STYLES[token.type];
        node.token = token.type === 'scalar' && !token.source.includes('\n') ? token.source : token;
      } else {
        Object.assign(node, { kind: 'alias', target: this.anchors.get(token.source.slice(1)) });
        if (node.target) node.target.uses++;
        this.links.push(node);
      }
    }
  }

  private fillCollection(
    node: YamlNode,
    token: CST.BlockMap | CST.BlockSequence | CST.FlowCollection,
  ): void {
    node.flow = token.type === 'flow-collection';
    const isMap =
      token.type === 'flow-collection' ? token.start.source === '{' : token.type === 'block-map';
    node.kind = isMap ? 'map' : 'list';
    for (const item of token.items as CST.CollectionItem[]) {
      this.noteComments(item.start);
      this.noteComments(item.sep);
      const isPair = item.sep?.some(isPairMark) || item.start.some(isPairMark);
      if (isMap) this.addPair(node, item, isPair);
      else this.addItem(node, item, isPair);
    }
    if (token.type !== 'flow-collection') {
      node.content = node.entries[0]?.start ?? node.content;
      node.end = node.entries.at(-1)?.value.end ?? node.end;
      return;
    }
    this.noteComments(token.end);
    this.unclosed ||= !/^[\]}]$/.test(token.end[0]?.source ?? '');
    node.end = this.at(token.end[0]?.offset ?? 0) + 1;
  }

  private add(parent: YamlNode, key: Key, start: number, markEnd: number, value: YamlNode, keyNode?: YamlNode): void {
    if (parent.entries === NO_ENTRIES) parent.entries = [];
    const [index, keyEnd, merge] = [parent.entries.length, keyNode?.end ?? markEnd, key === MERGE];
    const entry = { key, index, start, keyEnd, markEnd, value, parent, keyNode, merge };
    value.holder = entry;
    parent.entries.push(entry);
  }

  private addItem(list: YamlNode, item: CST.CollectionItem, isPair: boolean): void {
    const dash = item.start.find(({ type }) => type === 'seq-item-ind');
    const token = item.value ?? item.key;
    if (!dash && !isPair && !token && !item.start.some(isProperty)) return;
    const value = isPair
      ? this.node(undefined, [], 0)
      : this.node(token, item.start, dash ? this.endOf(dash) : 0);
    if (isPair) {
      this.addPair(value, item, true);
      const [{ start, value: inner }] = value.entries as [YamlEntry];
      Object.assign(value, { kind: 'map', pair: true, start, content: start, end: inner.end });
    }
    const start = dash ? this.at(dash.offset) : value.start;
    const markEnd = dash ? start + 1 : start;
    this.add(list, list.entries.length, start, markEnd, value);
  }

  private addPair(mapping: YamlNode, item: CST.CollectionItem, isPair: boolean): void {
    // In flow style the parser hands over a lone key as a value.
    const [keyToken, valueToken] =
      isPair || item.key ? [item.key, item.value] : [item.value, undefined];
    if (!isPair && !keyToken && !item.start.some(isProperty)) return;
    const question = item.start.find(({ type }) => type === 'explicit-key-ind');
    const colon = item.sep?.find(({ type }) => type === 'map-value-ind');
    const keyNode = this.node(
      keyToken,
      item.start,
      question ? this.endOf(question) : this.at(colon?.offset ?? 0),
    );
    const markEnd = colon ? this.endOf(colon) : keyNode.end;
    const value = this.node(valueToken, item.sep, markEnd);
    const text = textOf(keyNode.target ?? keyNode);
    const merge = text === '<<' && keyNode.style === 'plain';
    const start = question ? this.at(question.offset) : keyNode.start;
    this.add(mapping, merge ? MERGE : text, start, markEnd, value, keyNode);
  }
}

function build(text: string, pads: readonly number[]): YamlDocument | undefined {
  const builder = new TreeBuilder(pads);
  let root: YamlNode | undefined;
  let [end, seen] = [text.length - pads.length, false];
  for (const token of new Parser().parse(text)) {
    builder.noteComments([token]);
    if (token.type === 'error') builder.unclosed = true;
    if (token.type !== 'document' && token.type !== 'doc-end') continue;
    if (seen) end = Math.min(end, builder.at(token.offset));
    if (token.type === 'document') {
      builder.noteComments(token.start);
      if (!seen && (token.value || token.start.some(isProperty)))
        root = builder.node(token.value, token.start, 0);
      seen = true;
    }
    builder.noteComments(token.end);
  }
  if (builder.unclosed && pads.length === 0) return undefined;
  return {
    root,
    comments: builder.comments.sort((a, b) => a.start - b.start),
    links: builder.links,
    end,
  };
}

/** Parses a text that the reader has accepted, keeping positions. */
export function parseYaml(text: string): YamlDocument {
  const document = build(text, []);
  if (document) return document;
  const { source, pads } = readEvents(text, {
    ...DEFAULT_LIMITS,
    depth: Number.MAX_SAFE_INTEGER - 2,
  });
  const padded = build(
    source,
    pads.map((pad, i) => pad + i),
  );
  if (!padded) throw new Error('the positions of its values could not be found');
  return padded;
}
