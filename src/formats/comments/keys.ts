import { entriesOf, isContainer } from '../../base/data.js';
import type { Path } from '../../base/key-path.js';
import type { Span } from '../../base/text.js';
import type { Format, Outline, Site } from '../format.js';
import { type CommentLine, continues, liesUnder } from './disabled.js';
import { CommentedText } from './text.js';

/** A text that has been read. */
export interface ReadText {
  readonly text: string;
  readonly data: unknown;
  readonly outline: Outline | undefined;
  readonly format: Format;
}

interface KeyLines {
  path: Path;
  /** The key whose value it lies in. For a disabled key of TOML's, that is the header above it. */
  holder: TextKey | undefined;
  start: number;
  /** Its first line and its last, counted from 0. */
  line: number;
  last: number;
  column: number;
}

/** A key or item of the data. */
export interface LiveKey extends KeyLines {
  holder: LiveKey | undefined;
  site: Site;
  value: unknown;
  comment?: undefined;
}

/** A comment that has the form of a key or item, however unlikely. An item has the index -1. */
export interface DisabledKey extends KeyLines {
  comment: CommentLine;
}

/** A key as it stands in a text. */
export type TextKey = LiveKey | DisabledKey;

/** Whether a value is null, or has no entries. */
export function isHollow(value: unknown): boolean {
  return value === null || (isContainer(value) && Object.keys(value).length === 0);
}

/** Finds the keys of a text, and the key that each comment lies in. It needs no more of a format than its outline. */
export class KeyFinder {
  readonly source: CommentedText;
  /** In the order of the text. */
  readonly live: LiveKey[] = [];
  /** The TOML header that each live key stands on or under. */
  private readonly headers = new Map<LiveKey | undefined, LiveKey | undefined>();

  constructor({ text, data, outline, format }: ReadText) {
    this.source = new CommentedText(text, outline?.comments ?? [], format);
    if (outline) this.collect(outline, data, undefined);
    this.live.sort((a, b) => a.start - b.start);
    for (const [i, key] of this.source.language === 'toml' ? this.live.entries() : [])
      this.headers.set(key, this.isHeader(key) ? key : this.headers.get(this.live[i - 1]));
  }

  private collect(outline: Outline, container: unknown, holder: LiveKey | undefined): void {
    const { source } = this;
    for (const [key, value] of isContainer(container) ? entriesOf(container) : []) {
      const path = [...(holder?.path ?? []), key];
      const site = outline.find(path);
      if (!site || site.shared) continue;
      const { start } = site.key;
      const [line, column] = [source.lines.indexAt(start), source.column(start)];
      const last = Math.max(line, source.lines.indexAt(Math.max(site.key.end, site.value.end) - 1));
      const found = { path, holder, start, line, last, column, site, value };
      this.live.push(found);
      this.collect(outline, value, found);
    }
  }

  /** Whether a key is the last part of a TOML header, whose value is the span of that header. */
  isHeader({ site: { key, value } }: LiveKey): boolean {
    return value.start < key.start && key.end < value.end;
  }

  /** Whether the value of a key is written between brackets. */
  hasBrackets({ site: { key, value } }: LiveKey): boolean {
    return value.start >= key.end && /[[{]/.test(this.source.text[value.start] ?? '');
  }

  /** The index of the first live key after an offset. */
  indexAfter(offset: number): number {
    let low = 0;
    for (let high = this.live.length; low < high; ) {
      const middle = (low + high) >> 1;
      if ((this.live[middle] as LiveKey).start < offset) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** Whether more lines of YAML can join the value of a key. */
  private isOpen(key: LiveKey): boolean {
    if (key.holder && this.hasBrackets(key.holder)) return false;
    return isHollow(key.value) || (isContainer(key.value) && !this.hasBrackets(key));
  }

  /** The live key in whose value a comment would lie if it were code. None is the top of the file. */
  holderOf(comment: CommentLine): LiveKey | undefined {
    const previous = this.live[this.indexAfter(comment.start) - 1];
    for (let key = previous; key; key = key.holder) {
      if (comment.start < key.site.value.end) return key;
      const takesItems = key.value === null || Array.isArray(key.value);
      const isIndented = this.source.language === 'yaml' && this.isOpen(key);
      if (isIndented && liesUnder(comment, key.column, takesItems)) return key;
    }
    return this.headers.get(previous);
  }

  /** The disabled keys in comments that have no live key between them. */
  private disabledIn(comments: readonly Span[]): DisabledKey[] {
    const { source } = this;
    const found: DisabledKey[] = [];
    let [open, header]: [DisabledKey[], DisabledKey | undefined] = [[], undefined];
    for (const comment of comments.map((each) => source.read(each))) {
      const { start, form, key, column } = comment;
      const line = source.lines.indexAt(start);
      const isIn = (outer: DisabledKey): boolean => continues(comment, outer.comment);
      if (form === 'prose') {
        for (const outer of open) if (outer.last === line - 1 && isIn(outer)) outer.last = line;
        continue;
      }
      open = open.filter((outer) => outer.comment.form !== 'pair' && isIn(outer));
      for (const outer of open) outer.last = line;
      const holder: TextKey | undefined =
        form === 'header' ? undefined : (open.at(-1) ?? header ?? this.holderOf(comment));
      const path: Path = [...(holder?.path ?? []), ...(form === 'item' ? [-1] : key)];
      const disabled: DisabledKey = { path, holder, start, line, last: line, column, comment };
      found.push(disabled);
      if (form === 'header') header = disabled;
      else open.push(disabled);
    }
    return found;
  }

  /** The live and the disabled keys, in the order of the text. */
  all(): TextKey[] {
    const { source, live } = this;
    const disabledBefore = (index: number): DisabledKey[] =>
      this.disabledIn(
        source
          .commentsIn(live[index - 1]?.start ?? 0, live[index]?.start ?? Infinity)
          .filter(({ start }) => source.opensLine(start)),
      );
    return [
      ...live.flatMap((key, i) => [...disabledBefore(i), key]),
      ...disabledBefore(live.length),
    ];
  }
}

/** Every key and item of a text in order, also those that stand in comments, as `# port: 80` does. */
export function keysIn(read: ReadText): TextKey[] {
  return new KeyFinder(read).all();
}
