import type { SourceText } from '../splice/source.js';
import { isBlock, type YamlNode } from './syntax.js';

// A block scalar takes in the blank lines and the deeper comments that follow it. What follows is known
// only once the whole text is joined, so each one is closed by a mark that no YAML text can hold.

/** The mark for the end of a block scalar whose lines are at `indent`. */
export function endMark(indent: number, keepsBlankLines: boolean): string {
  return `\0${indent}${keepsBlankLines ? '+' : '-'}`;
}

/** The mark for the end of an old value that has moved right by `shift`, if it ends in a block scalar. */
export function endMarkOf(source: SourceText, value: YamlNode, shift: number): string {
  let last = value;
  while (isBlock(last)) last = last.entries.at(-1)?.value as YamlNode;
  if (last.style !== 'block') return '';
  const header = source.text.slice(last.content, last.headEnd);
  const column = last.holder ? source.column(last.holder.start) : -1;
  const first = /\n( *)[^ \r\n]/.exec(source.text.slice(last.headEnd, last.end))?.[1]?.length;
  const stated = /\d/.exec(header)?.[0];
  return endMark(
    (stated ? column + Number(stated) : (first ?? column + 1)) + shift,
    header.includes('+'),
  );
}

/** Removes the marks, and keeps the lines after each one out of its scalar. */
export function closeBlockScalars(text: string): string {
  return text.replace(
    /\0(\d+)([-+])((?:[ \t\r]*\n)*)([ \t]*#)?/g,
    (_, width: string, chomping: string, blanks: string, comment = '') => {
      const indent = Number(width);
      const kept =
        chomping === '+'
          ? ''
          : blanks.replace(/[ \t]+/g, (run) =>
              run.length > indent || run.includes('\t') ? '' : run,
            );
      return (
        kept +
        (comment.length > indent || comment.includes('\t')
          ? `${' '.repeat(Math.max(0, indent - 2))}#`
          : comment)
      );
    },
  );
}
