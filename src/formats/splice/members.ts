import { groupBy } from '../../base/data.js';
import { indexOfKey } from '../../base/key-path.js';
import type { EditNode } from '../../edit/edit-node.js';
import type { Lineage } from './lineage.js';
import type { Entry, Syntax } from './syntax.js';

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

/** The first place that the contents of a new key have left empty. */
function vacatedSeat(
  node: EditNode,
  container: Syntax,
  lineage: Lineage,
  taken: Set<unknown>,
): number | undefined {
  const own = seatAbove(lineage.slotOf(node) ?? lineage.valueOf(node)?.holder, container);
  if (own !== undefined && !taken.has(own)) return own;
  if (node.intact) return undefined;
  let first: number | undefined;
  for (const child of node.children()) {
    const seat = vacatedSeat(child, container, lineage, taken);
    if (seat !== undefined && !(first !== undefined && first < seat)) first = seat;
  }
  return first;
}

/**
 * The children of a node in the order to write them. A list has its own order. In a mapping old keys
 * keep theirs, whatever the data's; a new key goes to the end, or after the key it follows in the data.
 */
export function membersOf(
  node: EditNode,
  container: Syntax | undefined,
  lineage: Lineage,
): Member[] {
  const members = node.children().map((child): Member & { node: EditNode } => {
    const slot = lineage.slotOf(child);
    return { node: child, seat: slot && slot.parent === container ? slot.index : undefined };
  });
  if (!container || Array.isArray(node.value)) return members;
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
  for (const member of added) {
    member.seat = vacatedSeat(member.node, container, lineage, taken);
    taken.add(member.seat);
    if (member.seat !== undefined) leaders.set(member.seat, member);
    else companions.set(member, leaders.get(seatAbove(lineage.slotOf(member.node), container)));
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
