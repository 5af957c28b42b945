import { entriesOf, isContainer } from '../data.js';
import { formatPath, type Path } from '../key-path.js';
import type { Outline, Site } from './format.js';
import { Source } from './splice/source.js';

/** A text's comments without their markers. `null` is a blank line. */
export interface Notes {
  header: (string | null)[];
  /** By dotted path. */
  byKey: Map<string, { above: (string | null)[]; after?: string }>;
  footer: (string | null)[];
}

interface Located extends Site {
  path: string;
}

function sitesOf(outline: Outline, value: unknown, path: Path, into: Located[]): Located[] {
  for (const [key, child] of isContainer(value) ? entriesOf(value) : []) {
    const site = outline.find([...path, key]);
    if (!site || site.shared) continue;
    into.push({ ...site, path: formatPath([...path, key]) });
    sitesOf(outline, child, [...path, key], into);
  }
  return into;
}

function wordsIn(comment: string): string[] {
  if (!comment.startsWith('/*')) return [comment.replace(/^(?:#|\/\/) ?/, '').trimEnd()];
  return comment
    .replace(/^\/\*+\s*|\s*\*+\/$/g, '')
    .split(/\r?\n/)
    .map((line) => line.replace(/^\s*(?:\* ?)?/, '').trimEnd());
}

/** Sorts the comments of a text to its keys, in any format that has an outline. */
export function notesOf(text: string, data: unknown, outline: Outline): Notes {
  const source = new Source(text, outline.comments);
  const { lines } = source;
  const sites = sitesOf(outline, data, [], []).sort((a, b) => a.key.start - b.key.start);
  const notes: Notes = { header: [], byKey: new Map(), footer: [] };
  const noteOf = ({ path }: Located): { above: (string | null)[]; after?: string } =>
    notes.byKey.get(path) ?? (notes.byKey.set(path, { above: [] }).get(path) as { above: [] });
  let next = 0;
  for (const comment of outline.comments) {
    while ((sites[next]?.key.start ?? Infinity) < comment.start) next++;
    const words = wordsIn(source.slice(comment));
    const lineStart = lines.start(comment.start);
    // The keys on one line share its comment: a TOML header's parts give it to the last, brackets to the first.
    const onLine = (from: number, step: number): Located | undefined => {
      let at = from;
      const isInner = (outer: Located | undefined, inner: Located | undefined): boolean =>
        outer !== undefined &&
        inner !== undefined &&
        lines.indexAt(outer.key.start) === lines.indexAt(inner.key.start);
      const isBracketed = (site: Located | undefined): boolean =>
        /[[{]/.test(text[site?.value.start ?? -1] ?? '') &&
        (site as Located).value.start > (site as Located).key.start;
      if (step < 0) while (isInner(sites[at - 1], sites[at])) at--;
      while (
        isInner(sites[at], sites[at + 1]) &&
        !isBracketed(sites[at]) &&
        !(step > 0 && text[sites[at]?.key.start ?? -1] === '-')
      )
        at++;
      return sites[at];
    };
    const previous = sites[next - 1];
    const isInline = /\S/.test(
      text.slice(comment.end, lines.next(comment.end)).replace(/^\s*,/, ''),
    );
    if (previous && !source.opensLine(comment.start) && !(isInline && sites[next])) {
      const closed = sites
        .slice(Math.max(0, next - 500), next)
        .findLast(({ value }) => value.end > lineStart && value.end <= comment.start);
      const note = noteOf(
        previous.key.start >= lineStart ? (onLine(next - 1, -1) as Located) : (closed ?? previous),
      );
      note.after = [note.after, ...words].filter(Boolean).join(' ');
      continue;
    }
    const isApart = /^[ \t\r]*\n\s*?\n/.test(text.slice(comment.end, comment.end + 200));
    const following = onLine(next, 1);
    const into = following ? noteOf(following).above : notes.footer;
    if (
      into.length === 0 &&
      next > 0 &&
      /\n\s*\n$/.test(text.slice(Math.max(0, lineStart - 200), lineStart))
    )
      into.push(null);
    into.push(...words, ...(isApart ? [null] : []));
    const isHeader =
      next === 0 &&
      (isApart || /^\s*(?:[[{]\s*\n|---)/.test(text.slice(comment.end, comment.end + 200)));
    if (isHeader) notes.header.push(...into.splice(0));
  }
  return notes;
}
