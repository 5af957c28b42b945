import { groupBy } from '../../base/data.js';
import type { Span } from '../../base/text.js';
import type { EditNode } from '../../edit/edit-node.js';
import { commentLines } from '../comments/marker.js';
import type { Entry, Syntax } from '../syntax.js';
import { BLANK_LINE, type Surround } from './arrange.js';
import { type Framer, interiorOf } from './frames.js';
import type { Lineage } from './lineage.js';
import { reindentRest, type SourceText } from './source.js';

/** The free comments that come along with one entry. */
interface Escort {
  before: Span[];
  below: Span[];
}

/** How many entries apart two may have been for a blank line between them to come along. */
const MOST_APART = 50;

/** Looks after the comments that no key owns: they stay, or follow the entries that they stood among. */
export class FreeComments {
  private escorts: Map<Entry, Escort> | undefined;
  /** The containers that are gone, and whose free comments follow their entries. */
  private readonly followed = new Set<Syntax>();

  constructor(
    private readonly source: SourceText,
    private readonly lineage: Lineage,
    private readonly framer: Framer,
    private readonly marker: string | undefined,
  ) {}

  /** Comments as whole lines. Blank lines between them stay, and one sets them apart from what follows. */
  asLines(comments: readonly Span[], indent: string): string {
    const { source } = this;
    const { text, lines } = source;
    /** The indentation that becomes `indent`. The lines of a disabled setting keep their depths under it. */
    let [base, isInSetting] = ['', false];
    const written = comments.map((comment, i) => {
      const previous = comments[i - 1];
      const between = previous ? text.slice(previous.end, comment.start) : '.';
      const { isLikely, column, margin } = source.read(comment);
      const own = lines.indent(comment.start);
      // A marker may stand left of the indentation, which is even whether or not a blank came with it.
      const pad = isLikely || isInSetting ? column - margin : 0;
      const depth = own + ' '.repeat(pad + (pad % 2));
      const goesOn = (isInSetting ? /^\s*$/ : /^\r?\n[ \t]*$/).test(between);
      const isShallower = !depth.startsWith(base) && (isLikely || !isInSetting);
      if (!goesOn || isShallower || !source.opensLine(previous?.start ?? 0))
        [base, isInSetting] = [isLikely ? depth : own, isLikely];
      const to = indent + own.slice(base.length);
      const words = source
        .slice(comment)
        .replace(/^(#|\/\/) +/, (opening, marker: string) =>
          own.length < base.length ? `${marker} ${depth.slice(base.length)}` : opening,
        );
      return `${BLANK_LINE.test(between) ? '\n' : ''}${to}${reindentRest(words, own, to).trimEnd()}\n`;
    });
    return written.length > 0 ? `${written.join('')}\n` : '';
  }

  /** The comments before each entry of a container, and after the last, that no entry owns. */
  among(container: Syntax): Span[][] {
    const { holder, entries } = container;
    const inside = holder ? this.framer.frameOf(holder).inside : container;
    if (inside.start === inside.end) return [...entries, undefined].map(() => []);
    // The top level starts with the comments of its first entry.
    const [first] = holder || container.flow ? [] : entries;
    let from = Math.min(inside.start, first ? this.framer.frameOf(first).start : Infinity);
    const gaps = entries.map((entry) => {
      const { start, end } = this.framer.frameOf(entry);
      // A table of TOML's may have entries in other sections.
      if (start < from || start >= inside.end) return [];
      const comments = this.source.commentsIn(from, start);
      from = end;
      return comments;
    });
    return [...gaps, this.source.commentsIn(from, inside.end)];
  }

  /** Whether a container's free comments have gone along with its entries. */
  haveLeft(container: Syntax): boolean {
    this.escortOf(undefined);
    return this.followed.has(container);
  }

  private escortOf(entry: Entry | undefined): Escort | undefined {
    if (!this.escorts) {
      this.escorts = new Map();
      const { lineage } = this;
      const loose = [...lineage.homes.keys()].filter(
        ({ parent }) => parent.holder && !lineage.keeps(parent),
      );
      for (const [container, entries] of groupBy(loose, ({ parent }) => parent))
        this.escort(container, entries, this.escorts);
    }
    return entry && this.escorts.get(entry);
  }

  /** A container that is gone lives on where most of its entries went. */
  private escort(container: Syntax, entries: Entry[], into: Map<Entry, Escort>): void {
    const homes = groupBy(entries, (entry) => this.lineage.homes.get(entry));
    const [[home, moved] = []] = [...homes].sort((a, b) => b[1].length - a[1].length);
    if (!home || !moved) return;
    const isMost = moved.length * 2 > container.entries.length;
    const isHeir = Array.isArray(home.value)
      ? container.kind === 'list' || moved.length * 2 >= container.entries.length
      : isMost && moved.length > 1;
    const gaps = isHeir ? this.among(container) : [];
    if (gaps.every((gap) => gap.length === 0)) return;
    this.followed.add(container);
    let next = 0;
    for (const [i, entry] of moved.sort((a, b) => a.index - b.index).entries()) {
      const before = gaps.slice(next, entry.index + 1).flat();
      next = entry.index + 1;
      into.set(entry, { before, below: i === moved.length - 1 ? gaps.slice(next).flat() : [] });
    }
  }

  /** Whether a node brings comments that stand on lines around it. */
  comeWith(node: EditNode): boolean {
    const { before = '', below = '' } = this.around(node, undefined, '') ?? {};
    return (before + below).trim() !== '';
  }

  /** Whether a blank line stood between two entries of one container, or else above a section. */
  private stoodApart(entry: Entry, other: Entry | undefined): boolean {
    const { parent, index, value } = entry;
    const isSection = value.kind !== 'scalar' && !this.source.oneLine(value);
    const to = parent === other?.parent ? other.index : isSection ? Math.max(0, index - 1) : index;
    if (Math.abs(index - to) > MOST_APART) return false;
    const stretch = parent.entries.slice(Math.min(index, to), Math.max(index, to) + 1);
    const frames = stretch.map((each) => this.framer.frameOf(each)).filter(({ end }) => end > 0);
    const gapAfter = ({ end }: Span, i: number): string =>
      this.source.text.slice(end - 1, frames[i + 1]?.start ?? 0);
    return frames.some((frame, i) => BLANK_LINE.test(gapAfter(frame, i)));
  }

  /** The blank lines and free comments that a node brings from its old container. `previous` is written before it. */
  around(node: EditNode, previous: EditNode | undefined, indent: string): Surround | undefined {
    const { lineage, source, marker } = this;
    const entry = lineage.slotOf(node);
    const isNewHere = entry !== undefined && !lineage.staysIn(entry);
    if (!isNewHere && !node.absorbed && !node.note?.below && !node.note?.inside) return undefined;
    const { before = [], below = [] } = (isNewHere && this.escortOf(entry)) || {};
    const [first, last] = [before[0], before.at(-1)];
    const opensApart = (comment: Span | undefined): boolean =>
      comment !== undefined && source.isBlankAt(source.lines.start(comment.start) - 1);
    const isApart = first
      ? opensApart(first)
      : isNewHere && this.stoodApart(entry, previous && lineage.slotOf(previous));
    const above = this.asLines(before, indent);
    const joined = this.ofAbsorbed(node, indent);
    return {
      before:
        (isApart && previous ? '\n' : '') +
        joined.before +
        (last && source.isBlankAt(source.lines.next(last.end)) ? above : above.slice(0, -1)),
      below:
        (opensApart(below[0]) ? '\n' : '') +
        this.asLines(below, indent).slice(0, -1) +
        joined.below +
        commentLines(marker, node.note?.inside ?? [], `${indent}  `) +
        commentLines(marker, node.note?.below ?? [], indent),
    };
  }

  /** The comments of the keys that were joined into a node. */
  private ofAbsorbed(node: EditNode, indent: string): Surround {
    const [before, below]: [Span[], Span[]] = [[], []];
    for (const entry of this.lineage.absorbedBy(node)) {
      if (entry === this.lineage.donorOf(node)) continue;
      const { start, end, inside } = this.framer.frameOf(entry);
      const isScalar = entry.value.kind === 'scalar';
      const own = this.source
        .commentsIn(start, end)
        .filter((each) => isScalar || each.start < inside.start || each.start >= inside.end);
      // What was said after one part of a joined value is not said of the whole.
      for (const comment of own)
        (isScalar && comment.start > entry.start ? below : before).push(comment);
    }
    const lines = before.map((comment) => this.asLines([comment], indent).slice(0, -1));
    return { before: lines.join(''), below: this.asLines(below, indent) };
  }

  /** The comments that stay behind when a container is replaced. */
  leftoversOf(value: Syntax): Span[] {
    return this.lineage.keeps(value) ? [] : this.leftIn(value);
  }

  /** The comments that are left in a container once all its entries have gone. */
  leftIn(value: Syntax): Span[] {
    const haveLeft = this.haveLeft(value);
    return this.among(value).flatMap((free, i) => [
      ...(haveLeft ? [] : free),
      ...this.leftBy(value.entries[i]),
    ]);
  }

  /** The disabled settings on the line of an opening bracket, where other comments are the key's own. */
  private disabledAtOpening(value: Syntax): Span[] {
    const { source } = this;
    const comments = value.flow
      ? source.commentsIn(value.start, interiorOf(source, value).inside.start)
      : [];
    return comments.filter((comment) => source.read(comment).isLikely);
  }

  /** The comments that stay behind when an entry is gone: its own too, if something may have been made from it. */
  leftBy(entry: Entry | undefined, unsure = false): Span[] {
    if (!entry) return [];
    const { lineage, source } = this;
    const { value } = entry;
    if (!unsure && lineage.carries(entry))
      return lineage.isSlot(entry) ? [] : this.leftoversOf(value);
    const leftovers = lineage.isOpened(value) ? this.leftoversOf(value) : undefined;
    if (!unsure && !lineage.isUnsure(entry) && !lineage.feeds(value))
      return leftovers ? [...this.disabledAtOpening(value), ...leftovers] : [];
    const { start, end, inside } = this.framer.frameOf(entry);
    if (!leftovers) return source.commentsIn(start, end);
    return [
      ...source.commentsIn(start, inside.start),
      ...leftovers,
      ...source.commentsIn(inside.end, end),
    ];
  }
}
