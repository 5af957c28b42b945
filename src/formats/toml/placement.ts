import { isMapping } from '../../base/data.js';
import type { EditNode } from '../../edit/edit-node.js';
import type { Lineage } from '../splice/lineage.js';
import { firstPastOf } from '../splice/members.js';
import type { Remarks } from '../splice/remarks.js';
import type { SourceText } from '../splice/source.js';
import type { Section, TomlEntry, TomlNode } from './syntax.js';

interface EditedText {
  source: SourceText;
  lineage: Lineage<TomlNode>;
  remarks: Remarks;
}

/** Whether a table lies in another, with no array of tables between them. */
export function liesIn(node: TomlNode | undefined, home: TomlNode | undefined): boolean {
  for (let at = node?.holder?.parent; at && home; at = at.holder?.parent) {
    if (at === home) return true;
    if (at.form === 'tables') return false;
  }
  return false;
}

/** Where a new table goes among the old sections: beside the one that its first key has left. */
export function indexOfNew(
  lineage: Lineage<TomlNode>,
  node: EditNode,
  home: TomlNode | undefined,
): number | undefined {
  const statement = (firstPastOf(node, lineage) as TomlEntry | undefined)?.statement;
  if (!statement) return undefined;
  const { table, index, statements } = statement.section;
  if (table === home) return index + 0.5;
  if (!liesIn(table, home)) return undefined;
  return lineage.staysIn(statements[0] as TomlEntry) ? index + 0.5 : index - 0.25;
}

/** The first table below `node` that has taken a statement from its section. */
export function heirOf(known: EditedText, node: EditNode, section: Section): EditNode | undefined {
  for (const child of node.children()) {
    if (child.intact || !isMapping(child.value)) continue;
    const tookOne = (key: EditNode): boolean =>
      known.lineage.slotOf(key)?.statement?.section === section;
    const heir = child.children().some(tookOne) ? child : heirOf(known, child, section);
    if (heir) return heir;
  }
  return undefined;
}

/** Whether a section has lost its statements, and has no comment for its header to stand over. */
export function isSpent({ remarks, lineage }: EditedText, { table, statements }: Section): boolean {
  const isReshaped = (entry: TomlEntry): boolean =>
    (entry.statement !== undefined || entry.value.form === 'dotted') && lineage.staysIn(entry);
  if (!table.holder || statements.length === 0 || table.entries.some(isReshaped)) return false;
  const { above, after } = remarks.frameOf(table.holder);
  return (above + after).trim() === '' && remarks.free.among(table).flat().length === 0;
}

/** A statement or section to write. */
export interface Ordered {
  /** The index of the old one that it is. */
  seat: number | undefined;
  /** The old index that it is written at or next to; not known yet for one that is new here. */
  at: number | undefined;
}

/**
 * Joins the lines of a table's keys. A key that has no place yet goes after all that the keys before it
 * take up, or else before the first that has one. If none has, the table's own place will decide.
 */
export function joinKeyLines<T extends Ordered>(groups: readonly T[][]): T[] {
  const all = groups.flat();
  let first: number | undefined;
  for (const { at } of all)
    if (at !== undefined && !(first !== undefined && first < at)) first = at;
  let last = first;
  for (const item of all) {
    item.at ??= last;
    if (item.at !== undefined) last = Math.max(last ?? 0, item.at);
  }
  return all;
}

/** `joinKeyLines`, for keys that must be written in the order given: they trade the places that they had. */
export function joinKeyLinesInOrder<T extends Ordered>(groups: readonly T[][]): T[] {
  const all = groups.flatMap((group) => inOrder(joinKeyLines([group])));
  const seated = all.filter(({ at }) => at !== undefined);
  const indexes = inOrder(seated).map(({ at }) => at);
  for (const [i, item] of seated.entries()) item.at = indexes[i];
  return joinKeyLines([all]);
}

/** The order to write in. */
export function inOrder<T extends Ordered>(items: readonly T[]): T[] {
  return items.toSorted((a, b) => (a.at ?? 0) - (b.at ?? 0));
}
