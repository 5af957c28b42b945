import type { AliasEvent, Event, MappingEvent, ScalarEvent, SequenceEvent } from 'js-yaml';
import type { Key, Path } from '../../base/key-path.js';
import { DEFAULT_LIMITS } from '../../base/limits.js';
import type { Span } from '../../base/text.js';
import type { Outline, Site } from '../format.js';
import { firstFrom, spansWithin } from '../syntax.js';
import { ALIAS, type Events, MAPPING, offsetOf, POP, readEvents, SCALAR } from './events.js';
import { textOf, type YamlDocument, type YamlEntry, type YamlNode } from './syntax.js';
import { lookUp } from './values.js';

/** Walks the text between the parser's events, where there are only blanks, comments and punctuation. */
class Cursor {
  readonly comments: Span[] = [];
  at = 0;

  constructor(readonly text: string) {}

  /** Moves past blanks and comments, but with `onLine` not past the end of this line. Gives the new offset. */
  skip(onLine = false): number {
    const { text } = this;
    for (;;) {
      const char = text[this.at];
      if (char === ' ' || char === '\t' || (!onLine && (char === '\n' || char === '\r'))) this.at++;
      else if (char !== '#') return this.at;
      else {
        const start = this.at;
        while (this.at < text.length && text[this.at] !== '\n' && text[this.at] !== '\r') this.at++;
        this.comments.push({ start, end: this.at });
      }
    }
  }

  /** Moves past a mark if that comes next, before `limit`. */
  take(mark: string, limit = Infinity): boolean {
    if (this.skip() >= limit || !this.text.startsWith(mark, this.at)) return false;
    this.at += mark.length;
    return true;
  }

  /** Moves past what a sticky pattern matches next. */
  match(pattern: RegExp): boolean {
    pattern.lastIndex = this.skip();
    if (!pattern.test(this.text)) return false;
    this.at = pattern.lastIndex;
    return true;
  }
}

type ValueEvent = ScalarEvent | SequenceEvent | MappingEvent | AliasEvent;

// By js-yaml's SCALAR_STYLE; its COLLECTION_STYLE and CHOMPING_MODE follow.
const STYLES = ['none', 'plain', 'single', 'double', 'block', 'block'] as const;
const [FLOW, KEEP] = [2, 3];

/** The key of a merge entry, which no real key can be looked up by. */
const MERGE = -1;

const NO_ENTRIES: YamlEntry[] = [];
const BLOCK_HEADER = /[|>][-+\d]*/y;
const COLON = /:(?!\S)/y;
const PREAMBLE = /(?<![^\n])(?:\.\.\.(?!\S)|%(?:\S|[ \t]+(?![\s#]))*)/y;
const START = /(?<![^\n])---(?!\S)/y;

/** Builds a tree with positions. The events say where each scalar is, and the cursor finds what lies between. */
class TreeBuilder {
  private readonly cursor: Cursor;
  private readonly links: YamlNode[] = [];
  private readonly anchors = new Map<string, YamlNode>();
  /** The spaces that only the parsed text has. */
  private readonly pads: Span[];
  private next = 1;

  constructor(
    private readonly text: string,
    private readonly parsed: Events,
  ) {
    this.cursor = new Cursor(text);
    this.pads = parsed.pads.map((pad, i) => ({ start: pad + i, end: pad + i + 1 }));
  }

  /** An offset of the parsed text, which may have more spaces, in the real one. */
  private real(offset: number): number {
    return offset - firstFrom(this.pads, offset);
  }

  /** Where the next value starts to show in the text, if it does. */
  private nextStart(): number {
    const start = offsetOf(this.parsed.events[this.next]);
    return start < 0 ? Infinity : this.real(start);
  }

  document(): YamlDocument {
    const { cursor } = this;
    const first = this.parsed.events[0];
    const opening = cursor.skip();
    while (cursor.match(PREAMBLE));
    const hasStart = cursor.match(START);
    const root = first && this.node(cursor.at);
    // With nothing else in the file, an end marker is that of this document.
    const end = hasStart || root ? cursor.skip() : opening;
    while (cursor.match(PREAMBLE) || cursor.match(START));
    return {
      root: root && root.end > root.start ? root : undefined,
      comments: cursor.comments,
      links: this.links,
      end,
    };
  }

  /** The next value. With neither text nor properties it stands at `offset`. */
  private node(offset: number): YamlNode {
    const event = this.parsed.events[this.next++] as ValueEvent;
    const node: YamlNode = {
      kind: 'scalar',
      start: -1,
      end: offset,
      content: offset,
      headEnd: offset,
      flow: false,
      entries: NO_ENTRIES,
      style: 'none',
      scalar: undefined,
      source: this.parsed.source,
      anchor: undefined,
      tag: undefined,
      target: undefined,
      uses: 0,
      holder: undefined,
    };
    if (event.type === ALIAS) this.alias(node, event);
    else {
      if (event.anchorStart >= 0 || event.tagStart >= 0) this.properties(node, event);
      if (event.type === SCALAR) this.scalar(node, event);
      else this.collection(node, event);
    }
    if (node.start < 0) node.start = node.content;
    return node;
  }

  /** Moves on to some text that the parser has found, noting the comments on the way. */
  private pass(node: YamlNode, end: number): void {
    node.content = this.cursor.skip();
    node.end = this.real(end);
    this.cursor.at = node.end;
  }

  private alias(node: YamlNode, { anchorStart, anchorEnd }: AliasEvent): void {
    this.pass(node, anchorEnd);
    node.kind = 'alias';
    node.target = this.anchors.get(node.source.slice(anchorStart, anchorEnd));
    if (node.target) node.target.uses++;
    this.links.push(node);
  }

  private properties(
    node: YamlNode,
    { anchorStart, anchorEnd, tagStart, tagEnd }: Exclude<ValueEvent, AliasEvent>,
  ): void {
    node.start = this.cursor.skip();
    for (const end of [anchorEnd, tagEnd].sort((a, b) => a - b)) if (end >= 0) this.pass(node, end);
    node.headEnd = node.end;
    node.content = node.end;
    if (tagStart >= 0) node.tag = node.source.slice(tagStart, tagEnd);
    if (anchorStart < 0) return;
    node.anchor = node.source.slice(anchorStart, anchorEnd);
    this.anchors.set(node.anchor, node);
    this.links.push(node);
  }

  private scalar(node: YamlNode, event: ScalarEvent): void {
    if (event.valueStart < 0) return;
    const { cursor, text } = this;
    node.scalar = event;
    node.style = STYLES[event.style];
    if (node.style !== 'block') {
      this.pass(node, event.valueEnd + Number(node.style !== 'plain'));
      return;
    }
    node.content = cursor.skip();
    cursor.match(BLOCK_HEADER);
    node.headEnd = cursor.at;
    cursor.skip(true);
    const start = this.real(event.valueStart);
    cursor.at = Math.max(cursor.at, this.real(event.valueEnd));
    const lines = text.slice(start, cursor.at).split(/(?<=\n)/);
    const isPadding = (line: string): boolean =>
      /^ *\r?\n?$/.test(line) &&
      (event.indent < 0 || line.replace(/\r?\n/, '').length <= event.indent);
    const body = lines
      .slice(
        0,
        event.chomping === KEEP ? undefined : lines.findLastIndex((line) => !isPadding(line)) + 1,
      )
      .join('');
    node.end = body === '' ? node.headEnd : start + body.replace(/\r?\n$/, '').length;
  }

  private collection(node: YamlNode, event: SequenceEvent | MappingEvent): void {
    const { cursor } = this;
    const isMap = event.type === MAPPING;
    node.kind = isMap ? 'map' : 'list';
    node.entries = [];
    node.content = cursor.skip();
    node.flow = event.style === FLOW && cursor.take(isMap ? '{' : '[');
    if (event.style === FLOW && !node.flow) node.pair = true;
    while ((this.parsed.events[this.next] as Event).type !== POP) {
      if (isMap) this.addPair(node);
      else this.addItem(node);
      if (node.flow) cursor.take(',');
    }
    this.next++;
    if (node.flow && !cursor.take(isMap ? '}' : ']'))
      throw new Error('a closing bracket could not be found');
    node.end = node.flow ? cursor.at : (node.entries.at(-1)?.value.end as number);
  }

  private add(
    parent: YamlNode,
    key: Key,
    start: number,
    markEnd: number,
    value: YamlNode,
    keyNode?: YamlNode,
  ): void {
    const [index, keyEnd, merge] = [parent.entries.length, keyNode?.end ?? markEnd, key === MERGE];
    const entry = { key, index, start, keyEnd, markEnd, value, parent, keyNode, merge };
    value.holder = entry;
    parent.entries.push(entry);
  }

  private addItem(list: YamlNode): void {
    const start = this.cursor.skip();
    const markEnd = list.flow ? start : ++this.cursor.at;
    this.add(list, list.entries.length, start, markEnd, this.node(markEnd));
  }

  private addPair(mapping: YamlNode): void {
    const { cursor, text } = this;
    const start = cursor.skip();
    const isExplicit = cursor.take('?', this.nextStart());
    const keyNode = this.node(cursor.at);
    // After `? key`, a colon in another column belongs to another mapping.
    const columnOf = (offset: number): number => offset - text.lastIndexOf('\n', offset - 1);
    const mayFollow = !isExplicit || columnOf(cursor.skip()) === columnOf(start);
    const hasColon =
      mapping.flow || mapping.pair ? cursor.take(':') : mayFollow && cursor.match(COLON);
    const markEnd = hasColon ? cursor.at : keyNode.end;
    const key = textOf(keyNode.target ?? keyNode);
    this.add(
      mapping,
      key === '<<' && keyNode.style === 'plain' ? MERGE : key,
      start,
      markEnd,
      this.node(markEnd),
      keyNode,
    );
  }
}

/** Parses a text that the reader has accepted, keeping positions. */
export function parseYaml(text: string): YamlDocument {
  return new TreeBuilder(text, readEvents(text, { ...DEFAULT_LIMITS, depth: 100_000 })).document();
}

/** The positions in a YAML text. */
export function locateYaml(text: string): Outline {
  const { root, comments, links } = parseYaml(
    text.includes('\n') ? text : text.replaceAll('\r', '\n'),
  );
  const find = (path: Path): Site | undefined => {
    let [node, shared] = [root, false];
    for (const key of path) {
      const found = node && lookUp(node, key);
      [node, shared] = [found?.value, shared || found?.borrowed === true];
    }
    if (!node) return undefined;
    const { holder, start, end } = node;
    const key = holder ? { start: holder.start, end: holder.keyEnd } : { start, end: start };
    const anchored = spansWithin(links, start, end).some((link) => link.uses > 0);
    const spelled = node.target ?? node;
    return { key, value: { start: spelled.content, end: spelled.end }, shared, anchored };
  };
  return { find, comments };
}
