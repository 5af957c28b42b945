import { isMapping } from '../../base/data.js';
import { equivalent } from '../../base/equivalence.js';
import type { Span } from '../../base/text.js';
import type { EditNode } from '../../edit/edit-node.js';
import type { Lineage } from '../splice/lineage.js';
import type { SourceText } from '../splice/source.js';
import { spansWithin } from '../syntax.js';
import { isBlock, type YamlNode } from './syntax.js';
import { dataOf, mergesOf } from './values.js';

/** The value of an anchor that is still being written, which no alias can stand for. */
const OPEN = Symbol('open');

/** How to write a value, given the anchors that have been written before it. */
export interface AnchorPlan {
  /** Write this alias in its stead. */
  alias?: string;
  /** Write it as this alias merged in, and the keys that differ. */
  base?: string;
  /** The anchor to give it. */
  anchor?: string | undefined;
}

/** The anchors of the text written so far. Values are written in order, so an alias can be checked. */
export class Anchors {
  private readonly values = new Map<string, unknown>();
  /** The values whose anchor has gone to an alias that now comes first. */
  private readonly lent = new Set<YamlNode>();

  constructor(
    private readonly source: SourceText,
    private readonly links: readonly YamlNode[],
    private readonly lineage: Lineage<YamlNode>,
  ) {}

  get inUse(): boolean {
    return this.links.length > 0;
  }

  /** What an alias of this name would give here. */
  get(name: string | undefined): unknown {
    return this.values.get(name as string);
  }

  define(name: string | undefined, value: unknown): void {
    if (name !== undefined) this.values.set(name, value);
  }

  /** Whether old text means here what it meant before. If so, its anchors count as written. */
  admit({ start, end }: Span): boolean {
    if (!this.inUse) return true;
    const defined = new Map<string, unknown>();
    for (const link of spansWithin(this.links, start, end)) {
      const name = (link.target ?? link).anchor as string;
      if (this.lent.has(link)) return false;
      if (!link.target) defined.set(name, dataOf(link));
      else if (!defined.has(name) && !equivalent(this.values.get(name), dataOf(link))) return false;
    }
    for (const [name, value] of defined) this.values.set(name, value);
    return true;
  }

  /** Decides how a value keeps, loses or takes over an anchor. Follow with `define` once it is written. */
  plan(node: EditNode): AnchorPlan {
    const model = this.inUse ? this.lineage.modelOf(node) : undefined;
    const anchored = model?.target ?? model;
    const name = anchored?.anchor;
    if (!anchored || name === undefined) return {};
    const isOwn = this.lineage.valueOf(node) === anchored;
    const current = this.values.get(name);
    if (isOwn && !this.lent.has(anchored)) return this.open(name);
    if (equivalent(current, node.value)) {
      const end = isBlock(anchored) ? this.source.lineEnd(anchored.end) : anchored.end;
      return isOwn && this.source.commentsIn(anchored.start, end).length > 0 ? {} : { alias: name };
    }
    if (isOwn || !model?.target) return {};
    const { value } = node;
    if (isMapping(current) && isMapping(value)) {
      const keys = Object.keys(current);
      const fits = keys.every((key) => Object.hasOwn(value, key));
      return fits && (keys.length < 2 || keys.some((key) => equivalent(current[key], value[key])))
        ? { base: name }
        : {};
    }
    const isWanted =
      anchored.uses > 1 || (anchored.holder && this.lineage.carries(anchored.holder));
    if (this.values.has(name) || !isWanted || !equivalent(dataOf(anchored), value)) return {};
    this.lent.add(anchored);
    return this.open(name);
  }

  private open(name: string): AnchorPlan {
    this.values.set(name, OPEN);
    return { anchor: name };
  }

  /** The old anchors and aliases that a node brings with it. */
  linksOf(node: EditNode): YamlNode[] {
    const [model, own] = [this.lineage.modelOf(node), this.lineage.valueOf(node)];
    if (model?.target) return [model];
    if (node.intact) return own ? this.linksIn(own) : [];
    const merged = own ? mergesOf(own).flatMap(({ value }) => this.linksIn(value)) : [];
    return [
      ...(own?.anchor === undefined ? [] : [own]),
      ...merged,
      ...node.children().flatMap((child) => this.linksOf(child)),
    ];
  }

  linksIn({ start, end }: Span): YamlNode[] {
    return spansWithin(this.links, start, end);
  }
}
