import { isContainer } from '../../base/data.js';
import { formatPath, startsWith } from '../../base/key-path.js';
import type { Span } from '../../base/text.js';
import type { Note } from '../../edit/edit-node.js';
import { type CommentLine, disabledAbove } from './disabled.js';
import { isHollow, KeyFinder, type LiveKey, type ReadText } from './keys.js';
import { isBanner, isHint, names, speaksOfFile } from './prose.js';
import type { CommentedText } from './text.js';

/** Comment lines without their markers. `null` is a blank line. */
type NoteLines = (string | null)[];

/** The comments around one key. */
interface KeyComments {
  above: NoteLines;
  after?: string;
  below?: NoteLines;
  inside?: NoteLines;
}

/** A text's comments, sorted to its keys. */
export interface Notes {
  header: NoteLines;
  /** By dotted path. */
  byKey: Map<string, KeyComments>;
  footer: NoteLines;
}

type CommentBlock = [CommentLine, ...CommentLine[]];

/** The words of comments, each as far right of the leftmost marker as its own stands. */
function wordsOf(source: CommentedText, lines: readonly CommentLine[]): string[] {
  const margin = lines.reduce((least, line) => Math.min(least, line.margin), Infinity);
  return lines.flatMap((line) =>
    source.wordsIn(line).map((words) => ' '.repeat(line.margin - margin) + words),
  );
}

class NoteTaker {
  readonly notes: Notes = { header: [], byKey: new Map(), footer: [] };
  private readonly source: CommentedText;
  /** The index of the first key after the current comment. */
  private next = 0;
  /** That index at the last disabled header of TOML's. What follows such a header is in no live table. */
  private nextAfterTable = -1;

  constructor(private readonly keys: KeyFinder) {
    this.source = keys.source;
  }

  private noteOf({ path }: LiveKey): KeyComments {
    const note = this.notes.byKey.get(formatPath(path)) ?? { above: [] };
    this.notes.byKey.set(formatPath(path), note);
    return note;
  }

  /** The key that a comment above the key at `index` is about: the last part of a dotted key or header. */
  subject(index: number): LiveKey | undefined {
    const [key, inner] = [this.keys.live[index], this.keys.live[index + 1]];
    if (!key || inner?.holder !== key) return key;
    const { start, end } = key.site.key;
    const between = this.source.text.slice(end, Math.max(end, inner.start));
    const isPart = end > start && (/^ *\. *$/.test(between) || inner.start === start);
    return isPart ? this.subject(index + 1) : key;
  }

  /** The key that a comment at the end of a line is about: the last value to end there, or else the last to open. */
  private trailed(comment: Span): LiveKey | undefined {
    const lineStart = this.source.lines.start(comment.start);
    const near = this.keys.live.slice(Math.max(0, this.next - 500), this.next);
    const endOf = ({ site }: LiveKey): number => site.value.end;
    const ended = near.filter((key) => endOf(key) >= lineStart && endOf(key) <= comment.start);
    const end = Math.max(...ended.map(endOf));
    return ended.findLast((key) => endOf(key) === end) ?? near.at(-1);
  }

  /** The key that comments stand inside or below, if they are in its section and not of the next key. */
  private keyAbove(first: CommentLine, isDisabled: boolean, isApart: boolean): LiveKey | undefined {
    const { keys, source } = this;
    // Prose lies where its marker does, whatever blanks follow that.
    let holder = keys.holderOf(isDisabled ? first : { ...first, column: first.margin });
    const next = this.subject(this.next);
    let above = keys.live[this.next - 1];
    // A dotted key of TOML's is in a table that has no lines, and a disabled one is most likely of the same.
    if (isDisabled && first.key.length > 1 && above?.holder && !keys.hasBrackets(above.holder))
      holder = keys.isHeader(above) ? above : above.holder;
    while (above && above !== holder && above.holder !== holder) above = above.holder;
    if (!holder || (next && startsWith(next.path, holder.path))) {
      // In TOML a section may come to stand far below.
      const precedesSection = next && (next.holder !== holder || isContainer(next.value));
      return isDisabled && precedesSection && above !== holder ? above : undefined;
    }
    if (isDisabled || first.start < holder.site.value.end) return above;
    const isDeeper = first.margin > (next ? source.lines.indent(next.start).length : 0);
    return isDeeper && (isApart || !next || isHollow(holder.value)) ? above : undefined;
  }

  private takeLines(lines: CommentBlock, setting: CommentLine | undefined): void {
    const { notes, source } = this;
    const [{ start }, { end }] = [lines[0], lines.at(-1) as Span];
    const after = source.text.slice(end, end + 200);
    const opensApart = source.isBlankAt(source.lines.start(start) - 1);
    const isApart = /^[ \t\r]*\n\s*?\n/.test(after);
    const words = wordsOf(source, lines);
    if (lines.some(({ form }) => form === 'header')) this.nextAfterTable = this.next;
    const above =
      this.nextAfterTable === this.next
        ? undefined
        : this.keyAbove(setting ?? lines[0], !!setting, isApart);
    if (above) {
      const note = this.noteOf(above);
      const side = above === this.keys.holderOf(setting ?? lines[0]) ? 'inside' : 'below';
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

  private takeParagraph(lines: CommentBlock): void {
    const { source } = this;
    const [{ start, end }] = lines;
    this.next = this.keys.indexAfter(start);
    const isLead =
      source.opensLine(start) || /^[ \t]*[^\s,\]}]/.test(source.text.slice(end, end + 200));
    const trailed = isLead ? undefined : this.trailed(lines[0]);
    if (trailed) {
      const note = this.noteOf(trailed);
      note.after = [note.after, ...source.wordsIn(lines[0])].filter(Boolean).join(' ');
      return;
    }
    const names = [this.subject(this.next), this.keys.live[this.next - 1]].map((key) => key?.path);
    const isByItem = names.some((path) => path?.some((key) => typeof key === 'number'));
    const disabled = disabledAbove(lines, isByItem ? undefined : String(names[0]?.at(-1)));
    const count = disabled.at(-1)?.end ?? 0;
    if (count > 0) this.takeLines(lines.slice(0, count) as CommentBlock, disabled[0]?.head);
    if (count < lines.length) this.takeLines(lines.slice(count) as CommentBlock, undefined);
  }

  take(): Notes {
    const { source } = this;
    const paragraphs: CommentBlock[] = [];
    for (const comment of source.comments) {
      const [line, open] = [source.read(comment), paragraphs.at(-1)];
      const goesOn =
        open &&
        source.opensLine(open[0].start) &&
        /^[ \t\r]*\n[ \t]*$/.test(source.text.slice(open.at(-1)?.end, line.start));
      if (goesOn && line.margin >= open[0].margin) open.push(line);
      else paragraphs.push([line]);
    }
    for (const paragraph of paragraphs) this.takeParagraph(paragraph);
    return this.notes;
  }
}

/** Sorts all the comments of a text to its keys, so that they can be written in another format. */
export function notesOf(read: ReadText): Notes {
  return new NoteTaker(new KeyFinder(read)).take();
}

/**
 * The comments above and beside each key, by its dotted path; for a disabled key, those above it. Hints,
 * banners, the file's header and disabled neighbours are left out.
 */
export function ownComments(read: ReadText): Map<string, Note> {
  const finder = new KeyFinder(read);
  const { source } = finder;
  const taker = new NoteTaker(finder);
  const { byKey } = taker.take();
  const own = new Map<string, Note>();
  const keys = finder.all().filter(({ comment }) => !comment || comment.isLikely);
  for (const [index, first] of keys.entries()) {
    const previous = keys[index - 1];
    if (previous?.line === first.line) continue;
    const key = first.comment ? first : (taker.subject(finder.indexAfter(first.start)) ?? first);
    const name = formatPath(key.path);
    if (key.comment && own.has(name)) continue;
    const floor = key.comment && previous ? source.lines.next(previous.start) : 0;
    const run = source.runAbove(key.start, floor);
    const lines = run.map((comment) => source.read(comment));
    // What is indented further than the key's own line is an example in its description.
    const column = key.comment?.column ?? source.lines.indent(key.start).length;
    const neighbour = disabledAbove(lines, String(key.path.at(-1))).findLast(
      ({ head }) => head.column <= column,
    );
    const apart = lines.findLastIndex((line) => isHint(source.slice(line)) || isBanner(line.words));
    const above = wordsOf(source, lines.slice(Math.max(neighbour?.end ?? 0, apart + 1)));
    const words = above.join('\n');
    const isHeader = !previous && speaksOfFile(words) && !names(words, key.path.at(-1), 'some');
    own.set(name, { above: isHeader ? [] : above });
  }
  for (const [name, { after }] of byKey)
    if (after !== undefined) own.set(name, { above: own.get(name)?.above ?? [], after });
  return own;
}
