import { isContainer } from '../../base/data.js';
import type { EditNode } from '../../edit/edit-node.js';
import { interiorOf } from '../splice/frames.js';
import type { Lineage } from '../splice/lineage.js';
import type { Remarks } from '../splice/remarks.js';
import { reindent, reindentRest, type SourceText } from '../splice/source.js';
import type { Anchors } from './anchors.js';
import { endMark, endMarkOf } from './block-scalars.js';
import type { YamlFlowWriter } from './flow.js';
import type { Frames } from './frames.js';
import { spellBlock } from './scalars.js';
import type { YamlStyle } from './style.js';
import { isBlock, type YamlEntry, type YamlNode } from './syntax.js';

/** All that the writers of one YAML edit share. */
export interface YamlContext {
  source: SourceText;
  lineage: Lineage<YamlNode>;
  remarks: Remarks;
  frames: Frames;
  anchors: Anchors;
  style: YamlStyle;
  flow: YamlFlowWriter;
}

/** Where a value of a block entry is being written. */
export interface BlockDestination {
  /** The column of its key or dash. */
  column: number;
  isItem: boolean;
  near: YamlEntry | undefined;
}

/** A value as it is split around the comment on its key's line. */
export interface SplitValue {
  head: string;
  /** Whole lines. */
  body: string;
}

function bringsComments(context: YamlContext, node: EditNode): boolean {
  const container = context.lineage.containerOf(node);
  if (node.intact)
    return (
      container !== undefined &&
      context.source.commentsIn(container.start, container.end).length > 0
    );
  return node
    .children()
    .some(
      (child) => context.remarks.arrivesWith(child, container) || bringsComments(context, child),
    );
}

/** Whether a mapping or list outside brackets is laid out by indentation. */
export function staysBlock(
  context: YamlContext,
  node: EditNode,
  near: YamlEntry | undefined,
): boolean {
  if (node.children().length === 0) return false;
  const model = context.flow.modelOf(node);
  const isList = Array.isArray(node.value);
  if (model?.kind === (isList ? 'list' : 'map') && model.entries.length > 0) {
    return (
      !model.flow ||
      (!node.intact && context.source.oneLine(model) && bringsComments(context, node))
    );
  }
  const beside = near?.value;
  const followsFlow =
    beside?.flow &&
    beside.entries.length > 0 &&
    beside.kind === (isList ? 'list' : 'map') &&
    context.source.oneLine(beside);
  return (
    !followsFlow ||
    node.children().some((child) => isContainer(child.value)) ||
    bringsComments(context, node)
  );
}

/** Whether a key's own block has lost all its entries. What was commented out in it goes under the brackets. */
export function isEmptiedBlock({ lineage }: YamlContext, node: EditNode): boolean {
  const own = lineage.containerOf(node);
  return (
    own !== undefined &&
    isBlock(own) &&
    own.holder === lineage.slotOf(node) &&
    node.children().length === 0
  );
}

/** The column of the entries of a block mapping or list. */
export function columnOf(
  { source, style, flow }: YamlContext,
  node: EditNode,
  { column, isItem, near }: BlockDestination,
): number {
  const isList = Array.isArray(node.value);
  for (const model of [flow.modelOf(node), near?.value]) {
    if (!model?.holder || !isBlock(model) || isList !== (model.kind === 'list')) continue;
    if (isItem === (model.holder.parent.kind === 'list'))
      return column + source.column(model.content) - source.column(model.holder.start);
  }
  return column + (isItem ? 2 : isList ? style.listIndent : style.mapIndent);
}

function blockScalar(context: YamlContext, node: EditNode, column: number): SplitValue | undefined {
  const { source, flow, style } = context;
  const model = flow.modelOf(node);
  const old = model?.style === 'block' && model.holder ? model : undefined;
  const from = old?.holder ? source.column(old.holder.start) : 0;
  const oldBody = old
    ? source.text.slice(source.lines.next(old.headEnd), source.lines.next(old.end))
    : '';
  if (old && node.intact) {
    const body = reindent(oldBody, ' '.repeat(from), ' '.repeat(column));
    return {
      head: source.text.slice(old.content, old.headEnd),
      body: body + endMarkOf(source, old, column - from),
    };
  }
  const { value } = node;
  if (
    typeof value !== 'string' ||
    (!old && (!value.includes('\n') || model?.style === 'double' || node.intact))
  )
    return undefined;
  const depth = (/^ +(?=\S)/m.exec(oldBody)?.[0].length ?? from + style.mapIndent) - from;
  const parts = spellBlock(
    value,
    source.text[old?.content ?? -1] === '>',
    ' '.repeat(column + depth),
  );
  return parts && { ...parts, body: parts.body + endMark(column + depth, false) };
}

/** A scalar or flow collection that stands after a key or dash, with no anchor or tag. */
export function inlineParts(
  context: YamlContext,
  node: EditNode,
  destination: BlockDestination,
  base: string | undefined,
): SplitValue {
  const { flow, lineage, source, remarks, anchors } = context;
  const onLine = { indent: ' '.repeat(destination.column), alone: true, near: destination.near };
  if (!isContainer(node.value))
    return (
      blockScalar(context, node, destination.column) ?? {
        head: flow.spellScalar(node, onLine, false),
        body: '',
      }
    );
  if (isEmptiedBlock(context, node))
    return { head: Array.isArray(node.value) ? '[]' : '{}', body: '' };
  const own = node.intact ? lineage.containerOf(node) : undefined;
  const movable = own?.flow && (source.oneLine(own) || own.holder?.parent.flow === false);
  if (
    movable &&
    (flow.keepsOpening(node) || !interiorOf(source, own).opening) &&
    anchors.admit({ start: own.content, end: own.end })
  ) {
    return {
      head: reindentRest(
        source.text.slice(own.content, own.end),
        remarks.indentOf(own.holder),
        onLine.indent,
      ),
      body: '',
    };
  }
  const head = flow.collection(node, onLine, base);
  if (!own?.flow && lineage.containerOf(node)?.holder?.parent.flow === false)
    return { head, body: '' };
  // Lines that stood at the top level, or deep in other brackets, must now be deeper than this key.
  const shallow = new RegExp(
    `\\n(?! {${destination.column + 1}}| {${destination.column}}[\\]}]| *\\r?\\n) *`,
    'g',
  );
  return { head: head.replace(shallow, `\n${onLine.indent}${context.style.flow.unit}`), body: '' };
}
