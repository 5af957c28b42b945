import type { Frame, Remarks } from '../splice/remarks.js';
import type { Source } from '../splice/source.js';
import type { Section, TomlDocument, TomlEntry } from './syntax.js';

/** A comment that is a key put out of use. */
const DISABLED_KEY = /^#+\s*[\w."'-]+\s*=/;

/** Works out which lines belong to each statement, header and section. */
export class Frames {
  private readonly frames = new Map<TomlEntry, Frame>();
  /** The statement or header on the lines before each one. */
  private readonly previous = new Map<TomlEntry, TomlEntry | undefined>();

  constructor(
    private readonly source: Source,
    private readonly document: TomlDocument,
    private readonly interiorOf: Remarks['interiorOf'],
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
    const { opening, inside } = this.interiorOf(value);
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

  /** Where a section ends, with the comments straight below it and any keys put out of use. */
  endOf(section: Section): number {
    const { source } = this;
    const tail = this.tailOf(section);
    let [end, paragraphEnd, belongs] = [tail, tail, true];
    for (const comment of source.commentsIn(
      tail,
      this.startOf(this.document.sections[section.index + 1]),
    )) {
      if (source.lines.start(comment.start) > paragraphEnd) belongs = false;
      belongs ||= DISABLED_KEY.test(source.slice(comment));
      paragraphEnd = source.lines.next(comment.start);
      if (belongs) end = paragraphEnd;
    }
    return end;
  }
}
