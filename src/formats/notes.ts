import { entriesOf, isContainer } from '../base/data.js';
import { formatPath, type Path, startsWith } from '../base/key-path.js';
import type { Span } from '../base/text.js';
import type { Outline, Site } from './format.js';
import { Source } from './splice/source.js';

/** Comment lines without their markers. `null` is a blank line. */
type Lines = (string | null)[];

/** A text's comments, sorted to its keys. */
export interface Notes {
  header: Lines;
  /** By dotted path. */
  byKey: Map<string, { above: Lines; after?: string }>;
  footer: Lines;
}

interface Located extends Site {
  path: Path;
}

function sitesOf(outline: Outline, value: unknown, path: Path, into: Located[]): Located[] {
  for (const [key, child] of isContainer(value) ? entriesOf(value) : []) {
    const site = outline.find([...path, key]);
    if (!site || site.shared) continue;
    into.push({ ...site, path: [...path, key] });
    sitesOf(outline, child, [...path, key], into);
  }
  return into;
}

function wordsIn(comment: string): string[] {
  if (!comment.startsWith('/*')) return [comment.replace(/^(?:#|\/\/) ?/, '').trimEnd()];
  const lines = comment.replace(/^\/\*+\s*|\s*\*+\/$/g, '').split(/\r?\n/);
  return lines.map((line) => line.replace(/^\s*(?:\* ?)?/, '').trimEnd());
}

class NoteTaker {
  readonly notes: Notes = { header: [], byKey: new Map(), footer: [] };
  /** The index of the first key after the current comment. */
  private next = 0;

  constructor(
    private readonly source: Source,
    private readonly sites: readonly Located[],
  ) {}

  private noteOf({ path }: Located): { above: Lines; after?: string } {
    const note = this.notes.byKey.get(formatPath(path)) ?? { above: [] };
    this.notes.byKey.set(formatPath(path), note);
    return note;
  }

  /** The key that a comment above the key at `index` is about: the last part of a dotted key or header. */
  private subject(index: number): Located | undefined {
    const [site, inner] = [this.sites[index], this.sites[index + 1]];
    if (!site || !inner || !startsWith(inner.path, site.path)) return site;
    const between = this.source.text.slice(site.key.end, Math.max(site.key.end, inner.key.start));
    return site.key.end > site.key.start &&
      (/^ *\. *$/.test(between) || inner.key.start === site.key.start)
      ? this.subject(index + 1)
      : site;
  }

  /** The key that a comment at the end of a line is about: the last value to end there, or else the last to open. */
  private trailed(comment: Span): Located | undefined {
    const lineStart = this.source.lines.start(comment.start);
    const near = this.sites.slice(Math.max(0, this.next - 500), this.next);
    const ended = near.filter(({ value }) => value.end >= lineStart && value.end <= comment.start);
    const end = Math.max(...ended.map(({ value }) => value.end));
    return ended.findLast(({ value }) => value.end === end) ?? near.at(-1);
  }

  take(comment: Span): void {
    const { source, sites, notes } = this;
    while ((sites[this.next]?.key.start ?? Infinity) < comment.start) this.next++;
    const words = wordsIn(source.slice(comment));
    const lineStart = source.lines.start(comment.start);
    const [before, after] = [
      source.text.slice(Math.max(0, lineStart - 200), lineStart),
      source.text.slice(comment.end, comment.end + 200),
    ];
    const trailed =
      source.opensLine(comment.start) || /^[ \t]*[^\s,\]}]/.test(after)
        ? undefined
        : this.trailed(comment);
    if (trailed) {
      const note = this.noteOf(trailed);
      note.after = [note.after, ...words].filter(Boolean).join(' ');
      return;
    }
    const isApart = /^[ \t\r]*\n\s*?\n/.test(after);
    const subject = this.subject(this.next);
    const into = subject ? this.noteOf(subject).above : notes.footer;
    if (into.length === 0 && this.next > 0 && /\n\s*\n$/.test(before)) into.push(null);
    into.push(...words, ...(isApart ? [null] : []));
    if (this.next === 0 && (isApart || /^\s*(?:\{|---)/.test(after)))
      notes.header.push(...into.splice(0));
  }
}

/** Sorts the comments of a text to its keys, in any format that has an outline. */
export function notesOf(text: string, data: unknown, outline: Outline): Notes {
  const sites = sitesOf(outline, data, [], []).sort((a, b) => a.key.start - b.key.start);
  const taker = new NoteTaker(new Source(text, outline.comments), sites);
  for (const comment of outline.comments) taker.take(comment);
  return taker.notes;
}
