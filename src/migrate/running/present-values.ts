import { getOwn, groupBy, isContainer, isMapping } from '../../base/data.js';
import { equal } from '../../base/equality.js';
import type { Path } from '../../base/key-path.js';
import { type Edit, type EditNode, freshNode } from '../../edit/edit-node.js';
import { Fingerprints } from '../../edit/fingerprint.js';
import { TreeEditor } from '../../edit/tree-editor.js';
import type { Indirect, Reader, Resolved } from './reader.js';

/** Where the value of a tag has ended up. */
export interface Home {
  path: Path;
  owner: Indirect;
}

/** An edit with other values, which have no past, at some paths. */
export function withValues(edit: Edit, values: readonly { path: Path; value: unknown }[]): Edit {
  const editor = new TreeEditor(edit.root);
  for (const { path, value } of values)
    editor.update(path, ({ key, slot }) => ({ ...freshNode(key, value), slot }));
  return { ...edit, root: editor.finish() };
}

/**
 * Compares a step's result on the file as it is typed with its result on some present values. `paths` are where
 * the two differ even once references are resolved. `homes` show where each tag's value went, which its text
 * alone cannot: `!vault admin` and `admin` look alike to a step.
 */
export function compareResults(
  typed: Edit,
  resolved: Edit,
  values: readonly Resolved[],
  reader: Reader,
): { paths: Path[]; homes: Home[] } {
  const [paths, homes]: [Path[], Home[]] = [[], []];
  const prints = new Fingerprints();
  const byText = groupBy(values, ({ node }) => prints.of(node.value));
  const byPlace = new Map(values.map((each) => [each.node.from, each]));
  const ownerOf = ({ from, value }: EditNode, other: unknown): Resolved | undefined => {
    const fits = (each: Resolved): boolean =>
      equal(each.node.value, value) && equal(each.value, other);
    const traced = byPlace.get(from);
    return traced && fits(traced) ? traced : byText.get(prints.of(value))?.find(fits);
  };
  // The other text may still have a reference, one that has no value.
  const expandsTo = (text: string, other: unknown): boolean =>
    other !== undefined &&
    !isContainer(other) &&
    [String(other), reader.expand(String(other))].includes(reader.expand(text));
  const visit = (node: EditNode, other: unknown, path: Path): void => {
    const { value } = node;
    if (equal(value, other)) return;
    const owner = ownerOf(node, other);
    if (owner?.tag !== undefined) homes.push({ path, owner });
    if (owner || (typeof value === 'string' && expandsTo(value, other))) return;
    const isAlike = Array.isArray(value)
      ? Array.isArray(other) && other.length === value.length
      : isMapping(value) && isMapping(other);
    if (!isAlike) {
      paths.push(path);
      return;
    }
    for (const child of node.children())
      visit(child, getOwn(other, child.key), [...path, child.key]);
    for (const key of Object.keys(other as object))
      if (getOwn(value, key) === undefined) paths.push([...path, key]);
  };
  visit(typed.root, resolved.root.value, []);
  return { paths, homes };
}
