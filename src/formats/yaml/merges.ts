import { isMapping, type Mapping } from '../../base/data.js';
import { equivalent } from '../../base/equivalence.js';
import type { EditNode } from '../../edit/edit-node.js';
import type { Lineage } from '../splice/lineage.js';
import { type Member, membersOf } from '../splice/members.js';
import type { Anchors } from './anchors.js';
import type { YamlEntry, YamlNode } from './syntax.js';
import { dataOf, mergedBy, mergesOf } from './values.js';

/** Puts each key that holds an anchor ahead of the keys that use it. */
function anchorsFirst(members: Member[], anchors: Anchors): Member[] {
  const links = new Map(
    members.map((member) => [
      member,
      member.node
        ? anchors.linksOf(member.node)
        : anchors.linksIn((member.entry as YamlEntry).value),
    ]),
  );
  const holders = new Map<YamlNode | undefined, Member>();
  for (const [member, own] of links)
    for (const link of own) if (!link.target) holders.set(link, member);
  const [ordered, seen] = [[] as Member[], new Set<Member>()];
  const add = (member: Member | undefined): void => {
    if (!member || seen.has(member)) return;
    seen.add(member);
    for (const link of links.get(member) ?? []) add(holders.get(link.target));
    ordered.push(member);
  };
  members.forEach(add);
  return ordered;
}

function withMerges(members: Member[], merges: readonly YamlEntry[]): Member[] {
  for (const entry of merges) {
    const later = members.findIndex(({ seat = -1 }) => seat > entry.index);
    const earlier = members.findLastIndex(({ seat = Infinity }) => seat < entry.index);
    members.splice(later < 0 ? earlier + 1 : later, 0, { seat: entry.index, entry });
  }
  return members;
}

/** Lists the keys to write into YAML mappings, leaving out those that a merge supplies. */
export class MergePlanner {
  constructor(
    private readonly lineage: Lineage<YamlNode>,
    private readonly anchors: Anchors,
  ) {}

  /** A merge entry without the sources that would bring back a key that is gone, and what is left of it. */
  private revise(entry: YamlEntry, value: Mapping): { member: Member; sources: Mapping[] } {
    const fits = (source: unknown): source is Mapping =>
      isMapping(source) && Object.keys(source).every((key) => Object.hasOwn(value, key));
    const all = mergedBy(entry);
    const member = { seat: entry.index, entry };
    if (entry.value.target?.kind === 'list' || all.some((source) => !source.target)) {
      const sources = all.map(dataOf);
      return {
        member,
        sources: sources.every(fits) && this.anchors.admit(entry.value) ? sources : [],
      };
    }
    const names = all
      .map((alias) => alias.target?.anchor)
      .filter((name) => fits(this.anchors.get(name)));
    const sources = names.map((name) => this.anchors.get(name) as Mapping);
    if (names.length === all.length) return { member, sources };
    const aliases = names.map((name) => `*${name}`).join(', ');
    return {
      member: { ...member, text: `<<: ${names.length > 1 ? `[${aliases}]` : aliases}` },
      sources,
    };
  }

  /** Lazy, because what a merge supplies depends on the anchors written before it. */
  *members(
    node: EditNode,
    container: YamlNode | undefined,
    base: string | undefined,
  ): Iterable<Member> {
    const { anchors, lineage } = this;
    const all = membersOf(node, container, lineage);
    if (!anchors.inUse && !(container && mergesOf(container).length > 0)) return yield* all;
    if (!isMapping(node.value)) return yield* all;
    const merges = container ? mergesOf(container) : [];
    const sources: Mapping[] = [];
    if (base !== undefined) {
      sources.push(anchors.get(base) as Mapping);
      yield { text: `<<: *${base}` };
    }
    const mayInherit = (member: Member): boolean =>
      (merges.length > 0 || base !== undefined) && !lineage.slotOf(member.node as EditNode);
    for (const member of anchorsFirst(
      withMerges(
        all.filter((each) => !mayInherit(each)),
        merges,
      ),
      anchors,
    )) {
      const merge = member.entry && this.revise(member.entry as YamlEntry, node.value);
      sources.push(...(merge?.sources ?? []));
      if (!merge || merge.sources.length > 0) yield merge?.member ?? member;
    }
    for (const member of all.filter(mayInherit)) {
      const { key, value } = member.node as EditNode;
      const supplier = sources.find((source) => Object.hasOwn(source, key));
      if (!supplier || !equivalent(supplier[key], value)) yield { node: member.node };
    }
  }
}
