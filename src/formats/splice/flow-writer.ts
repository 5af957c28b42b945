import { isContainer } from '../../base/data.js';
import type { EditNode } from '../../edit/edit-node.js';
import type { Entry, Syntax } from '../syntax.js';
import { type FlowItem, joinFlow } from './flow-join.js';
import { jointBefore, jointsOf } from './flow-layout.js';
import {
  type FlowShape,
  type FlowStyle,
  freshShape,
  indentIn,
  keptShape,
  moveMargin,
} from './flow-shape.js';
import { interiorOf } from './frames.js';
import type { Lineage } from './lineage.js';
import { firstNeighbour, type Member, membersOf, opensPart } from './members.js';
import { attachToOpening, type Remarks } from './remarks.js';
import { reindentRest, type SourceText } from './source.js';

/** Where a value is being written. */
export interface FlowContext {
  /** The indentation of its line. */
  indent: string;
  /** It has that line to itself. */
  alone: boolean;
  /** An old entry beside it, whose manner new text follows. */
  near?: Entry | undefined;
}

/** An entry's text and indentation, and the comment lines from inside it that have to go above it. */
type Core = [text: string, indent: string, lifted: string];

/** Writes values in brackets: all of JSON, YAML's flow style, and TOML's arrays and inline tables. */
export abstract class FlowWriter<V extends Syntax = Syntax> {
  /** Comments from inside a container that must stay on one line, for the line that it is on. */
  private lifted = '';

  constructor(
    protected readonly source: SourceText,
    protected readonly lineage: Lineage<V>,
    protected readonly remarks: Remarks,
    protected readonly style: FlowStyle,
  ) {}

  protected abstract key(node: EditNode, near: Entry | undefined): string;

  protected abstract scalar(node: EditNode, destination: FlowContext): string;

  /** Whether a container that has no layout yet gets a line for each entry. */
  protected abstract prefersLines(node: EditNode, destination: FlowContext): boolean;

  protected members(node: EditNode, container: V | undefined): Iterable<Member> {
    return membersOf(node, container, this.lineage);
  }

  /** Whether a container may take up several lines. */
  protected mayBreak(_node: EditNode, _container: V | undefined): boolean {
    return true;
  }

  /** The comment lines that the last value had no room for. */
  takeLifted(indent: string): string {
    const lines = this.lifted.replace(/^\s*(.+)/gm, (_, comment: string) => indent + comment);
    this.lifted = '';
    return lines.trim() && `${lines.trimEnd()}\n`;
  }

  /** Moves old text of several lines to another indentation. */
  protected shift(text: string, from: string, to: string): string {
    return reindentRest(text, from, to);
  }

  /** Whether the comment after a container's opening bracket stays with the container. */
  keepsOpening(node: EditNode): boolean {
    const container = this.lineage.containerOf(node);
    return container?.flow === true && container.holder === this.lineage.slotOf(node);
  }

  /** A value's text and its key's comment, which goes after the opening bracket unless its author put it at the end. */
  withComment(
    node: EditNode,
    text: string,
    after: string,
    keepsOpening = this.keepsOpening(node),
  ): [text: string, after: string] {
    const container = this.lineage.containerOf(node);
    const stays =
      !isContainer(node.value) || (keepsOpening && container && !this.source.oneLine(container));
    return stays ? [text, after] : attachToOpening(text, after);
  }

  /** The old text of an unchanged value, if it can stand at `indent` as it is. */
  protected verbatim(node: EditNode, indent: string): string | undefined {
    const own = node.intact ? this.lineage.valueOf(node) : undefined;
    if (!own || (own.kind !== 'scalar' && !own.flow)) return undefined;
    if (own.flow && !this.keepsOpening(node) && interiorOf(this.source, own).opening)
      return undefined;
    const text = this.source.slice(own);
    return text.includes('\n') ? this.shift(text, this.remarks.indentOf(own.holder), indent) : text;
  }

  value(node: EditNode, destination: FlowContext): string {
    return (
      this.verbatim(node, destination.indent) ??
      (isContainer(node.value) ? this.container(node, destination) : this.scalar(node, destination))
    );
  }

  /** A key with what stands between it and its value. */
  protected opener({ node, text }: Member & { node: EditNode }, destination: FlowContext): string {
    const slot = this.lineage.slotOf(node);
    const model = slot?.parent.flow && slot.parent.kind === 'map' ? slot : undefined;
    const between = (entry: Entry): string =>
      this.source.text.slice(entry.keyEnd, entry.value.start);
    const followed =
      destination.near?.parent.flow && destination.near.parent.kind === 'map'
        ? between(destination.near)
        : '';
    const colon =
      model && model.value.end > model.value.start
        ? between(model)
        : /^ ?[:=] ?$/.exec(followed)?.[0];
    return (text ?? this.key(node, destination.near)) + (colon ?? this.style.colon);
  }

  private core(member: Member, destination: FlowContext, keyed: boolean): string {
    const { node } = member;
    if (!node) return member.text as string;
    return (
      (keyed ? this.opener({ ...member, node }, destination) : '') + this.value(node, destination)
    );
  }

  /** Whether a member is an old entry of its container, with no comment coming or going. */
  private isAsBefore({ node, entry, seat }: Member): boolean {
    if (!node || seat === undefined) return entry !== undefined;
    const slot = this.lineage.slotOf(node);
    // A key from inside another may have taken that one's seat.
    if (!slot || !this.lineage.staysIn(slot) || node.absorbed || node.note) return false;
    const { value } = slot;
    if (this.lineage.valueOf(node) !== value) return false;
    return !value.flow || this.lineage.keeps(value);
  }

  /** Whether an item has come from brackets in which each had a line to itself. */
  private hadOwnLine(item: EditNode): boolean {
    const entry = typeof item.key === 'number' ? this.lineage.slotOf(item) : undefined;
    if (!entry || this.lineage.staysIn(entry) || !entry.parent.flow || entry.parent.kind !== 'list')
      return false;
    return [entry.index, entry.index + 1].every(
      (at) => jointBefore(this.source, entry.parent, at).breaks,
    );
  }

  private shapeOf(node: EditNode, destination: FlowContext, container: V | undefined): FlowShape {
    const { source, remarks } = this;
    const bracketed = container?.flow ? container : undefined;
    const free =
      container && !bracketed && this.mayBreak(node, container)
        ? remarks.free.among(container)
        : [];
    const brings = (child: EditNode): boolean => remarks.arrivesWith(child, container);
    const needsLines =
      this.mayBreak(node, container) &&
      (free.flat().length > 0 ||
        node.children().some((child) => brings(child) || this.hadOwnLine(child)));
    const joints = bracketed && jointsOf(source, bracketed);
    const from = remarks.indentOf(container?.holder);
    const isBare =
      !bracketed ||
      (bracketed.entries.length === 0 &&
        source.commentsIn(bracketed.start, bracketed.end).length === 0);
    const fresh = freshShape(
      node,
      this.style,
      destination.indent,
      needsLines || (isBare && this.prefersLines(node, destination)),
    );
    if (!joints || isBare || (needsLines && joints.every((joint) => !joint.breaks))) {
      const gaps = [...(container?.entries ?? []), undefined].map((_, i) =>
        remarks.free.asLines(free[i] ?? [], fresh.inner),
      );
      return { ...fresh, gaps, opening: joints?.[0]?.afterComma.trimEnd() ?? '' };
    }
    return keptShape(fresh, joints, this.style, from);
  }

  private item(
    member: Member,
    previous: EditNode | undefined,
    [text, indent, lifted]: Core,
  ): FlowItem {
    const { node, seat } = member;
    const entry = node ? this.lineage.slotOf(node) : member.entry;
    const keepsOpening = node !== undefined && this.keepsOpening(node);
    let { above, after } = node
      ? this.remarks.of(node, indent, keepsOpening)
      : entry
        ? this.remarks.ofEntry(entry, indent)
        : { above: '', after: '' };
    if (node && entry)
      above = this.remarks.free.asLines(this.remarks.free.leftoversOf(entry.value), indent) + above;
    const bracketed = entry?.parent.flow ? entry : undefined;
    const lead = bracketed ? jointBefore(this.source, bracketed.parent, bracketed.index).lead : '';
    let beforeComma = bracketed
      ? jointBefore(this.source, bracketed.parent, bracketed.index + 1).beforeComma
      : '';
    if (after.startsWith(beforeComma)) after = after.slice(beforeComma.length);
    else beforeComma = '';
    const [core, afterComma] = node ? this.withComment(node, text, after) : [text, after];
    return {
      seat,
      above: above + lifted,
      lead,
      core,
      beforeComma,
      afterComma,
      isAsBefore: core === text && !lifted && this.isAsBefore(member),
      around: node && this.remarks.free.around(node, previous, indent),
      opensPart: opensPart(node, previous),
    };
  }

  /** A mapping or list in brackets, from the opening one on. */
  container(node: EditNode, destination: FlowContext): string {
    const { remarks } = this;
    const container = this.lineage.containerOf(node);
    const shape = this.shapeOf(node, destination, container);
    const keyed = !Array.isArray(node.value);
    let near: Entry | undefined =
      firstNeighbour(node, this.lineage) ??
      (destination.near?.value.flow ? destination.near.value.entries[0] : undefined) ??
      destination.near;
    let lineIndent = destination.indent;
    const members: Member[] = [];
    const cores: Core[] = [];
    for (const member of this.members(node, container)) {
      const seat =
        shape.seats[member.seat ?? -1] ?? (members.length === 0 ? shape.first : shape.usual);
      if (seat.breaks) lineIndent = indentIn(seat.margin);
      const old = container?.entries[member.seat ?? -1];
      // An entry in the middle of a line may follow the closing bracket of a value that has other lines.
      if (old && !seat.breaks && shape.seats.length > 0)
        lineIndent = moveMargin(
          remarks.indentOf(old),
          remarks.indentOf(container?.holder),
          destination.indent,
        );
      near = old ?? near;
      const indent = seat.breaks ? lineIndent : shape.inner;
      cores.push([
        this.core(member, { indent: lineIndent, alone: seat.breaks, near }, keyed),
        indent,
        this.takeLifted(indent),
      ]);
      members.push(member);
    }
    const keepsOpening = this.keepsOpening(node) || !container?.holder;
    const written = new Set(members.map((member) => member.entry));
    const gaps = shape.gaps.map((gap, i) => {
      const entry = container?.entries[i];
      return written.has(entry)
        ? gap
        : gap + remarks.free.asLines(remarks.free.leftBy(entry), shape.inner);
    });
    const items = members.map((member, i) =>
      this.item(member, members[i - 1]?.node, cores[i] as Core),
    );
    const staysPut =
      container?.flow &&
      items.length === container.entries.length &&
      items.every((item, i) => item.isAsBefore && item.seat === i);
    if (!this.mayBreak(node, container) && !staysPut) {
      this.lifted =
        gaps.join('') +
        items
          .map(
            ({ around, above, afterComma }) =>
              `${around?.before ?? ''}${above}${afterComma}\n${around?.below ?? ''}`,
          )
          .join('');
      return this.join(
        { ...shape, gaps: gaps.map(() => ''), joints: [] },
        items.map((item) => ({ ...item, above: '', afterComma: '', around: undefined })),
      );
    }
    if (keepsOpening) return this.join({ ...shape, gaps }, items);
    return this.join(
      { ...shape, gaps, opening: '', joints: [undefined, ...shape.joints.slice(1)] },
      items,
    );
  }

  protected join(shape: FlowShape, items: FlowItem[]): string {
    return joinFlow(shape, items);
  }
}
