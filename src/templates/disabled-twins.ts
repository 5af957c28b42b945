import { foldPath } from '../base/key-names.js';
import { type Path, parsePath } from '../base/key-path.js';
import type { EditNode } from '../edit/edit-node.js';
import { keysIn, type TextKey } from '../formats/comments/keys.js';
import { ownComments } from '../formats/comments/notes.js';
import type { Document } from '../layers/document.js';
import type { Insertion } from './additions.js';
import { isTable } from './template-keys.js';
// A key that `sync` adds may stand in the file as a comment already, under its description: its disabled twin.

/** The insertions without a comment for each key whose disabled twin has one. */
export function describedOnce(file: Document, insertions: readonly Insertion[]): Insertion[] {
  if (insertions.length === 0) return [];
  const described = new Set(
    [...ownComments(file)].flatMap(([path, { above }]) =>
      above.length > 0 ? foldPath(parsePath(path)) : [],
    ),
  );
  const bare = (node: EditNode, holder: Path): EditNode => {
    const path = [...holder, node.key];
    const children = node.children().map((child) => bare(child, path));
    return {
      ...node,
      note: described.has(foldPath(path)) ? undefined : node.note,
      children: () => children,
    };
  };
  return insertions.map((each) => ({ ...each, node: bare(each.node, each.holder) }));
}

/** A rendered file's text with each inserted key straight under its disabled twin. */
export function underTwins(file: Document, insertions: readonly Insertion[]): string {
  const [live, twins] = [new Map<string, TextKey>(), new Map<string, TextKey>()];
  for (const key of keysIn(file))
    if (key.comment?.isLikely !== false) (key.comment ? twins : live).set(foldPath(key.path), key);
  const lines = file.text.split(/(?<=\n)/);
  const slots = [...lines];
  for (const { holder, node } of insertions) {
    const name = foldPath([...holder, node.key]);
    const [key, twin] = [live.get(name), twins.get(name)];
    const hasHeader = file.format.name === 'toml' && isTable(node.value);
    if (!key || !twin || hasHeader || node.note?.above.length) continue;
    slots.fill('', key.line, key.last + 1);
    slots[twin.last] += lines.slice(key.line, key.last + 1).join('');
  }
  return slots.join('');
}
