import { type Key, type Path, startsWith } from '../../base/key-path.js';
import { type CommentLine, disabledIn } from '../comments/disabled.js';
import { isHint } from '../comments/prose.js';
import { type Frame, interiorOf } from '../splice/frames.js';
import type { SourceText } from '../splice/source.js';
import type { Section, TomlDocument, TomlEntry } from './syntax.js';

/** The name of the outermost array of tables that a section lies in, if it lies in one. */
function listAround({ table }: Section): Path | undefined {
  let name: Key[] | undefined;
  for (let at = table.holder; at; at = at.parent.holder) {
    if (at.value.form === 'tables') name = [];
    name?.unshift(at.key);
  }
  return name;
}

/** Works out which lines belong to each statement, header and section. */
export class Frames {
  private readonly frames = new Map<TomlEntry, Frame>();
  /** The statement or header on the lines before each one. */
  private readonly previous = new Map<TomlEntry, TomlEntry | undefined>();

  constructor(
    private readonly source: SourceText,
    private readonly document: TomlDocument,
  ) {
    const lines = document.sections.flatMap(({ table, statements }) =>
      table.holder ? [table.holder, ...statements] : statements,
    );
    for (const [index, line] of lines.entries()) this.previous.set(line, lines[index - 1]);
  }

  of(entry: TomlEntry): Frame {
    let frame = this.frames.get(entry);
    if (!frame) {
      frame = this.measure(entry);
      this.frames.set(entry, frame);
    }
    return frame;
  }

  private measure(entry: TomlEntry): Frame {
    const { source } = this;
    const { value } = entry;
    // A dotted or implicit table, or an array of tables, has no line of its own.
    if (!this.previous.has(entry))
      return {
        start: 0,
        end: 0,
        indent: '',
        above: '',
        after: '',
        opening: '',
        inside: { start: 0, end: 0 },
      };
    const before = this.previous.get(entry);
    const start = source.top(entry, before ? source.trailEnd(before.value.end) : 0);
    const end = source.trailEnd(value.end) + 1;
    const indent = source.lines.indent(entry.start);
    const above = source.text.slice(start, entry.start - indent.length);
    const { opening, inside } = interiorOf(source, value);
    return {
      start,
      end,
      indent,
      above,
      after: source.text.slice(value.end, end - 1),
      opening,
      inside,
    };
  }

  /** An entry's frame, which for a header takes in its section, unless that has dotted keys. */
  withSection(entry: TomlEntry): Frame {
    const { section } = entry.value;
    const frame = this.of(entry);
    if (!section?.statements.every(({ parent }) => parent === entry.value)) return frame;
    return { ...frame, inside: { start: frame.end, end: this.endOf(section) } };
  }

  /** Where a section starts, with the comments of its first line; for one with no line, where the next does. */
  startOf(section: Section | undefined): number {
    if (!section) return this.source.text.length;
    const first = section.table.holder ?? section.statements[0];
    return first ? this.of(first).start : this.startOf(this.document.sections[section.index + 1]);
  }

  /** Where a section's last line ends. */
  tailOf(section: Section): number {
    const last = section.statements.at(-1) ?? section.table.holder;
    return last ? this.of(last).end : this.startOf(section);
  }

  /** Where a section ends, with the comments straight below it and its disabled keys. */
  endOf(section: Section): number {
    const { source } = this;
    const next = this.startOf(this.document.sections[section.index + 1]);
    let end = this.tailOf(section);
    const limit = this.disabledTableIn(section, end, next);
    for (const { lines, opensApart } of source.paragraphsFrom(end)) {
      const own = lines.filter(({ start }) => start < limit);
      const last = own.at(-1);
      if (last && (!opensApart || own.some(({ form }) => form === 'pair')))
        end = source.lines.next(last.start);
    }
    return end;
  }

  /** Where the first disabled table after a section's last line starts, with its own comments, or else `to`. */
  disabledTableIn(section: Section, from: number, to: number): number {
    const { source } = this;
    // A header names no item of a list, so a table in an item has to stay with that item.
    const list = listAround(section);
    const opensTable = ({ form, key, start }: CommentLine): boolean =>
      form === 'header' &&
      start < to &&
      !(list && key.length > list.length && startsWith(key, list));
    for (const { lines } of source.paragraphsFrom(from)) {
      const header = lines.findIndex(opensTable);
      if (header < 0) continue;
      const above = lines.slice(0, header);
      const hints = above.findLastIndex((line) => isHint(source.slice(line))) + 1;
      const first = lines[Math.max(hints, disabledIn(above, '').at(-1)?.end ?? 0)];
      return source.lines.start(first?.start ?? to);
    }
    return to;
  }

  /** Whether disabled keys stand under a section's header, which they then cannot do without. */
  hasDisabledKeys(section: Section): boolean {
    const { source } = this;
    const { table, statements } = section;
    const starts = [...statements.map((entry) => this.of(entry).start), this.endOf(section)];
    return starts.some((start, i) => {
      const before = statements[i - 1] ?? table.holder;
      const gap = before ? source.commentsIn(this.of(before).end, start) : [];
      return gap
        .map((each) => source.read(each))
        .some(({ form, isLikely }) => form === 'pair' && isLikely);
    });
  }
}
