import { entriesOf, isContainer } from '../base/data.js';
import { formatPath, type Path, startsWith } from '../base/key-path.js';
import { Lines } from '../base/lines.js';
import type { Span } from '../base/text.js';
import type { Outline, Site } from './format.js';
import { countInAnyLanguage } from './splice/disabled.js';

/** Comment lines without their markers. `null` is a blank line. */
type NoteLines = (string | null)[];

/** The comments around one key. */
interface KeyNote {
  above: NoteLines;
  after?: string;
  below?: NoteLines;
  inside?: NoteLines;
}

/** A text's comments, sorted to its keys. */
export interface Notes {
  header: NoteLines;
  /** By dotted path. */
  byKey: Map<string, KeyNote>;
  footer: NoteLines;
}

interface Located extends Site {
  path: Path;
  parent: Located | undefined;
  isContainer: boolean;
  /** It has no value, or one with no entries. */
  isHollow: boolean;
}

function sitesOf(
  outline: Outline,
  value: unknown,
  parent: Located | undefined,
  into: Located[],
): Located[] {
  for (const [key, child] of isContainer(value) ? entriesOf(value) : []) {
    const path = [...(parent?.path ?? []), key];
    const site = outline.find(path);
    if (!site || site.shared) continue;
    const isHollow = child === null || (isContainer(child) && entriesOf(child).length === 0);
    const located = { ...site, path, parent, isContainer: isContainer(child), isHollow };
    into.push(located);
    sitesOf(outline, child, located, into);
  }
  return into;
}

function wordsIn(comment: string): string[] {
  if (!comment.startsWith('/*')) return [comment.replace(/^(?:#|\/\/) ?/, '').trimEnd()];
  const lines = comment.replace(/^\/\*+\s*|\s*\*+\/$/g, '').split(/\r?\n/);
  return lines.map((line) => line.replace(/^\s*(?:\* ?)?/, '').trimEnd());
}

/** A commented-out header of TOML's, which opens a section of its own. */
const HEADER = /^#+\s*\[\[?[\w"']/;

/** Comments that stand on lines of their own, one under the other. */
type Paragraph = [Span, ...Span[]];

class NoteTaker {
  readonly notes: Notes = { header: [], byKey: new Map(), footer: [] };
  /** The index of the first key after the current comment. */
  private next = 0;
  private readonly text: string;

  constructor(
    private readonly lines: Lines,
    private readonly sites: readonly Located[],
  ) {
    this.text = lines.text;
  }

  private noteOf({ path }: Located): KeyNote {
    const note = this.notes.byKey.get(formatPath(path)) ?? { above: [] };
    this.notes.byKey.set(formatPath(path), note);
    return note;
  }

  private slice({ start, end }: Span): string {
    return this.text.slice(start, end);
  }

  private depthAt(offset: number): number {
    return offset - this.lines.start(offset);
  }

  private opensLine({ start }: Span): boolean {
    return this.lines.indent(start).length === this.depthAt(start);
  }

  /** The key that a comment above the key at `index` is about: the last part of a dotted key or header. */
  private subject(index: number): Located | undefined {
    const [site, inner] = [this.sites[index], this.sites[index + 1]];
    if (!site || !inner || !startsWith(inner.path, site.path)) return site;
    const between = this.text.slice(site.key.end, Math.max(site.key.end, inner.key.start));
    return site.key.end > site.key.start &&
      (/^ *\. *$/.test(between) || inner.key.start === site.key.start)
      ? this.subject(index + 1)
      : site;
  }

  /** The key that a comment at the end of a line is about: the last value to end there, or else the last to open. */
  private trailed(comment: Span): Located | undefined {
    const lineStart = this.lines.start(comment.start);
    const near = this.sites.slice(Math.max(0, this.next - 500), this.next);
    const ended = near.filter(({ value }) => value.end >= lineStart && value.end <= comment.start);
    const end = Math.max(...ended.map(({ value }) => value.end));
    return ended.findLast(({ value }) => value.end === end) ?? near.at(-1);
  }

  /** The keys that end before a comment, from the innermost out, as far as brackets or a header allow. */
  private endedBefore({ start }: Span): Located[] {
    const ended: Located[] = [];
    for (let at = this.sites[this.next - 1]; at && at.value.end <= start; at = at.parent) {
      // A TOML header's own span ends before its keys start.
      const [inner] = ended.slice(-1);
      if (inner && at.value.end < inner.value.end) break;
      ended.push(at);
    }
    return ended;
  }

  /** The section with nothing but comments in it that a comment is in, if it is in one. */
  private hollowAround(comment: Span, isDisabled: boolean): Located | undefined {
    const site = this.sites[this.next - 1];
    if (!site?.isHollow) return undefined;
    const isUnderHeader =
      site.value.start < site.key.start && isDisabled && !HEADER.test(this.slice(comment));
    const isIndented =
      site.value.start === site.value.end &&
      this.depthAt(comment.start) > this.depthAt(site.key.start);
    return comment.end < site.value.end || isUnderHeader || isIndented ? site : undefined;
  }

  /** The key that comments stand below, if they are in its section and not of the next key. */
  private keyAbove(
    [first, ...more]: Paragraph,
    isDisabled: boolean,
    isApart: boolean,
  ): Located | undefined {
    const [ended, next] = [this.endedBefore(first), this.subject(this.next)];
    const outermost = ended.at(-1);
    const brackets = outermost?.parent?.value;
    const closes =
      brackets && /[\]}]/.test(this.text[brackets.end - 1] ?? '') && brackets.end > first.start;
    if (closes && !(next && next.key.start < brackets.end)) return outermost;
    const words = this.slice(first);
    // A marker at the margin may have been put before a line that was indented.
    const margin = this.depthAt(first.start);
    const depth = isDisabled && margin === 0 ? (/^#( {2,})/.exec(words)?.[1]?.length ?? 0) : margin;
    const above = ended.find(({ key }) => this.depthAt(key.start) <= depth) ?? outermost;
    const isHeader = [first, ...more].some((each) => HEADER.test(this.slice(each)));
    if (!above || isHeader) return undefined;
    const isSibling = next !== undefined && next.parent === above.parent;
    if (isSibling) return isDisabled && next.isContainer ? above : undefined;
    if (!above.parent || (next && startsWith(next.path, above.path))) return undefined;
    const isDeeper = depth > (next ? this.lines.indent(next.key.start).length : 0);
    return isDisabled || (isDeeper && (isApart || !next)) ? above : undefined;
  }

  private takeLines(paragraph: Paragraph, isDisabled: boolean): void {
    const { notes } = this;
    const [{ start }, { end }] = [paragraph[0], paragraph.at(-1) as Span];
    const lineStart = this.lines.start(start);
    const after = this.text.slice(end, end + 200);
    const opensApart = /\n\s*\n$/.test(this.text.slice(Math.max(0, lineStart - 200), lineStart));
    const isApart = /^[ \t\r]*\n\s*?\n/.test(after);
    const depthOf = (comment: Span): number =>
      this.opensLine(comment) ? this.depthAt(comment.start) : 0;
    const margin = paragraph.reduce((least, each) => Math.min(least, depthOf(each)), Infinity);
    const words = paragraph.flatMap((comment) =>
      wordsIn(this.slice(comment)).map((line) => ' '.repeat(depthOf(comment) - margin) + line),
    );
    const hollow = this.hollowAround(paragraph[0], isDisabled);
    const above = hollow ?? this.keyAbove(paragraph, isDisabled, isApart);
    if (above) {
      const note = this.noteOf(above);
      const side = hollow ? 'inside' : 'below';
      note[side] = [...(note[side] ?? []), ...(opensApart ? [null] : []), ...words];
      return;
    }
    const subject = this.subject(this.next);
    const into = subject ? this.noteOf(subject).above : notes.footer;
    if (into.length === 0 && this.next > 0 && opensApart) into.push(null);
    for (const line of isApart ? [...words, null] : words) into.push(line);
    if (this.next === 0 && (isApart || /^\s*(?:\{|---)/.test(after)))
      notes.header = notes.header.concat(into.splice(0));
  }

  private takeParagraph(paragraph: Paragraph): void {
    const [first] = paragraph;
    while ((this.sites[this.next]?.key.start ?? Infinity) < first.start) this.next++;
    const isLead =
      this.opensLine(first) || /^[ \t]*[^\s,\]}]/.test(this.text.slice(first.end, first.end + 200));
    const trailed = isLead ? undefined : this.trailed(first);
    if (trailed) {
      const note = this.noteOf(trailed);
      note.after = [note.after, ...wordsIn(this.slice(first))].filter(Boolean).join(' ');
      return;
    }
    const texts = paragraph.map(
      (comment) => this.lines.indent(comment.start) + this.slice(comment),
    );
    const name = this.subject(this.next)?.path.at(-1);
    const isByItem =
      typeof name === 'number' ||
      this.endedBefore(first).some(({ path }) => typeof path.at(-1) === 'number');
    const disabled = countInAnyLanguage(texts, isByItem ? undefined : String(name));
    if (disabled > 0) this.takeLines(paragraph.slice(0, disabled) as Paragraph, true);
    if (disabled < paragraph.length) this.takeLines(paragraph.slice(disabled) as Paragraph, false);
  }

  take(comments: readonly Span[]): void {
    const paragraphs: Paragraph[] = [];
    for (const [i, comment] of comments.entries()) {
      const previous = comments[i - 1];
      const goesOn =
        previous &&
        this.opensLine(previous) &&
        /^[ \t\r]*\n[ \t]*$/.test(this.text.slice(previous.end, comment.start));
      const paragraph = goesOn ? paragraphs.at(-1) : undefined;
      if (paragraph && this.depthAt(comment.start) >= this.depthAt(paragraph[0].start))
        paragraph.push(comment);
      else paragraphs.push([comment]);
    }
    for (const paragraph of paragraphs) this.takeParagraph(paragraph);
  }
}

/** Sorts the comments of a text to its keys, in any format that has an outline. */
export function notesOf(text: string, data: unknown, outline: Outline): Notes {
  const sites = sitesOf(outline, data, undefined, []).sort((a, b) => a.key.start - b.key.start);
  const taker = new NoteTaker(new Lines(text), sites);
  taker.take(outline.comments);
  return taker.notes;
}
