import { withChildren } from '../edit/amend.js';
import { type Edit, type EditNode, freshNode, type Place } from '../edit/edit-node.js';
import { childOf } from '../edit/find-node.js';

function isHeld(place: Place | undefined, node: EditNode): boolean {
  return (
    node.slot === place ||
    node.from === place ||
    (!node.intact && node.children().some((child) => isHeld(place, child)))
  );
}

/** A comment that opens a file and touches its first key may be that key's or the file's. Nothing may part them. */
function opensWithComment(text: string): boolean {
  return /^\s*(?:#[^\r\n]*(?:\r\n?|\n))+[ \t]*(?!---)[^\s#]/.test(
    text.slice(0, 20_000).replace(/^\s*---[ \t]*\r?\n/, ''),
  );
}

/**
 * Sets the version key, or removes it for version 0. A new one goes to the top, after `$schema`.
 * `original` is the file's data before any step, whose version key keeps its place and comments.
 */
export function stamp(
  edit: Edit,
  original: EditNode,
  key: string,
  version: number,
  text: string,
): Edit {
  const { root } = edit;
  const current = childOf(root, key);
  if (current?.value === version && version > 0) return edit;
  const children = root.children().filter((child) => child !== current);
  const old = childOf(original, key);
  const model = current ?? (old && !isHeld(old.slot, root) ? old : undefined);
  const node = { ...freshNode(key, version), slot: model?.slot, from: model?.from };
  const top = opensWithComment(text) ? children.length : Number(children[0]?.key === '$schema');
  if (version > 0) children.splice(current ? root.children().indexOf(current) : top, 0, node);
  return { ...edit, root: withChildren(root, children) };
}
