import {
  type Edit,
  type EditNode,
  freshNode,
  type Place,
  withChildren,
} from '../edit/edit-node.js';
import { childOf } from '../edit/find-node.js';
import { isBanner, isHint, speaksOfFile } from '../formats/comments/prose.js';

const MARKER = /^(?:#|\/\/)/;

function isHeld(place: Place | undefined, node: EditNode): boolean {
  return (
    node.slot === place ||
    node.from === place ||
    (!node.intact && node.children().some((child) => isHeld(place, child)))
  );
}

/** Whether a new key at the top would part a comment from the first key, or stand under one as if it were that key. */
function isTopTaken(text: string, hasFirstLeft: boolean): boolean {
  const lines = text
    .slice(0, 20_000)
    .split(/\r\n?|\n/)
    .map((line) => line.trim());
  const first = lines.findIndex((line) => !MARKER.test(line) && !/^(?:---|%.*|\{)?$/.test(line));
  const opening = lines.slice(0, Math.max(0, first));
  const start = opening.findLastIndex((line) => !MARKER.test(line) || isHint(line)) + 1;
  const run = opening.slice(start).map((line) => line.replace(MARKER, '').trim());
  if (run.length === 0) return false;
  if (hasFirstLeft && run.some(isBanner)) return true;
  const above = opening.slice(0, start).filter((line) => line !== '' && line !== '---');
  // A comment that opens a file and touches its first key may be that key's or the file's.
  if (above.length === 0) return lines[first]?.[0] !== '[';
  return isHint(opening[start - 1] as string) && speaksOfFile(run.join('\n'));
}

/**
 * Sets the version key, or removes it for version 0. A new one goes to the top, after any hints and `$schema`,
 * or else to the end, set apart. `original` is the file's data before any step, whose version key keeps its
 * place and comments.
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
  const first = original.children()[0]?.slot;
  if (version > 0) {
    if (current) children.splice(root.children().indexOf(current), 0, node);
    else if (model || !isTopTaken(text, !children.some(({ slot }) => slot === first)))
      children.splice(Number(children[0]?.key === '$schema'), 0, node);
    else children.push({ ...node, note: { above: [null] } });
  }
  return { ...edit, root: withChildren(root, children) };
}
