import type { Span } from '../../base/text.js';
import type { EditNode, Note } from '../../edit/edit-node.js';
import { commentOf } from './comment.js';
import { jointBefore } from './flow-layout.js';
import type { Lineage } from './lineage.js';
import { reindent, reindentRest, type Source } from './source.js';
import type { Entry, Syntax } from './syntax.js';

/** The text that an entry takes up with its comments. */
export interface Frame extends Span {
  indent: string;
  /** Its comment lines above. */
  above: string;
  /** What follows on its line, or after its closing bracket: blanks, and perhaps a comment. */
  after: string;
  /** The comment on the key's line, where the value goes on below. */
  opening: string;
  /** The text that belongs to the value's entries, or to no entry. */
  inside: Span;
}

/** The comments to write with a key. */
export interface Remark {
  /** Whole lines. */
  above: string;
  /** With the blanks before it. */
  after: string;
}

/** Puts a key's comment on the key's line: after the opening bracket, if its value goes on below. */
export function attachToOpening(text: string, after: string): [text: string, after: string] {
  const opening = after.trim() && /^.*[[{](?=\r?\n)/.exec(text)?.[0];
  const bare = opening?.replace(/"(?:[^"\\]|\\.)*"|'[^']*'/g, '');
  if (!opening || !/^[^[{#/]*[[{]$/.test(bare as string)) return [text, after];
  return [opening + after.trimEnd() + text.slice(opening.length), ''];
}

/** Decides where each comment goes: with its key, away with it, or nowhere. */
export class Remarks {
  constructor(
    private readonly source: Source,
    private readonly lineage: Lineage,
    private readonly marker: string | undefined,
    /** The frame of an entry that is not in brackets. */
    private readonly lineFrame?: (entry: Entry) => Frame,
  ) {}

  frameOf(entry: Entry): Frame {
    const { parent, index, value } = entry;
    if (!parent.flow && this.lineFrame) return this.lineFrame(entry);
    const [before, behind] = [index, index + 1].map((at) => jointBefore(this.source, parent, at));
    return {
      start: before?.top as number,
      end: behind?.bottom as number,
      indent: this.indentOf(entry),
      above: before?.above as string,
      after: `${behind?.beforeComma}${behind?.afterComma}`,
      ...this.interiorOf(value),
    };
  }

  /** The comment after a value's opening bracket, and the rest of what is in its brackets. */
  interiorOf(value: Syntax): Pick<Frame, 'opening' | 'inside'> {
    if (!value.flow) return { opening: '', inside: { start: value.end, end: value.end } };
    const { afterComma, bottom } = jointBefore(this.source, value, 0);
    return { opening: afterComma.trimEnd(), inside: { start: bottom, end: value.end } };
  }

  /** The indentation that the lines of an entry's value are measured from. */
  indentOf(entry: Entry | undefined): string {
    if (!entry) return '';
    const { parent, start } = entry;
    if (!parent.flow && this.lineFrame) return this.lineFrame(entry).indent;
    const onBracketLine =
      parent.holder && this.source.oneLine({ start: parent.holder.start, end: start });
    return onBracketLine ? this.indentOf(parent.holder) : this.source.lines.indent(start);
  }

  /** An entry's comments as they stand, at another indentation. */
  ofEntry(entry: Entry, indent: string): Remark {
    const frame = this.frameOf(entry);
    return {
      above: reindent(frame.above, frame.indent, indent),
      after: reindentRest(frame.after, frame.indent, indent),
    };
  }

  /** A node's comments. With `keepsOpening`, the comment where its value opens is in the value's text. */
  of(node: EditNode, indent: string, keepsOpening = false): Remark {
    const remark = this.ofNote(node.note, indent);
    for (const entry of [this.lineage.slotOf(node), this.lineage.donorOf(node)]) {
      if (!entry) continue;
      const { above, after } = this.ofEntry(entry, indent);
      const isSlot = entry === this.lineage.slotOf(node);
      remark.above += above;
      const lead =
        !isSlot && entry.parent.flow
          ? jointBefore(this.source, entry.parent, entry.index).lead
          : '';
      for (const comment of [
        keepsOpening && isSlot ? '' : this.frameOf(entry).opening,
        after,
        lead && ` ${lead.trim()}`,
      ]) {
        if (!remark.after.trim())
          remark.after = comment.trim() || isSlot ? comment || remark.after : remark.after;
        else if (comment.trim()) remark.above += `${indent}${comment.trim()}\n`;
      }
    }
    return remark;
  }

  private ofNote(note: Note | undefined, indent: string): Remark {
    const { marker } = this;
    if (!note || !marker) return { above: '', after: '' };
    const lines = note.above.flatMap((line) =>
      line === null ? [null] : line.split(/\r\n|[\r\n]/),
    );
    return {
      above: lines
        .map((line) => (line === null ? '\n' : `${indent}${commentOf(marker, line)}\n`))
        .join(''),
      after: note.after === undefined ? '' : ` ${commentOf(marker, note.after)}`,
    };
  }

  /** Whether a node brings comments that need lines of their own, from outside `container`. */
  arrivesWith(node: EditNode, container: Syntax | undefined): boolean {
    if (
      container?.flow &&
      this.lineage.slotOf(node)?.parent === container &&
      !this.lineage.donorOf(node)
    )
      return false;
    const { above, after } = this.of(node, '', this.lineage.containerOf(node)?.flow);
    return above !== '' || !/^\s*(?:\/\*.*\*\/\s*)?$/.test(after);
  }

  /** Comments as whole lines. Blank lines between them stay, and one sets them apart from what follows. */
  asLines(comments: readonly Span[], indent: string): string {
    const { text, lines } = this.source;
    const written = comments.map((comment, i) => {
      const apart = i > 0 && /\n\s*\n/.test(text.slice(comments[i - 1]?.end, comment.start));
      const own = reindentRest(this.source.slice(comment), lines.indent(comment.start), indent);
      return `${apart ? '\n' : ''}${indent}${own.trimEnd()}\n`;
    });
    return written.length > 0 ? `${written.join('')}\n` : '';
  }

  /** The comments before each entry of a container, and after the last, that no entry owns. */
  freeComments(container: Syntax): Span[][] {
    const { holder, entries } = container;
    const inside = holder ? this.frameOf(holder).inside : container;
    if (inside.start === inside.end) return [...entries, undefined].map(() => []);
    const frames = entries.map((entry) => this.frameOf(entry));
    return [...frames, undefined].map((frame, i) =>
      this.source.commentsIn(frames[i - 1]?.end ?? inside.start, frame?.start ?? inside.end),
    );
  }

  /** The comments that stay behind when a container is replaced. */
  straysOf(value: Syntax): Span[] {
    if (this.lineage.keeps(value)) return [];
    return this.freeComments(value).flatMap((free, i) => [
      ...free,
      ...this.leftBy(value.entries[i]),
    ]);
  }

  /** The comments that stay behind when an entry is gone: all of them, if it may only have moved. */
  leftBy(entry: Entry | undefined, unsure = false): Span[] {
    if (!entry) return [];
    const { lineage, source } = this;
    if (!unsure && lineage.carries(entry))
      return lineage.isDonor(entry) ? this.straysOf(entry.value) : [];
    if (!unsure && !lineage.isUnsure(entry))
      return lineage.isOpened(entry.value) ? this.straysOf(entry.value) : [];
    const { start, end, inside } = this.frameOf(entry);
    return source
      .commentsIn(start, end)
      .filter((comment) => {
        return (
          !lineage.isOpened(entry.value) ||
          comment.start < inside.start ||
          comment.start >= inside.end
        );
      })
      .concat(lineage.isOpened(entry.value) ? this.straysOf(entry.value) : []);
  }
}
