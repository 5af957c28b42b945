import { isContainer } from '../../base/data.js';
import type { Span, Splice } from '../../base/text.js';
import type { EditNode } from '../../edit/edit-node.js';
import type { YamlContext } from './block-value.js';
import { isBlock, type YamlEntry, type YamlNode } from './syntax.js';

/** The children of a node by the index of their old entry, if each entry has exactly one. */
function bySeat(
  { lineage }: YamlContext,
  node: EditNode,
  container: YamlNode,
): EditNode[] | undefined {
  const children = node.children();
  if (children.length !== container.entries.length) return undefined;
  const seated: EditNode[] = new Array(children.length);
  for (const [index, child] of children.entries()) {
    const slot = lineage.slotOf(child);
    if (child.absorbed || slot?.parent !== container || lineage.valueOf(child) !== slot.value)
      return undefined;
    if ((container.kind === 'list' || node.isOrdered) && slot.index !== index) return undefined;
    seated[slot.index] = child;
  }
  return seated;
}

function collect(
  context: YamlContext,
  node: EditNode,
  container: YamlNode,
  into: Splice[],
): boolean {
  const { flow, lineage, source } = context;
  const spliced = (child: EditNode, index: number): boolean => {
    const entry = container.entries[index] as YamlEntry;
    const { value, keyNode, start, keyEnd } = entry;
    if (keyNode && entry.key !== child.key) {
      const text = flow.spellKey(child, entry, false);
      if (keyNode.content !== start || keyEnd === start || text.length > 1000) return false;
      into.push({ start, end: keyEnd, text });
    }
    if (child.intact) return true;
    if (value.tag !== undefined) return false;
    if (isBlock(value))
      return lineage.containerOf(child) === value && collect(context, child, value, into);
    const staysOnLine =
      value.kind === 'scalar' &&
      value.style !== 'block' &&
      value.style !== 'none' &&
      source.oneLine(value);
    if (!staysOnLine || isContainer(child.value) || String(child.value).includes('\n'))
      return false;
    into.push({
      start: value.start,
      end: value.end,
      text: flow.spellScalar(child, { indent: '', alone: true, near: entry }, false),
    });
    return true;
  };
  return bySeat(context, node, container)?.every(spliced) ?? false;
}

/**
 * The text from `start` to `end`, if all that has changed in the block value there is names of keys and scalars
 * on one line. No line comes, goes or moves then, so there is no need to work out whose each comment is.
 */
export function editInPlace(
  context: YamlContext,
  node: EditNode,
  value: YamlNode,
  { start, end }: Span,
): string | undefined {
  const splices: Splice[] = [];
  if (context.anchors.linksIn(value).length > 0 || !collect(context, node, value, splices))
    return undefined;
  const { text } = context.source;
  const pieces = splices.map(
    (splice, i) => text.slice(splices[i - 1]?.end ?? start, splice.start) + splice.text,
  );
  return pieces.join('') + text.slice(splices.at(-1)?.end ?? start, end);
}
