import { groupBy, isMapping } from '../../base/data.js';
import { indexOfKey } from '../../base/key-path.js';
import type { EditNode } from '../../edit/edit-node.js';
import type { Entry, Syntax } from '../syntax.js';
import type { Lineage } from './lineage.js';

/** One key or item to write into a container. */
export interface Member {
  /** The index of the old entry whose place it takes. */
  seat?: number | undefined;
  node?: EditNode | undefined;
  /** An old entry that is no part of the data, such as a YAML merge. */
  entry?: Entry | undefined;
  /** The finished text of such an entry. With a `node`, the finished text of its key. */
  text?: string | undefined;
}

function seatAbove(entry: Entry | undefined, container: Syntax): number | undefined {
  let at = entry;
  while (at && at.parent !== container) at = at.parent.holder;
  return at?.index;
}

function pastOf(node: EditNode, lineage: Lineage): Entry | undefined {
  return lineage.slotOf(node) ?? lineage.valueOf(node)?.holder ?? lineage.absorbedBy(node)[0];
}

/** The old entry that a key is, or that the first key of a new section is. */
export function firstPastOf(node: EditNode, lineage: Lineage): Entry | undefined {
  const own = pastOf(node, lineage);
  if (own || node.intact) return own;
  for (const child of node.children()) {
    const past = firstPastOf(child, lineage);
    if (past) return past;
  }
  return undefined;
}

/** The first place that the contents of a new key have left empty. */
function vacatedSeat(
  node: EditNode,
  container: Syntax,
  lineage: Lineage,
  taken: Set<unknown>,
): number | undefined {
  const own = seatAbove(pastOf(node, lineage), container);
  if (own !== undefined && !taken.has(own)) return own;
  if (node.intact) return undefined;
  let first: number | undefined;
  for (const child of node.children()) {
    const seat = vacatedSeat(child, container, lineage, taken);
    if (seat !== undefined && !(first !== undefined && first < seat)) first = seat;
  }
  return first;
}

/** Keys that come from one other mapping, under their old names, trade places so as to keep their order. */
function inOldOrder(
  children: readonly EditNode[],
  container: Syntax | undefined,
  lineage: Lineage,
): EditNode[] {
  const originOf = (child: EditNode): Syntax | undefined => {
    const slot = lineage.slotOf(child);
    return slot?.key === child.key && slot.parent !== container ? slot.parent : undefined;
  };
  const indexOf = (child: EditNode): number => lineage.slotOf(child)?.index ?? 0;
  const groups = groupBy(children.filter(originOf), originOf);
  for (const group of groups.values()) group.sort((a, b) => indexOf(b) - indexOf(a));
  return children.map((child) => groups.get(originOf(child))?.pop() ?? child);
}

/**
 * The children of a node in the order to write them. A list has its own order, and so has a mapping that
 * says so. In any other, old keys keep theirs, and a new key goes to the end or after the key it follows in the data.
 */
export function membersOf(
  node: EditNode,
  container: Syntax | undefined,
  lineage: Lineage,
): Member[] {
  const isOrdered = Array.isArray(node.value) || node.isOrdered;
  const children = isOrdered ? node.children() : inOldOrder(node.children(), container, lineage);
  const members = children.map((child): Member & { node: EditNode } => {
    const slot = lineage.slotOf(child);
    return { node: child, seat: slot && slot.parent === container ? slot.index : undefined };
  });
  if (!container || isOrdered) return members;
  const bySeat = (a: Member, b: Member): number => (a.seat as number) - (b.seat as number);
  const added = members.filter((member) => member.seat === undefined);
  if (added.length === 0) return members.sort(bySeat);

  // A plain function puts a renamed key last, and JavaScript puts a whole number first.
  const telling = ({ node }: { node: EditNode }): boolean => indexOfKey(node.key) === undefined;
  const lastOld = members.findLastIndex(
    (each) => each.seat !== undefined && each.node.slot?.key === each.node.key && telling(each),
  );
  const taken = new Set(members.map((member) => member.seat));
  // Keys that leave one section together stay together, where that section was.
  const leaders = new Map<number | undefined, Member>();
  const companions = new Map<Member, Member | undefined>();
  const stayers = new Map(members.map((member) => [member.seat, member]));
  for (const member of added) {
    member.seat = vacatedSeat(member.node, container, lineage, taken);
    taken.add(member.seat);
    if (member.seat !== undefined) leaders.set(member.seat, member);
    else {
      const { node } = member;
      const whole = node.beside && lineage.entryAt(node.beside);
      const origin = seatAbove(whole ?? firstPastOf(node, lineage), container);
      // A new section stands beside the one that its keys have left.
      const staysNear = origin !== undefined && (whole || (isMapping(node.value) && !node.slot));
      companions.set(member, leaders.get(origin) ?? (staysNear ? stayers.get(origin) : undefined));
    }
  }
  const seated = members.filter((member) => member.seat !== undefined);
  let previous: Member | 'start' = 'start';
  const follows = groupBy(members.entries(), ([index, member]) => {
    if (companions.get(member)) return companions.get(member);
    const isLast = index > lastOld && (previous !== 'start' || seated.length === 0);
    if (member.seat === undefined) return isLast || !telling(member) ? 'end' : previous;
    if (telling(member)) previous = member;
    return undefined;
  });
  const after = (key: Member | 'start' | 'end'): Member[] =>
    follows.get(key)?.map(([, member]) => member) ?? [];
  return [
    ...after('start'),
    ...seated.sort(bySeat).flatMap((member) => [member, ...after(member)]),
    ...after('end'),
  ];
}

/** Whether an item is the first of those that came from one other list. */
export function opensPart(node: EditNode | undefined, previous: EditNode | undefined): boolean {
  return typeof node?.slot?.key === 'number' && node.slot.parent !== previous?.slot?.parent;
}

/** The old entry whose manner a container's first new entry follows. */
export function firstNeighbour<V extends Syntax>(node: EditNode, lineage: Lineage<V>): V['holder'] {
  const own = lineage.containerOf(node)?.entries[0] as V['holder'];
  const arrived = own ? undefined : node.children().find((child) => child.from);
  return own ?? (arrived && lineage.modelOf(arrived)?.holder);
}
