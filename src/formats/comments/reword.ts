import type { Path } from '../../base/key-path.js';
import type { Span, Splice } from '../../base/text.js';
import type { Edit, EditNode, Note, Place } from '../../edit/edit-node.js';
import type { Format, Site } from '../format.js';
import { withLineFeeds } from '../splice/line-ends.js';
import { commentLines, commentOf } from './marker.js';
import { CommentedText } from './text.js';

/** A text without what wrapping its lines anew would change. */
const squeezed = (text: string): string => text.replace(/\s+/g, '');

/** The new path of each key that has the comments of one of these old keys. */
function pathsOf(root: EditNode, places: readonly Place[]): Map<Place | undefined, Path> {
  const around = new Set<Place | undefined>();
  for (const place of places) for (let at = place.parent; at; at = at.parent) around.add(at);
  const paths = new Map<Place | undefined, Path>();
  const visit = (node: EditNode, path: Path): void => {
    for (const place of [node.slot, ...(node.absorbed ?? [])]) paths.set(place, path);
    if (node.intact && !around.has(node.from)) return;
    for (const child of node.children()) visit(child, [...path, child.key]);
  };
  visit(root, []);
  return paths;
}

/** The first comments in a row that together have the words of one of `texts`. */
export function matching(
  source: CommentedText,
  run: readonly Span[],
  texts: readonly string[],
): Span[] {
  if (texts.length === 0) return [];
  const words = run.map((comment) => squeezed(source.wordsIn(comment).join('')));
  // The longest goes first, as another may be only its start.
  for (const text of texts.map(squeezed).sort((a, b) => b.length - a.length)) {
    for (const [first, opening] of words.entries()) {
      let [said, end] = [opening, first + 1];
      if (said === '') continue;
      while (said !== text && end < words.length && text.startsWith(said)) said += words[end++];
      if (said === text) return run.slice(first, end);
    }
  }
  return [];
}

function linesOf({ above, after }: Note): string[] {
  const lines = above.flatMap((line) => line?.split(/\r\n|[\r\n]/) ?? []);
  return lines.length > 0 || after === undefined ? lines : [after];
}

function replaceAbove(
  source: CommentedText,
  site: Site,
  was: readonly string[],
  note: Note,
): Splice[] {
  const run = source.runAbove(site.key.start);
  const old = matching(source, run, was);
  const [first, last] = [old[0], old.at(-1)];
  if (!first || !last) return [];
  const staying = run.flatMap((each) =>
    old.includes(each) ? [] : source.wordsIn(each).map(squeezed),
  );
  const lines = linesOf(note).filter((line) => !line || !staying.includes(squeezed(line)));
  const text = commentLines(source.marker, lines, source.lines.indent(first.start));
  const [start, end] = [source.lines.start(first.start), source.lines.next(last.end)];
  const hasLines = source.opensLine(first.start) && !source.text.slice(last.end, end).trim();
  return hasLines ? [{ start, end, text }] : [];
}

function replaceBeside(
  source: CommentedText,
  site: Site,
  was: readonly string[],
  note: Note,
): Splice[] {
  const { key, value } = site;
  const onLineOf = (offset: number): Span[] =>
    source.commentsIn(source.lines.start(offset), source.trailEnd(offset));
  const old = [key.start, Math.max(key.end, value.end)]
    .map((offset) => matching(source, onLineOf(offset), was))
    .find((found) => found.length > 0);
  const [first, last] = [old?.[0], old?.at(-1)];
  if (!first || !last) return [];
  const words = (note.after ?? linesOf(note).join(' ')).trim();
  if (!words) {
    const start = source.text.slice(0, first.start).search(/(?<![ \t])[ \t]*$/);
    return [{ start, end: last.end, text: '' }];
  }
  const text = source.text.startsWith('/*', first.start)
    ? `${commentOf('/*', words.replaceAll('*/', '* /'))} */`
    : commentOf(source.marker, words);
  return [{ start: first.start, end: last.end, text }];
}

/**
 * An edited text with the comments that the edit knows to be out of date replaced. Only the lines that have
 * the old words change, so there is no need to judge whose they are, and what a user wrote around them stays.
 */
export function reword(edited: string, { root, rewordings = [] }: Edit, format: Format): string {
  if (rewordings.length === 0 || !format.locate) return edited;
  const paths = pathsOf(
    root,
    rewordings.map(({ place }) => place),
  );
  return withLineFeeds(edited, (text) => {
    const outline = format.locate?.(text);
    const source = new CommentedText(text, outline?.comments ?? [], format);
    const splices = rewordings.flatMap(({ place, was, noteAt }) => {
      const path = paths.get(place);
      const site = path && outline?.find(path);
      const note = path && site && !site.shared ? noteAt(path) : undefined;
      if (!site || !note) return [];
      return [...replaceAbove(source, site, was, note), ...replaceBeside(source, site, was, note)];
    });
    let [result, done] = ['', 0];
    // Of two that replace the same comment, the first counts.
    for (const splice of splices.sort((a, b) => a.start - b.start)) {
      if (splice.start < done) continue;
      result += text.slice(done, splice.start) + splice.text;
      done = splice.end;
    }
    return result + text.slice(done);
  });
}
