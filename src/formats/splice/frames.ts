import type { Span } from '../../base/text.js';
import type { Entry, Syntax } from '../syntax.js';
import { jointBefore } from './flow-layout.js';
import type { SourceText } from './source.js';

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

/** The comment after a value's opening bracket, and the rest of what is in its brackets. */
export function interiorOf(source: SourceText, value: Syntax): Pick<Frame, 'opening' | 'inside'> {
  if (!value.flow) return { opening: '', inside: { start: value.end, end: value.end } };
  const { afterComma, bottom } = jointBefore(source, value, 0);
  return { opening: afterComma.trimEnd(), inside: { start: bottom, end: value.end } };
}

/** Finds the frame of any entry. Those in brackets are alike in all formats. */
export class Framer {
  constructor(
    protected readonly source: SourceText,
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
      ...interiorOf(this.source, value),
    };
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
}
