import { isMapping } from '../../base/data.js';
import type { Key } from '../../base/key-path.js';
import type { Edit } from '../../edit/edit-node.js';
import { unwritable } from '../spelling.js';
import { joinGaps, joinHeader, joinLines, meet, trimBlankEnd } from '../splice/arrange.js';
import { commonest } from '../splice/flow-shape.js';
import { withLineFeeds } from '../splice/line-ends.js';
import { Lineage, type Spelled } from '../splice/lineage.js';
import { Remarks } from '../splice/remarks.js';
import { SourceText } from '../splice/source.js';
import { TomlFlowWriter } from './flow.js';
import { Frames } from './frames.js';
import { parseToml } from './parse.js';
import { inOrder } from './placement.js';
import {
  childEntry,
  type Section,
  type TomlDocument,
  type TomlEntry,
  type TomlNode,
} from './syntax.js';
import { type Table, TableWriter, type TomlContext } from './tables.js';

function lookUp(holder: TomlNode, key: Key): Spelled<TomlNode> | undefined {
  const value = childEntry(holder, key)?.value;
  return value && { value, borrowed: false };
}

/** Puts new sections and statements among the blank lines and free comments of the old text. */
class Assembler {
  constructor(
    private readonly context: TomlContext,
    private readonly document: TomlDocument,
  ) {}

  /** The comments that stay where a statement or header was. */
  private leftBy(entry: TomlEntry): string {
    const { lineage, remarks, source, frames } = this.context;
    let unsure = false;
    for (let at: TomlEntry | undefined = entry; at && !lineage.carries(at); at = at.parent.holder)
      unsure ||= lineage.isUnsure(at);
    const { start, end, indent } = frames.of(entry);
    const staysBehind = unsure || (!lineage.carries(entry) && lineage.feeds(entry.value));
    return remarks.free.asLines(
      entry.statement
        ? remarks.free.leftBy(entry, unsure)
        : staysBehind
          ? source.commentsIn(start, end)
          : [],
      indent,
    );
  }

  private gapsIn(section: Section | undefined, keepsFree: boolean): string[] {
    if (!section) return [''];
    const { frames, source } = this.context;
    const { text } = source;
    const { table, statements } = section;
    const gaps = statements.map((entry, i) => {
      const before = statements[i - 1] ?? table.holder;
      return (
        (before && keepsFree ? text.slice(frames.of(before).end, frames.of(entry).start) : '') +
        this.leftBy(entry)
      );
    });
    const end = frames.endOf(section);
    const hasLeft = !keepsFree && this.context.remarks.free.haveLeft(table);
    const tail = hasLeft ? '' : text.slice(frames.tailOf(section), end);
    const touchesNext =
      end < text.length && end === frames.startOf(this.document.sections[section.index + 1]);
    return [...gaps, tail && !touchesNext ? `${tail}\n` : tail];
  }

  /** What a section that is gone leaves behind. Its free comments stay if its keys live on. */
  private remainsOf(section: Section): string {
    const { table } = section;
    const { lineage, remarks } = this.context;
    const isUsed = lineage.isOpened(table) || lineage.keeps(table);
    const gaps = this.gapsIn(section, isUsed && !remarks.free.haveLeft(table));
    const remains = trimBlankEnd(
      [table.holder ? this.leftBy(table.holder) : '', ...gaps].reduce(joinGaps),
    );
    return remains && `${remains.replace(/^\s*\n/, '')}\n`;
  }

  assemble(tables: readonly Table[]): string {
    const { frames, source } = this.context;
    const { text } = source;
    const sections = this.document.sections.filter(
      ({ table, statements }) => table.holder || statements.length > 0,
    );
    const skipped = this.document.sections.length - sections.length;
    const written = new Set(tables.map((table) => table.old));
    const gaps = [...sections, undefined].map((section, i) => {
      const before = sections[i - 1];
      const gap = before ? text.slice(frames.endOf(before), frames.startOf(section)) : '';
      return section && !written.has(section) ? joinGaps(gap, this.remainsOf(section)) : gap;
    });
    const pieces = inOrder(tables).map(({ seat, head, old, statements, around }) => ({
      around,
      seat: seat === undefined || seat < skipped ? undefined : seat - skipped,
      text: head + joinLines(this.gapsIn(old, true), inOrder(statements)),
    }));
    let top = frames.startOf(sections[0]);
    // The file's first statements go above its disabled tables, or they would fall into one of those.
    const [first] = pieces;
    if (skipped > 0 && first?.text) {
      const split = frames.disabledTableIn(this.document.sections[0] as Section, 0, top);
      if (split < top) first.text += `\n${trimBlankEnd(text.slice(split, top))}`;
      top = split;
    }
    const spaced = sections.length < 3 || gaps.slice(1, -1).some((gap) => gap !== '');
    const body = joinLines(
      gaps,
      pieces.filter((piece) => piece.text !== ''),
      spaced,
    );
    const header = source.ownership.closeHeader(text.slice(0, top), body);
    return joinHeader(
      sections.length === 0 && body ? header.replace(/(?<=#.*\n)$/, '\n') : header,
      gaps.at(-1) ? body : meet(body, '\n'),
    );
  }
}

/** Applies an edit to a TOML text. */
export function editToml(original: string, edit: Edit): string {
  if (!isMapping(edit.root.value)) throw unwritable(edit, edit.root, 'a TOML file is a table');
  return withLineFeeds(original, (text) => {
    const document = parseToml(text);
    const { root, sections } = document;
    const lineage = new Lineage(edit, root, lookUp);
    const source = new SourceText(text, document.comments, lineage, { name: 'toml', comment: '#' });
    const frames = new Frames(source, document);
    const remarks = new Remarks(source, lineage, '#', (entry) =>
      frames.withSection(entry as TomlEntry),
    );
    const depths = sections
      .slice(1, 50)
      .flatMap(({ table, statements: [first] }) =>
        first ? [source.lines.indent(first.start).slice(source.column(table.start))] : [],
      );
    const flow = new TomlFlowWriter(source, lineage, remarks, root);
    const context = { source, lineage, remarks, frames, flow, indent: commonest(depths) ?? '' };
    return new Assembler(context, document).assemble(
      new TableWriter(context).document(edit.root, root),
    );
  });
}
