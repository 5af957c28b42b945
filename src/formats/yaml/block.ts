import { isContainer } from '../../base/data.js';
import type { EditNode } from '../../edit/edit-node.js';
import { looksDisabled } from '../comments/disabled.js';
import { type EntryText, joinLines, trimBlankEnd } from '../splice/arrange.js';
import { firstNeighbour, type Member, opensPart } from '../splice/members.js';
import { reindent, reindentRest } from '../splice/source.js';
import { endMarkOf } from './block-scalars.js';
import {
  type BlockDestination,
  columnOf,
  inlineParts,
  isEmptiedBlock,
  type SplitValue,
  staysBlock,
  type YamlContext,
} from './block-value.js';
import { editInPlace } from './in-place.js';
import { isBlock, type YamlEntry, type YamlNode } from './syntax.js';

/** The lines between the old entries of a container, with what those that are gone leave behind. */
function gapsOf(
  context: YamlContext,
  container: YamlNode | undefined,
  column: number,
  members: readonly Member[],
): string[] {
  if (!container) return [''];
  const { source, frames, remarks, lineage } = context;
  const { entries, holder } = container;
  const indent = ' '.repeat(column);
  const written = new Set(members.map((member) => member.entry));
  const left = (entry: YamlEntry | undefined): string =>
    written.has(entry) && entry
      ? ''
      : remarks.free.asLines(remarks.free.leftBy(entry, entry?.merge), indent);
  if (!isBlock(container))
    return remarks.free
      .among(container)
      .map((free, i) => remarks.free.asLines(free, indent) + left(entries[i]));
  const inside = holder && frames.of(holder as YamlEntry).inside;
  const from = ' '.repeat(source.column(container.content));
  return [...entries, undefined].map((entry, i) => {
    const [previous, frame] = [entries[i - 1], entry].map((each) => each && frames.of(each));
    const [start, end] = [previous?.end ?? inside?.start, frame?.start ?? inside?.end];
    const gap = start === undefined || end === undefined ? '' : source.text.slice(start, end);
    const isGone =
      entry &&
      frame &&
      !entry.merge &&
      !lineage.carries(entry) &&
      !lineage.isUnsure(entry) &&
      !(isBlock(entry.value) ? lineage.isOpened(entry.value) : lineage.feeds(entry.value));
    // The comments below a key are not surely its own, so they outlive it. They take its column, or the key above would seem to hold them.
    const tail = isGone ? source.commentsIn(frame.tail, frame.end) : [];
    return reindent(gap, from, indent) + left(entry) + remarks.free.asLines(tail, indent);
  });
}

/** Writes mappings and lists that are laid out by indentation. */
export class BlockWriter {
  constructor(private readonly context: YamlContext) {}

  /** The old lines of an entry at another column, perhaps under another key. */
  private verbatim(entry: YamlEntry, column: number, key?: string, edited?: string): string {
    const { source, frames } = this.context;
    const { above, indent, tail, end } = frames.of(entry);
    const own =
      (key ?? source.text.slice(entry.start, entry.keyEnd)) +
      (edited ?? source.text.slice(entry.keyEnd, tail));
    const to = ' '.repeat(column);
    const mark = endMarkOf(source, entry.value, column - indent.length);
    return (
      reindent(above + indent + own, indent, to) +
      mark +
      reindent(source.text.slice(tail, end), indent, to)
    );
  }

  /** The lines of a mapping or list. `after` is its item's comment: for the line with the item's old value or else the first, and given back if that has one. */
  container(
    node: EditNode,
    column: number,
    options: { base?: string | undefined; after?: string; near?: YamlEntry | undefined } = {},
  ): { text: string; after: string } {
    const { lineage, flow, remarks } = this.context;
    const container = lineage.containerOf(node);
    const isItem = Array.isArray(node.value);
    let { after = '' } = options;
    let near = firstNeighbour(node, lineage) ?? options.near;
    const slot = lineage.slotOf(node);
    const heir = after
      ? (node.children().find((child) => lineage.valueOf(child)?.holder === slot) ??
        (slot?.value.kind === 'scalar' ? node.children()[0] : undefined))
      : undefined;
    const members: Member[] = [];
    const pieces: EntryText[] = [];
    for (const member of flow.merges.members(node, container, options.base)) {
      near = container?.entries[member.seat ?? -1] ?? near;
      const takes =
        heir !== undefined && member.node === heir && !remarks.of(heir, '').after.trim();
      const previous = members.at(-1)?.node;
      const text = member.node
        ? this.entry(member.node, { column, isItem, near }, takes ? after : '')
        : this.merge(member, column);
      if (takes) after = '';
      members.push(member);
      const around = member.node && remarks.free.around(member.node, previous, ' '.repeat(column));
      pieces.push({ seat: member.seat, text, around, opensPart: opensPart(member.node, previous) });
    }
    return { text: joinLines(gapsOf(this.context, container, column, members), pieces), after };
  }

  private merge({ entry, text }: Member, column: number): string {
    const { remarks, source } = this.context;
    const indent = ' '.repeat(column);
    if (!entry) return `${indent}${text}\n`;
    if (!text && !entry.parent.flow) return this.verbatim(entry as YamlEntry, column);
    const { above, after } = remarks.ofEntry(entry, indent);
    return `${above}${indent}${text ?? `<<: ${source.slice(entry.value)}`}${after}\n`;
  }

  /** The key and its colon, or the dash. */
  private opener(
    node: EditNode,
    slot: YamlEntry | undefined,
    destination: BlockDestination,
  ): string {
    if (destination.isItem) return '-';
    const { source, flow, frames, anchors } = this.context;
    const isExplicit =
      slot?.keyNode && slot.keyNode.start > slot.start && slot.markEnd > slot.keyEnd;
    const rest = (start: number): string =>
      reindentRest(
        source.text.slice(start, slot?.markEnd),
        frames.of(slot as YamlEntry).indent,
        ' '.repeat(destination.column),
      );
    if (
      isExplicit &&
      slot.key === node.key &&
      anchors.admit({ start: slot.start, end: slot.keyEnd })
    )
      return rest(slot.start);
    const key = flow.spellKey(node, destination.near, false);
    if (isExplicit) return `? ${key}${rest(slot.keyEnd)}`;
    // YAML finds the colon after a key only within 1,024 characters.
    if (key.length > 1000) return `? ${key}\n${' '.repeat(destination.column)}:`;
    const colon = slot ? source.text.slice(slot.keyEnd, slot.markEnd) : '';
    return key + (/^[ \t]*:$/.test(colon) && !key.endsWith(' ') ? colon : ':');
  }

  /** The old lines of an entry, if they can serve with at most some names and scalars replaced. */
  private kept(node: EditNode, slot: YamlEntry, destination: BlockDestination): string | undefined {
    const { lineage, anchors, flow, frames } = this.context;
    const { value } = slot;
    const sameKey = destination.isItem || slot.key === node.key;
    const isSimple = slot.keyNode?.start === slot.start && slot.keyEnd > slot.start;
    if (lineage.valueOf(node) !== value || !(sameKey || isSimple)) return undefined;
    const isEditable =
      !node.intact && isBlock(value) && value.tag === undefined && lineage.containerOf(node);
    const edited = isEditable
      ? editInPlace(this.context, node, value, { start: slot.keyEnd, end: frames.of(slot).tail })
      : undefined;
    if (!node.intact && edited === undefined) return undefined;
    if (!anchors.admit({ start: sameKey ? slot.start : slot.markEnd, end: value.end }))
      return undefined;
    return this.verbatim(
      slot,
      destination.column,
      sameKey ? undefined : flow.spellKey(node, destination.near, false),
      edited,
    );
  }

  private entry(node: EditNode, destination: BlockDestination, handedDown: string): string {
    const { lineage, anchors, flow, source } = this.context;
    const found = lineage.slotOf(node) as YamlEntry | undefined;
    const slot =
      found && !found.parent.flow && destination.isItem === !found.keyNode ? found : undefined;
    const kept =
      slot && !handedDown && !node.absorbed ? this.kept(node, slot, destination) : undefined;
    if (kept !== undefined) return kept;
    const opener = this.opener(node, slot, destination);
    const plan = anchors.plan(node);
    const properties = plan.alias === undefined ? flow.properties(node, plan) : '';
    const between = slot ? source.text.slice(slot.markEnd, slot.value.start) : '';
    const lines =
      plan.alias === undefined &&
      isContainer(node.value) &&
      staysBlock(this.context, node, destination.near)
        ? this.nested(node, destination, { opener, properties, between, handedDown }, plan.base)
        : this.inline(
            node,
            destination,
            { opener, properties, between, handedDown },
            plan.alias === undefined
              ? inlineParts(this.context, node, destination, plan.base)
              : { head: `*${plan.alias}`, body: '' },
          );
    anchors.define(plan.anchor, node.value);
    return lines + this.leftUnder(node, found, destination.column);
  }

  /** The comments that stay under a key whose value has been replaced. */
  private leftUnder(node: EditNode, slot: YamlEntry | undefined, column: number): string {
    if (!slot) return '';
    const { source, remarks, frames, style } = this.context;
    const indent = ' '.repeat(column);
    const { free } = remarks;
    const isContainer = slot.value.kind === 'map' || slot.value.kind === 'list';
    const left = isEmptiedBlock(this.context, node)
      ? free.leftIn(slot.value)
      : isContainer
        ? free.leftoversOf(slot.value)
        : [];
    const leftovers = trimBlankEnd(free.asLines(left, indent + ' '.repeat(style.mapIndent)));
    if (slot.parent.flow || isBlock(slot.value)) return leftovers;
    const frame = frames.of(slot);
    return leftovers + reindent(source.text.slice(frame.tail, frame.end), frame.indent, indent);
  }

  /** The old text of an anchor or tag that stands below its key's line, if it is still right. */
  private lateProperties(node: EditNode, line: LineParts, indent: string): string | undefined {
    const { lineage, source, remarks } = this.context;
    const [slot, old] = [lineage.slotOf(node) as YamlEntry | undefined, lineage.containerOf(node)];
    if (!old || slot?.value !== old || !isBlock(old) || old.start === old.content) return undefined;
    const text = source.text.slice(slot.markEnd, old.headEnd);
    const isSame = text.replace(/\s#.*/g, '').trim().split(/\s+/).join(' ') === line.properties;
    return isSame && text.includes('\n')
      ? reindentRest(text, remarks.indentOf(slot), indent)
      : undefined;
  }

  /** An entry whose value is a block mapping or list. */
  private nested(
    node: EditNode,
    destination: BlockDestination,
    line: LineParts,
    base: string | undefined,
  ): string {
    const { remarks, frames, lineage } = this.context;
    const indent = ' '.repeat(destination.column);
    const column = columnOf(this.context, node, destination);
    const late = this.lateProperties(node, line, indent);
    const { above, after: own } = remarks.of(node, indent, late !== undefined);
    const after = own.trim() ? own : line.handedDown || own;
    const old = lineage.containerOf(node);
    const stoodApart =
      old && isBlock(old) && old.holder?.parent.kind === 'list' && !frames.isCompact(old);
    const compact =
      destination.isItem && !line.properties && !stoodApart && column > destination.column + 1;
    const near =
      destination.near?.value.kind === (Array.isArray(node.value) ? 'list' : 'map')
        ? destination.near.value.entries[0]
        : undefined;
    const body = this.container(node, column, {
      base,
      near,
      after: compact && after.trim() ? after : '',
    });
    const lead = this.context.source.commentsIn(...this.leadOf(node));
    const top = remarks.free.asLines(lead, indent).replace(/\n$/, '') + above;
    const head = top + indent + line.opener;
    // Under an old dash a comment is plainly its key's. Above a new one it is as near to the key as before.
    const isNewDash = old?.holder?.parent.kind !== 'list';
    const opening = (isNewDash && /^(?:[ \t]*(?:#.*)?\r?\n)*/.exec(body.text)?.[0]) || '';
    const rest = body.text.slice(opening.length);
    if (
      compact &&
      // Above the dash, a disabled key would be one of the list.
      !opening.split('\n').some((each) => looksDisabled(each.trim())) &&
      (isNewDash || !body.after) &&
      /[^\s#]/.test(rest[column] ?? '') &&
      rest.startsWith(' '.repeat(column))
    ) {
      const lifted =
        (body.after && `${indent}${body.after.trim()}\n`) +
        reindent(opening, ' '.repeat(column), indent);
      return top + lifted + indent + line.opener + rest.slice(destination.column + 1);
    }
    const gap = /^[ \t]+$/.test(line.between) ? line.between : ' ';
    return `${head}${late ?? (line.properties && gap + line.properties)}${compact ? body.after : after}\n${body.text}`;
  }

  /** The lines between a key and a scalar or flow value below it. */
  private leadOf(node: EditNode): [number, number] {
    const slot = this.context.lineage.slotOf(node) as YamlEntry | undefined;
    if (!slot || slot.parent.flow || slot.value.kind === 'map' || slot.value.kind === 'list')
      return [0, 0];
    return [this.context.source.lineEnd(slot.markEnd), slot.value.content];
  }

  /** An entry whose value starts on its key's line, or just below it. */
  private inline(
    node: EditNode,
    destination: BlockDestination,
    line: LineParts,
    { head, body }: SplitValue,
  ): string {
    const { remarks, lineage, flow, source } = this.context;
    const indent = ' '.repeat(destination.column);
    const slot = lineage.slotOf(node) as YamlEntry | undefined;
    const value = [line.properties, head].filter(Boolean).join(' ');
    const staysBelow =
      slot &&
      value !== '' &&
      !isBlock(slot.value) &&
      line.between.includes('\n') &&
      lineage.valueOf(node) === slot.value;
    const keepsOpening =
      flow.keepsOpening(node) &&
      source.oneLine({ start: slot?.markEnd ?? 0, end: slot?.value.content ?? 0 });
    const remark = remarks.of(node, indent, staysBelow || keepsOpening);
    const comment = remark.after.trim() ? remark.after : line.handedDown || remark.after;
    const [text, after] = flow.withComment(node, value, comment, keepsOpening);
    const lead = staysBelow
      ? ''
      : remarks.free.asLines(source.commentsIn(...this.leadOf(node)), indent).replace(/\n$/, '');
    const gap = staysBelow
      ? reindentRest(line.between, remarks.indentOf(slot), indent)
      : /^[ \t]+$/.test(line.between) && !(slot && isBlock(slot.value))
        ? line.between
        : ' ';
    // Lines that continue a comment would become part of a block scalar.
    const [first, ...more] = body ? after.split('\n') : [after];
    const above = lead + remark.above + more.map((each) => `${indent}${each.trim()}\n`).join('');
    return `${above}${indent}${line.opener}${text && gap + text}${first?.replace(/^#/, ' #')}\n${body}`;
  }
}

/** What a key's line has besides its value. */
interface LineParts {
  opener: string;
  properties: string;
  /** The old text between the colon or dash and the value. */
  between: string;
  /** The comment of a list item that this is the first key of. */
  handedDown: string;
}
