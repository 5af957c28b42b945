import { entriesOf, getPath, isContainer } from '../base/data.js';
import { equal } from '../base/equality.js';
import type { Path } from '../base/key-path.js';
import { Lines } from '../base/lines.js';
import type { Definition } from '../definition/definition.js';
import { textOptions } from '../definition/definition.js';
import { startEdit } from '../edit/edit-node.js';
import { TreeEditor } from '../edit/tree-editor.js';
import { peek } from '../file/attempt.js';
import { commentOf } from '../formats/comments/marker.js';
import { editText } from '../formats/edit-text.js';
import type { Outline } from '../formats/format.js';
import { readText } from '../formats/read-text.js';
import { withLineFeeds } from '../formats/splice/line-ends.js';

/** Where the last value in a key ends. A TOML table's own site leaves out the tables in it. */
function endOf(outline: Outline, value: unknown, path: Path): number {
  const site = outline.find(path);
  return (isContainer(value) ? entriesOf(value) : []).reduce(
    (end, [key, inner]) => Math.max(end, endOf(outline, inner, [...path, key])),
    site && !site.shared ? Math.max(site.key.end, site.value.end) : 0,
  );
}

/** Puts a marker before each line of some keys. Comments inside get a second, so that taking one off gives valid lines. */
function markLines(
  text: string,
  outline: Outline,
  data: unknown,
  paths: readonly Path[],
  marker: string,
): string {
  const lines = new Lines(text);
  const columns = new Map<number, number>();
  for (const path of paths) {
    const start = outline.find(path)?.key.start;
    if (start === undefined) continue;
    const last = lines.indexAt(endOf(outline, getPath(data, path), path) - 1);
    for (let line = lines.indexAt(start); line <= last; line++)
      columns.set(line, lines.indent(start).length);
  }
  const marked = text.split('\n').map((line, index) => {
    const column = columns.get(index);
    if (column === undefined || line.trim() === '') return line;
    const margin = Math.min(column, line.search(/\S/));
    return line.slice(0, margin) + commentOf(marker, line.slice(margin));
  });
  return marked.join('\n');
}

/** Some data with each empty mapping as an empty value, which is what YAML makes of a section of comments. */
function hollowed(value: unknown): unknown {
  if (!isContainer(value) || Array.isArray(value)) return value;
  const entries = entriesOf(value).map(([key, inner]) => [key, hollowed(inner)]);
  return entries.length > 0 ? Object.fromEntries(entries) : null;
}

/** A text with some keys as comments. Where they share lines with others, or there are no comments, they are left out. */
export function commentOut(definition: Definition, text: string, paths: readonly Path[]): string {
  if (paths.length === 0) return text;
  const { format } = definition.file;
  const { comment: marker, locate } = format;
  const options = textOptions(definition);
  const start = startEdit(readText(text, format, options).data);
  const root = paths
    .reduce((editor, path) => editor.remove(path), new TreeEditor(start.root))
    .finish();
  if (marker && locate) {
    const commented = withLineFeeds(text, (own) => {
      const marked = markLines(own, locate(own), start.root.value, paths, marker);
      // JSON with comments has no trailing commas.
      return format.name === 'jsonc'
        ? marked.replace(/^(?! *\/\/)(.*),(?=(?: *\/\/.*)?(?:\n *(?:\/\/.*)?)*\n *\})/gm, '$1')
        : marked;
    });
    const reading = peek(() => readText(commented, format, options));
    if (reading && equal(hollowed(reading.data), hollowed(root.value))) return commented;
  }
  return editText(text, { ...start, root }, format, options).text;
}
