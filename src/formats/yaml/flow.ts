import { isContainer } from '../../base/data.js';
import type { EditNode } from '../../edit/edit-node.js';
import type { FlowItem } from '../splice/flow-join.js';
import type { FlowShape } from '../splice/flow-shape.js';
import { type FlowContext, FlowWriter } from '../splice/flow-writer.js';
import type { Lineage } from '../splice/lineage.js';
import type { Member } from '../splice/members.js';
import type { Remarks } from '../splice/remarks.js';
import type { SourceText } from '../splice/source.js';
import { askNeighbours, type Entry } from '../syntax.js';
import type { AnchorPlan, Anchors } from './anchors.js';
import { MergePlanner } from './merges.js';
import { standardTag } from './plain.js';
import { type Quoting, spellDate, spellLiteral, spellString } from './scalars.js';
import { chosenQuoting, quotesOf, type YamlStyle } from './style.js';
import type { YamlEntry, YamlNode } from './syntax.js';

function fitsTag(value: unknown, tag: string, model: YamlNode): boolean {
  if (isContainer(value)) return model.kind === (Array.isArray(value) ? 'list' : 'map');
  if (model.kind !== 'scalar') return false;
  const standard = standardTag(tag);
  if (standard === 'int') return typeof value === 'bigint' || Number.isSafeInteger(value);
  if (standard === 'float' || standard === 'bool')
    return typeof value === (standard === 'bool' ? 'boolean' : 'number');
  return typeof value === 'string' && (standard === undefined || standard === 'str');
}

/** Writes what YAML puts on a key's line: keys, anchors, tags, scalars and flow collections. */
export class YamlFlowWriter extends FlowWriter<YamlNode> {
  readonly merges: MergePlanner;
  private readonly bases = new Map<EditNode, string | undefined>();

  constructor(
    source: SourceText,
    lineage: Lineage<YamlNode>,
    remarks: Remarks,
    private readonly anchors: Anchors,
    private readonly manner: YamlStyle,
  ) {
    super(source, lineage, remarks, manner.flow);
    this.merges = new MergePlanner(lineage, anchors);
  }

  /** The value whose spelling a node follows; for an alias, what it stood for. */
  modelOf(node: EditNode): YamlNode | undefined {
    const model = this.lineage.modelOf(node);
    return model?.target ?? model;
  }

  /** Whether the old text of a scalar holds in brackets, or outside them. */
  private holds(scalar: YamlNode, inFlow: boolean): boolean {
    if (scalar.style === 'block') return false;
    if (scalar.style === 'none') return !inFlow;
    return (
      !inFlow ||
      scalar.style !== 'plain' ||
      !/[,[\]{}]/.test(this.source.text.slice(scalar.content, scalar.end))
    );
  }

  spellKey(node: EditNode, near: Entry | undefined, inFlow: boolean): string {
    const model = this.lineage.keyModelOf(node) as YamlEntry | undefined;
    const old = model?.keyNode;
    const key = String(node.key);
    if (
      old &&
      model.key === key &&
      this.source.oneLine(old) &&
      (old.target || (old.style !== 'none' && this.holds(old, inFlow)))
    ) {
      const isOwn = this.lineage.slotOf(node) === model;
      if (isOwn && this.anchors.admit(old)) return this.source.slice(old) + (old.target ? ' ' : '');
      if (!old.target) return this.source.text.slice(old.content, old.end);
    }
    const quoting =
      chosenQuoting(old) ??
      chosenQuoting((near as YamlEntry | undefined)?.keyNode) ??
      this.manner.keys;
    // A key is always text, so a port or status code among its like needs no quotes.
    const amongNumbers = [model, near as YamlEntry].some(
      (each) => each?.keyNode?.style === 'plain' && /^\d+$/.test(String(each.key)),
    );
    // YAML 1.1 lists these as booleans, but as keys they are coordinates and counts to everyone.
    if (quoting === 'plain' && /^[yn]$/i.test(key)) return key;
    if (amongNumbers && /^(?:0|[1-9]\d{0,14})$/.test(key)) return key;
    return spellString(
      key,
      quoting,
      old?.style === 'single' ? 'single' : this.manner.quotes,
      inFlow,
    );
  }

  protected key(node: EditNode, near: Entry | undefined): string {
    return this.spellKey(node, near, true);
  }

  /** A scalar with no anchor or tag, and never as a block scalar. */
  spellScalar(node: EditNode, { indent, near }: FlowContext, inFlow: boolean): string {
    const model = this.modelOf(node);
    const scalar = model?.kind === 'scalar' ? model : undefined;
    const old = scalar ? this.source.text.slice(scalar.content, scalar.end) : '';
    if (scalar && node.intact && this.holds(scalar, inFlow)) {
      if (!old.includes('\n')) return old;
      if (!inFlow && scalar.holder && !scalar.holder.parent.flow)
        return this.shift(old, this.remarks.indentOf(scalar.holder), indent);
    }
    if (node.spelling) return node.spelling;
    const { value } = node;
    const date = spellDate(value, old);
    if (date || typeof value !== 'string') return date ?? spellLiteral(value, old);
    const quotes = askNeighbours<YamlNode, Quoting>(near, quotesOf);
    const quoting =
      quotesOf(scalar) ??
      chosenQuoting(scalar) ??
      askNeighbours<YamlNode, Quoting>(near, chosenQuoting) ??
      // Items are alike, so even quotes that the others could not do without are followed.
      (near?.parent.kind === 'list' ? quotes : undefined) ??
      this.manner.strings;
    return spellString(value, quoting, quotes ?? this.manner.quotes, inFlow);
  }

  protected scalar(node: EditNode, destination: FlowContext): string {
    return this.spellScalar(node, destination, true);
  }

  /** A value's anchor and tag. */
  properties(node: EditNode, { anchor }: AnchorPlan): string {
    const model = this.modelOf(node);
    const outright = node.from !== undefined && this.lineage.edit.untagged.has(node.from);
    const tag =
      model?.tag && !outright && (node.intact || fitsTag(node.value, model.tag, model))
        ? model.tag
        : undefined;
    const properties = [anchor === undefined ? undefined : `&${anchor}`, tag].filter(Boolean);
    return (
      model && this.source.text[model.start] === '!' ? properties.reverse() : properties
    ).join(' ');
  }

  /** A flow collection, with `base` merged into it if that is given. */
  collection(node: EditNode, destination: FlowContext, base: string | undefined): string {
    this.bases.set(node, base);
    return this.container(node, destination);
  }

  override value(node: EditNode, destination: FlowContext): string {
    const own = this.lineage.valueOf(node);
    const inPlace =
      own?.holder?.parent.flow &&
      own.holder === this.lineage.slotOf(node) &&
      (own.end > own.start || typeof node.key === 'string');
    const staysItem = !own?.pair || typeof node.key === 'number';
    if (own && node.intact && inPlace && staysItem && this.anchors.admit(own)) {
      return this.shift(
        this.source.slice(own),
        this.remarks.indentOf(own.holder),
        destination.indent,
      );
    }
    const plan = this.anchors.plan(node);
    if (plan.alias !== undefined) return `*${plan.alias}`;
    const properties = this.properties(node, plan);
    const text = isContainer(node.value)
      ? this.collection(node, destination, plan.base)
      : this.scalar(node, destination);
    this.anchors.define(plan.anchor, node.value);
    return properties ? `${properties} ${text}` : text;
  }

  protected override opener(member: Member & { node: EditNode }, destination: FlowContext): string {
    const { node } = member;
    const found = this.lineage.slotOf(node) as YamlEntry | undefined;
    const slot = found?.keyNode && found.parent.flow ? found : undefined;
    const old = (start: number): string =>
      this.shift(
        this.source.text.slice(start, slot?.value.start),
        this.remarks.indentOf(slot),
        destination.indent,
      );
    if (slot?.key === node.key && node.intact && this.lineage.valueOf(node) === slot.value) {
      if (
        !slot.value.target &&
        slot.keyNode?.style !== 'none' &&
        this.anchors.admit({ start: slot.start, end: slot.markEnd })
      )
        return old(slot.start);
    }
    const key = this.key(node, destination.near);
    const between = slot && slot.markEnd > slot.keyEnd ? old(slot.keyEnd) : ':';
    // Only after a quoted key may a value touch the colon.
    const mayTouch = /["']$/.test(key) && slot !== undefined && slot.value.end > slot.value.start;
    return key + between + (mayTouch || /\s$/.test(between) ? '' : ' ');
  }

  protected override *members(node: EditNode, container: YamlNode | undefined): Iterable<Member> {
    for (const member of this.merges.members(node, container, this.bases.get(node))) {
      yield member.entry && !member.text
        ? { ...member, text: this.mergeText(member.entry as YamlEntry) }
        : member;
    }
  }

  private mergeText(entry: YamlEntry): string {
    const { value } = entry;
    if (value.flow || value.target)
      return `<<: ${this.source.slice(value).replace(/\s*(?:#.*)?\n\s*/g, ' ')}`;
    const sources = value.entries.map((item) => this.source.slice(item.value));
    return `<<: [${sources.join(', ')}]`;
  }

  protected prefersLines(): boolean {
    return false;
  }

  /** YAML wants each line of a flow collection indented deeper than its key, the closing bracket too. */
  protected override join(shape: FlowShape, items: FlowItem[]): string {
    const closer =
      shape.seats.length === 0 && shape.closer.breaks
        ? { breaks: true, margin: shape.inner }
        : shape.closer;
    const spaced = items.map((item) =>
      item.afterComma.startsWith('#') ? { ...item, afterComma: ` ${item.afterComma}` } : item,
    );
    return super.join({ ...shape, closer, outer: shape.inner }, spaced);
  }
}
