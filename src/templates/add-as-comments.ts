import { groupBy } from '../base/data.js';
import { toJson } from '../base/json.js';
import { formatPath, type Path } from '../base/key-path.js';
import { type EditNode, editTo, freshNode, withChildren } from '../edit/edit-node.js';
import { commentOf } from '../formats/comments/marker.js';
import { editText } from '../formats/edit-text.js';
import type { TextOptions } from '../formats/read-text.js';
import { withLineFeeds } from '../formats/splice/line-ends.js';
import type { Document } from '../layers/document.js';
import type { Insertion } from './additions.js';
import {
  ASIDE,
  type CommentedKeys,
  commentedKeys,
  lineAbove,
  type Room,
} from './commented-keys.js';
import { isTable } from './template-keys.js';

/** Writes missing keys into a text as comments. It adds whole lines and changes none. */
class Commenter {
  readonly added: Path[] = [];
  private readonly blocks: { line: number; lines: string[]; rank: number }[] = [];
  private readonly found: CommentedKeys;
  private readonly marker: string;
  private readonly isToml: boolean;

  constructor(
    private readonly document: Document,
    private readonly options: TextOptions,
    /** The paths of the values to add. Any other key is a section around some of them. */
    private readonly values: ReadonlySet<string>,
  ) {
    this.found = commentedKeys(document);
    this.marker = document.format.comment as string;
    this.isToml = document.format.name === 'toml';
  }

  private valuesIn(node: EditNode, path: Path): [Path, EditNode][] {
    if (this.values.has(formatPath(path))) return [[path, node]];
    return node.children().flatMap((child) => this.valuesIn(child, [...path, child.key]));
  }

  /** The lines that a key has in a file of its own, under the keys of `holder`. */
  private linesOf(node: EditNode, holder: Path = []): string[] {
    const { format } = this.document;
    const root = ['', ...holder].reduceRight<EditNode>(
      (inner, key) => withChildren(freshNode(key, {}), [inner]),
      node,
    );
    const lines = editText('', editTo(root), format, this.options).text.trim().split('\n');
    if (lines[0] !== '{') return lines;
    const members = lines.slice(1, -1);
    const margin = members[0]?.search(/\S/) ?? 0;
    return members.map((line, i) =>
      i === members.length - 1 ? line.slice(margin).replace(/,?$/, ',') : line.slice(margin),
    );
  }

  /** Of the blocks that follow one line, the one with the highest `rank` comes first. */
  private put(
    { line, column, margin = column }: Room,
    lines: readonly string[],
    rank: number,
  ): void {
    const { marker } = this;
    const comments = lines.map((given) => {
      const text = ' '.repeat(Math.max(0, column - margin)) + given;
      const comment = text.startsWith(`${marker} `) ? text : commentOf(marker, text);
      return given && ' '.repeat(margin) + comment;
    });
    this.blocks.push({ line, lines: comments, rank });
  }

  /** The place above a key's line and the comments that belong to it. */
  private above(path: Path): Room {
    const { document } = this;
    const start = document.siteNear(path)?.key.start ?? 0;
    const line = lineAbove(document, document.lines.indexAt(start));
    return { line, column: document.lines.indent(start).length };
  }

  add(holder: Path, node: EditNode): void {
    const { paths, rooms } = this.found;
    const { lines, text } = this.document;
    const path = [...holder, node.key];
    const name = formatPath(path);
    if (paths.has(name)) {
      if (!this.values.has(name) && (rooms.has(name) || this.isToml))
        for (const child of node.children()) this.add(path, child);
      return;
    }
    const end = { line: lines.indexAt(text.trimEnd().length), column: 0 };
    const room = rooms.get(formatPath(holder));
    const values = this.valuesIn(node, path);
    const needsHeader = this.isToml && isTable(node.value);
    // A header cannot name one item of a list.
    if (needsHeader && holder.every((key) => typeof key === 'string'))
      this.put(end, ['', ...this.linesOf(node, holder)], -2);
    else if (room && !needsHeader) this.put(room, this.linesOf(node), holder.length);
    else {
      const asides = values.filter(([each]) => !paths.has(formatPath(each)));
      const say = ([each, { value }]: [Path, EditNode]): string =>
        `${ASIDE}${formatPath(each)} is ${JSON.stringify(toJson(value))}`;
      this.put(this.above(holder), asides.map(say), -1);
      for (const [each] of asides) this.added.push(each);
      return;
    }
    for (const [each] of values) this.added.push(each);
  }

  /** A text, whose lines all end in a line feed, with the comments in it. */
  finish(text: string): string {
    const lines = text.split('\n').slice(0, -1);
    const byLine = groupBy(
      this.blocks.sort((a, b) => b.rank - a.rank),
      ({ line }) => Math.min(line, lines.length - 1),
    );
    const after = (index: number): string[] =>
      byLine.get(index)?.flatMap((block) => block.lines) ?? [];
    return [...after(-1), ...lines.flatMap((line, index) => [line, ...after(index)]), ''].join(
      '\n',
    );
  }
}

/** A text with missing keys written as comments, but for those that its comments have already. `values` has their dotted paths. */
export function addAsComments(
  document: Document,
  insertions: readonly Pick<Insertion, 'holder' | 'node'>[],
  values: ReadonlySet<string>,
  options: TextOptions,
): { text: string; added: Path[] } {
  const commenter = new Commenter(document, options, values);
  for (const { holder, node } of insertions) commenter.add(holder, node);
  return {
    text: withLineFeeds(document.text, (text) => commenter.finish(text)),
    added: commenter.added,
  };
}
