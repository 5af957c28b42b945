import {
  type AliasEvent,
  type Event,
  getScalarValue,
  type MappingEvent,
  type ScalarEvent,
  type SequenceEvent,
} from 'js-yaml';
import { clone, isMapping, type Mapping, setOwn } from '../../base/data.js';
import type { ParseError } from '../../base/errors.js';
import type { Key, Path } from '../../base/key-path.js';
import { type Limits, limitError } from '../../base/limits.js';
import type { Reading, ReadOptions } from '../format.js';
import { CURLY_QUOTES, NO_BREAK_SPACE, syntaxError } from '../syntax-error.js';
import { takeCensus } from './census.js';
import { ALIAS, DOCUMENT, MAPPING, offsetOf, PLAIN, POP, readEvents, SCALAR } from './events.js';
import { resolvePlain, resolveTagged, standardTag } from './plain.js';

type Tags = NonNullable<Reading['tags']>;
type NodeEvent = ScalarEvent | SequenceEvent | MappingEvent;

interface Anchor {
  value: unknown;
  size: number;
  height: number;
  /** The tags inside, by their path from the anchor. */
  tags: Tags;
}

/** Builds data from events. js-yaml's own builder rounds big integers, refuses tags and shares aliases. */
class Builder {
  readonly tags: Tags = [];
  private next = 1;
  private values = 0;
  private deepest = 0;
  private readonly path: Key[] = [];
  /** `undefined` marks an anchor whose value is still being read. */
  private readonly anchors = new Map<string, Anchor | undefined>();
  private readonly typographic: boolean;

  constructor(
    private readonly source: string,
    private readonly events: Event[],
    private readonly limits: Limits,
  ) {
    this.typographic = /[\u00a0‘“„]/.test(source);
  }

  private fail(event: Event | undefined, reason: string): ParseError {
    return syntaxError(this.source, Math.max(0, offsetOf(event)), reason);
  }

  document(): unknown {
    const data = this.node();
    const more = this.events.slice(this.next + 1);
    if (more.length === 0) return data;
    const start = more.map(offsetOf).find((offset) => offset >= 0);
    // A lone `---` at the end closes the file in the manner of front matter, which loses nothing.
    const isClosed =
      data !== null &&
      start === undefined &&
      /(?<!\n\.\.\.\s*)\n---$/.test(this.source.trimEnd().slice(-100));
    if (!isClosed) {
      const reason = 'the file has several YAML documents, and a second one starts here. Keep one';
      const marker = Math.max(
        ...['\n---', '\n...'].map((each) => this.source.lastIndexOf(each, start)),
      );
      throw syntaxError(this.source, marker + 1, reason);
    }
    return data;
  }

  private count(event: Event, size: number, height: number): void {
    this.values += size;
    this.deepest = Math.max(this.deepest, this.path.length + height);
    const passed =
      this.values > this.limits.values + 1 ? 'values' : this.deepest > this.limits.depth && 'depth';
    if (passed) throw limitError(passed, this.limits, this.source, Math.max(0, offsetOf(event)));
  }

  private node(): unknown {
    const event = this.events[this.next++] as NodeEvent | AliasEvent;
    if (event.type === ALIAS) return this.alias(event);
    if (event.anchorStart < 0) return this.content(event);
    const name = this.source.slice(event.anchorStart, event.anchorEnd);
    const [values, deepest, tagged, depth] = [
      this.values,
      this.deepest,
      this.tags.length,
      this.path.length,
    ];
    this.anchors.set(name, undefined);
    this.deepest = depth;
    const value = this.content(event);
    const tags = this.tags.slice(tagged).map((tag) => ({ ...tag, path: tag.path.slice(depth) }));
    if (!this.anchors.get(name)) {
      this.anchors.set(name, {
        value,
        size: this.values - values,
        height: this.deepest - depth,
        tags,
      });
    }
    this.deepest = Math.max(deepest, this.deepest);
    return value;
  }

  private alias(event: AliasEvent): unknown {
    const name = this.source.slice(event.anchorStart, event.anchorEnd);
    const anchor = this.anchors.get(name);
    if (!anchor) {
      const why = this.anchors.has(name)
        ? 'stands inside its own anchor'
        : 'has no anchor above it. Quote it if it is text';
      throw this.fail(event, `the alias "*${name}" ${why}`);
    }
    this.count(event, anchor.size, anchor.height);
    for (const tag of anchor.tags) this.tags.push({ ...tag, path: [...this.path, ...tag.path] });
    return clone(anchor.value);
  }

  private content(event: NodeEvent): unknown {
    this.count(event, 1, event.type === SCALAR ? 0 : 1);
    const tag = event.tagStart < 0 ? '' : this.source.slice(event.tagStart, event.tagEnd);
    const standard = tag && standardTag(tag);
    if (standard === undefined) this.tags.push({ path: [...this.path], name: tag.slice(1) });
    if (event.type !== SCALAR) return event.type === MAPPING ? this.mapping() : this.sequence();
    const text = this.scalarText(event);
    if (!tag) return event.style === PLAIN ? resolvePlain(text) : text;
    const value = standard && !this.renamesStandardTags() ? resolveTagged(text, standard) : text;
    if (value === undefined) throw this.fail(event, `the value does not fit its tag ${tag}`);
    return value;
  }

  private renamesStandardTags(): boolean {
    const [document] = this.events;
    return (
      document?.type === DOCUMENT &&
      document.directives.some((each) => each.kind === 'tag' && each.handle === '!!')
    );
  }

  /** Text pasted from a web page or word processor is valid YAML, but not what it looks like. */
  private scalarText(event: ScalarEvent): string {
    const text = getScalarValue(this.source, event);
    if (this.typographic && event.style === PLAIN) {
      const space = /^\u00a0|(?<=^[-\w.]+:|^-)\u00a0|\u00a0(?=#|$)/.exec(
        this.source.slice(event.valueStart, event.valueEnd),
      );
      if (space) throw syntaxError(this.source, event.valueStart + space.index, NO_BREAK_SPACE);
      if (/^(?:[“„][^“”]*[”“]|‘[^‘’]*’)$/.test(text)) throw this.fail(event, CURLY_QUOTES);
    }
    return text;
  }

  private sequence(): unknown[] {
    const items: unknown[] = [];
    const last = this.path.push(0) - 1;
    while (this.events[this.next]?.type !== POP) {
      this.path[last] = items.length;
      items.push(this.node());
    }
    this.path.pop();
    this.next++;
    return items;
  }

  /** A key is its text as written, so `1.10` and `0x1F` stay as they are. */
  private key(event: Event): string {
    if (event.type === SCALAR && event.anchorStart < 0) {
      this.next++;
      return this.scalarText(event);
    }
    const value = this.node();
    if (typeof value === 'object' && value !== null) {
      throw this.fail(
        event,
        'a list or mapping is used as a key. Quote it if it is text, such as a {{ placeholder }}',
      );
    }
    return event.type === SCALAR ? this.scalarText(event) : String(value);
  }

  private mapping(): Mapping {
    const mapping: Mapping = {};
    let inherited: Set<string> | undefined;
    for (
      let event = this.events[this.next] as Event;
      event.type !== POP;
      event = this.events[this.next] as Event
    ) {
      const key = this.key(event);
      if (key === '<<' && event.type === SCALAR && event.style === PLAIN) {
        inherited = this.merge(mapping, event, inherited ?? new Set());
        continue;
      }
      if (Object.hasOwn(mapping, key)) {
        if (!inherited?.delete(key))
          throw this.fail(event, `duplicate key "${key}". Keep one of the two`);
        this.dropTags([...this.path, key]);
      }
      this.path.push(key);
      setOwn(mapping, key, this.node());
      this.path.pop();
    }
    this.next++;
    return mapping;
  }

  private dropTags(path: Path): void {
    const within = (tag: Tags[number], length: number): boolean =>
      path.slice(0, length).every((key, i) => tag.path[i] === key);
    // Only the tags of the current mapping can match, and those come last.
    for (
      let i = this.tags.length - 1;
      i >= 0 && within(this.tags[i] as Tags[number], path.length - 1);
      i--
    ) {
      if (within(this.tags[i] as Tags[number], path.length)) this.tags.splice(i, 1);
    }
  }

  private merge(mapping: Mapping, event: Event, inherited: Set<string>): Set<string> {
    const [tagged, depth] = [this.tags.length, this.path.length];
    const value = this.node();
    const tags = this.tags.splice(tagged);
    const listed = Array.isArray(value);
    for (const [index, source] of (listed ? value : [value]).entries()) {
      if (!isMapping(source))
        throw this.fail(event, '"<<" merges a mapping or a list of mappings, and nothing else');
      for (const key of Object.keys(source)) {
        if (Object.hasOwn(mapping, key)) continue;
        setOwn(mapping, key, source[key]);
        inherited.add(key);
        for (const tag of tags) {
          const path = listed ? tag.path.toSpliced(depth, 1) : tag.path;
          if (path[depth] === key && (!listed || tag.path[depth] === index))
            this.tags.push({ ...tag, path });
        }
      }
    }
    return inherited;
  }
}

/** Reads one YAML 1.2 document, with merge keys. */
export function readYaml(text: string, { limits }: ReadOptions): Reading {
  // A value takes two characters at the least.
  if (text.length > limits.values * 2) takeCensus(text, limits);
  const { events, source } = readEvents(text, limits);
  if (events.length === 0) return { data: null, empty: true };
  const builder = new Builder(source, events, limits);
  const data = builder.document();
  return { data, empty: data === null && offsetOf(events[1]) < 0, tags: builder.tags };
}
