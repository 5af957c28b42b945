import type { Path } from '../base/key-path.js';
import type { Span } from '../base/text.js';
import type { Document } from '../layers/document.js';
import type { Added } from './additions.js';
import { isTable } from './template-keys.js';

/** What follows a key that starts its line, up to the end of its value, and that line's indentation. */
function afterKey(
  { outline, lines, text, format }: Document,
  path: Path,
): (Span & { indent: string }) | undefined {
  const site = outline?.find(path);
  if (!site || site.shared) return undefined;
  const { key, value } = site;
  const indent = lines.indent(key.start);
  if (lines.start(key.start) + indent.length !== key.start || value.start < key.end)
    return undefined;
  // In YAML a key's comment stands before a block value and after any other, so it goes with the value.
  const last = value.end - 1;
  const lineEnd = lines.start(last) + (lines.line(lines.indexAt(last)) ?? text).length;
  return { start: key.end, end: format.name === 'yaml' ? lineEnd : value.end, indent };
}

/** A rendered file's text with its added values spelled as in the shipped file. */
export function spelledAsShipped(
  file: Document,
  shipped: Document,
  added: readonly Added[],
): string {
  if (file.format !== shipped.format) return file.text;
  const lineEnd = /\r?\n/.exec(file.text)?.[0] ?? '\n';
  const swaps = added.flatMap(({ path, shippedAt, value }) => {
    const [own, model] = [afterKey(file, path), shippedAt && afterKey(shipped, shippedAt)];
    if (!own || !model || (file.format.name === 'toml' && isTable(value))) return [];
    const lines = shipped.text.slice(model.start, model.end).split(/\r?\n/);
    const moved = lines.map((line, i) =>
      i > 0 && line ? own.indent + line.slice(model.indent.length) : line,
    );
    return { ...own, text: moved.join(lineEnd) };
  });
  return swaps
    .sort((a, b) => b.start - a.start)
    .reduce(
      (whole, swap) => whole.slice(0, swap.start) + swap.text + whole.slice(swap.end),
      file.text,
    );
}
