import type { EditNode, Note } from '../../edit/edit-node.js';
import { commentLines, commentOf } from '../comments/marker.js';
import type { Entry, Syntax } from '../syntax.js';
import { jointBefore } from './flow-layout.js';
import { type Frame, Framer } from './frames.js';
import { FreeComments } from './free-comments.js';
import type { Lineage } from './lineage.js';
import { reindent, reindentRest, type SourceText } from './source.js';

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

/** Finds the comments that belong to each old entry, and those that a new key or item inherits. */
export class Remarks extends Framer {
  readonly free: FreeComments;

  constructor(
    source: SourceText,
    private readonly lineage: Lineage,
    private readonly marker: string | undefined,
    lineFrame?: (entry: Entry) => Frame,
  ) {
    super(source, lineFrame);
    this.free = new FreeComments(source, lineage, this, marker);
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

  /** Lines of a note as comments. */
  linesOf(lines: Note['above'], indent: string): string {
    return commentLines(this.marker, lines, indent);
  }

  private ofNote(note: Note | undefined, indent: string): Remark {
    const { marker } = this;
    if (!note || !marker) return { above: '', after: '' };
    return {
      above: this.linesOf(note.above, indent),
      after: note.after === undefined ? '' : ` ${commentOf(marker, note.after)}`,
    };
  }

  /** Whether a node brings comments that need lines of their own, from outside `container`. */
  arrivesWith(node: EditNode, container: Syntax | undefined): boolean {
    if (
      container?.flow &&
      this.lineage.slotOf(node)?.parent === container &&
      !this.lineage.donorOf(node) &&
      !node.absorbed
    )
      return false;
    const { above, after } = this.of(node, '', this.lineage.containerOf(node)?.flow);
    return above !== '' || this.free.comeWith(node) || !/^\s*(?:\/\*.*\*\/\s*)?$/.test(after);
  }
}
