import { isContainer, isMapping } from '../../base/data.js';
import type { EditNode } from '../../edit/edit-node.js';
import { doubleQuoted, spellNumber, UNPRINTABLE, unwritable } from '../spelling.js';
import { commonest, flowStyleOf, sampleOf } from '../splice/flow-shape.js';
import { type FlowContext, FlowWriter } from '../splice/flow-writer.js';
import type { Lineage } from '../splice/lineage.js';
import type { Member } from '../splice/members.js';
import type { Remarks } from '../splice/remarks.js';
import type { SourceText } from '../splice/source.js';
import { askNeighbours } from '../syntax.js';
import type { TomlNode } from './syntax.js';

function spellString(text: string, opener: string): string {
  const lines = text.split('\n');
  const printable = !lines.some((line) => UNPRINTABLE.test(line.replaceAll('\t', '')));
  if (opener === "'" && printable && lines.length === 1 && !text.includes("'")) return `'${text}'`;
  const start = lines.length > 1 ? '\n' : '';
  if (opener === "'''" && printable && !/'''|'$/.test(text)) return `'''${start}${text}'''`;
  if (opener.length < 3 || !printable) return doubleQuoted(text);
  return `"""${start}${text.replace(/\\|"(?="|$)/g, '\\$&')}"""`;
}

/** Writes what TOML puts after an equals sign, and the names of keys. */
export class TomlFlowWriter extends FlowWriter<TomlNode> {
  private readonly quote: string;

  constructor(source: SourceText, lineage: Lineage<TomlNode>, remarks: Remarks, root: TomlNode) {
    const sample = sampleOf(root);
    const signs = sample.flatMap(({ holder, start }) =>
      holder?.statement ? [source.text.slice(holder.keyEnd, start)] : [],
    );
    const colon = commonest(signs) === '=' ? '=' : ' = ';
    super(
      source,
      lineage,
      remarks,
      flowStyleOf(source, sample, { colon, mapPad: ' ', trailingComma: true }),
    );
    this.quote =
      commonest(sample.map((value) => this.openerOf(value).charAt(0)).filter(Boolean)) ?? '"';
  }

  /** What stands between a key and its value in this file. */
  get equals(): string {
    return this.style.colon;
  }

  private openerOf(value: { kind: string; start: number } | undefined): string {
    if (value?.kind !== 'scalar') return '';
    return (
      /^(?:"""|'''|"|')?/.exec(this.source.text.slice(value.start, value.start + 3))?.[0] ?? ''
    );
  }

  key(node: EditNode): string {
    const key = String(node.key);
    const model = this.lineage.keyModelOf(node);
    const old = model?.parent.kind === 'map' ? this.source.slice(model.name) : '';
    if (old && model?.key === key) return old;
    const chosen = /^(["'])[\w-]+\1$/.exec(old)?.[1];
    return !chosen && /^[\w-]+$/.test(key)
      ? key
      : spellString(key, chosen ?? (old[0] === "'" ? "'" : '"'));
  }

  protected scalar(node: EditNode, { near, alone }: FlowContext): string {
    const model = this.lineage.modelOf(node);
    const old = model?.kind === 'scalar' ? this.source.slice(model) : '';
    const { value } = node;
    if (node.intact && old) return old;
    if (node.spelling) return node.spelling;
    if (value === null)
      throw unwritable(
        this.lineage.edit,
        node,
        'TOML has no null. Remove the key, or give it a value',
      );
    if (value instanceof Date) {
      const text = value.toISOString().replace('.000', '');
      return /^[\d-]{10} /.test(old) ? text.replace('T', ' ') : text;
    }
    if (typeof value === 'string') {
      if (/\p{Cs}/u.test(value))
        throw unwritable(this.lineage.edit, node, 'TOML cannot hold half of a surrogate pair');
      const opener =
        this.openerOf(model) ||
        askNeighbours(near, (each) => this.openerOf(each).charAt(0)) ||
        this.quote;
      return spellString(value, alone && !old && value.includes('\n') ? opener.repeat(3) : opener);
    }
    if (typeof value === 'number' && !Number.isFinite(value))
      return Number.isNaN(value) ? 'nan' : value > 0 ? 'inf' : '-inf';
    return typeof value === 'boolean' ? String(value) : spellNumber(value as number | bigint, old);
  }

  protected prefersLines({ value, key }: EditNode, { alone }: FlowContext): boolean {
    if (!alone || !Array.isArray(value)) return false;
    return value.some(isContainer)
      ? value.length > 1
      : String(key).length + value.join('", "').length > 72;
  }

  /** Only TOML 1.1 lets an inline table span lines, so one does only where its author made it. */
  protected override mayBreak(node: EditNode, container: TomlNode | undefined): boolean {
    if (Array.isArray(node.value)) return true;
    return (
      container?.form === 'inline' &&
      !this.source.oneLine({
        start: container.start,
        end: container.entries[0]?.start ?? container.end,
      })
    );
  }

  protected override shift(text: string, from: string, to: string): string {
    return /"""|'''/.test(text) ? text : super.shift(text, from, to);
  }

  /** The keys of a dotted table stand between the commas of the inline table around it. */
  private flatten(node: EditNode, container: TomlNode, prefix: string): Member[] {
    return node.children().flatMap((child) => {
      const text = prefix + this.key(child);
      const isDotted =
        isMapping(child.value) &&
        child.children().length > 0 &&
        this.lineage.containerOf(child)?.form === 'dotted';
      if (isDotted) return this.flatten(child, container, `${text}.`);
      const slot = this.lineage.slotOf(child);
      const index = container.entries.findIndex(
        (entry) => slot && entry.start <= slot.start && slot.start < entry.keyEnd,
      );
      const seat = index < 0 ? undefined : index;
      const old = slot && this.source.text.slice(slot.start, slot.keyEnd);
      return [{ node: child, seat, text: old?.replace(/\s*\.\s*/g, '.') === text ? old : text }];
    });
  }

  protected override members(node: EditNode, container: TomlNode | undefined): Iterable<Member> {
    if (
      container?.form !== 'inline' ||
      container.entries.every(({ segments }) => segments?.length === 1)
    )
      return super.members(node, container);
    const members = this.flatten(node, container, '');
    if (node.isOrdered) return members.map((member) => ({ ...member, seat: undefined }));
    let [last, taken] = [0, new Set<number>()];
    const places = new Map(
      members.map((member) => {
        if (member.seat !== undefined && taken.has(member.seat)) member.seat = undefined;
        taken.add(member.seat ?? -1);
        last = Math.max(last, member.seat ?? 0);
        return [member, member.seat ?? (member.text?.includes('.') ? last : Infinity)];
      }),
    );
    return members.sort((a, b) => (places.get(a) as number) - (places.get(b) as number) || 0);
  }
}
