import { occurrences } from '../../base/text.js';

function swapLineEnds(text: string): string {
  return text.replace(/\r?\n/g, (end) => (end === '\n' ? '\r\n' : '\n'));
}

function withFinalLineFeed(text: string, edit: (text: string) => string): string {
  if (text === '' || text.endsWith('\n')) return edit(text);
  const edited = edit(`${text}\n`);
  // A blank last line can be part of a YAML block scalar.
  return edited.endsWith('\n\n') ? edited : edited.replace(/\r?\n$/, '');
}

/**
 * Lets `edit` write plain line feeds and count on a final one, whatever the file uses.
 * CRLF and LF are swapped and swapped back, so in a mixed file each old line keeps its own.
 */
export function withLineFeeds(text: string, edit: (text: string) => string): string {
  if (!text.includes('\r')) return withFinalLineFeed(text, edit);
  const feeds = occurrences(text, '\n');
  if (feeds === 0)
    return withFinalLineFeed(text.replaceAll('\r', '\n'), edit).replaceAll('\n', '\r');
  if (occurrences(text, '\r\n') * 2 <= feeds) return withFinalLineFeed(text, edit);
  return swapLineEnds(withFinalLineFeed(swapLineEnds(text), edit));
}
