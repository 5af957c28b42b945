import { longestRise } from '../../edit/align.js';
import type { EditNode } from '../../edit/edit-node.js';
import type { Surround } from '../splice/arrange.js';
import type { Lineage } from '../splice/lineage.js';
import { firstNeighbour, membersOf } from '../splice/members.js';
import type { Remark, Remarks } from '../splice/remarks.js';
import type { SourceText } from '../splice/source.js';
import type { TomlFlowWriter } from './flow.js';
import { formOf, type KeyForm } from './forms.js';
import type { Frames } from './frames.js';
import {
  heirOf,
  indexOfNew,
  isSpent,
  joinKeyLines,
  joinKeyLinesInOrder,
  liesIn,
  type Ordered,
} from './placement.js';
import type { Section, Segment, TomlEntry, TomlNode } from './syntax.js';

/** All that the writers of one TOML edit share. */
export interface TomlContext {
  source: SourceText;
  lineage: Lineage<TomlNode>;
  remarks: Remarks;
  frames: Frames;
  flow: TomlFlowWriter;
  /** The usual indentation of a statement under a header. */
  indent: string;
}

/** A statement with its comments. */
export interface Statement extends Ordered {
  text: string;
  around: Surround | undefined;
}

/** A header with its comments, and its statements. */
export interface Table extends Ordered {
  head: string;
  indent: string;
  old: Section | undefined;
  statements: Statement[];
  around?: Surround | undefined;
}

interface Output {
  statements: Statement[];
  tables: Table[];
}

/** Where a key is being written. */
interface Scope {
  /** The keys from the top, and how many of them the section's header names. */
  path: EditNode[];
  headed: number;
  /** The old section that this one is, and the indentation of its statements. */
  section: Section | undefined;
  indent: string;
  /** The nearest old table that has stayed in its place. Sections from inside it stay in theirs. */
  home: TomlNode | undefined;
  /** The comments of keys that have no line of their own, for the first line below them. */
  pending: EditNode[];
  /** The key written before this one in its table. */
  previous?: EditNode | undefined;
  /** A section whose statements have all gone into a new table below it, which takes it over. */
  vacant?: { section: Section; heir: EditNode } | undefined;
}

/** Turns changed data into statements and sections, each knowing the old one that it is. */
export class TableWriter {
  constructor(private readonly context: TomlContext) {}

  /** The top-level statements, as a section with no header, and all the others. */
  document(node: EditNode, root: TomlNode): Table[] {
    const old = this.context.lineage.containerOf(node)?.section ?? root.section;
    const indent = this.context.remarks.indentOf(old?.statements[0]);
    const scope = { path: [], headed: 0, section: old, indent, home: root, pending: [] };
    const { statements, tables } = this.keys(node, scope);
    return joinKeyLines([[{ seat: 0, at: 0, head: '', indent, old, statements }], tables]);
  }

  private keys(node: EditNode, scope: Scope): Output {
    const { lineage } = this.context;
    const container = lineage.containerOf(node);
    let near: TomlEntry | undefined = firstNeighbour(node, lineage);
    const outputs = membersOf(node, container, lineage).map((member, index, members) => {
      near = container?.entries[member.seat ?? -1] ?? near;
      return this.key(
        member.node as EditNode,
        {
          ...scope,
          path: [...scope.path, member.node as EditNode],
          previous: members[index - 1]?.node,
        },
        container,
        near,
      );
    });
    const join = node.isOrdered ? joinKeyLinesInOrder : joinKeyLines;
    return {
      statements: join(outputs.map((each) => each.statements)),
      tables: join(outputs.map((each) => each.tables)),
    };
  }

  private key(
    node: EditNode,
    scope: Scope,
    container: TomlNode | undefined,
    near: TomlEntry | undefined,
  ): Output {
    const form = formOf(this.context, node, container, scope.path.length > scope.headed + 1);
    if (form === 'statement')
      return { statements: [this.statement(node, scope, near)], tables: [] };
    // What is noted below a table is of the section that the table is in, and not of its own.
    const text = this.context.remarks.linesOf(node.note?.below ?? [], scope.indent);
    const { statements, tables } = this.lines(node, scope, form);
    const below = text ? [{ seat: undefined, at: undefined, text, around: undefined }] : [];
    return { statements: [...statements, ...below], tables };
  }

  /** A key that is written as several lines. */
  private lines(node: EditNode, scope: Scope, form: Exclude<KeyForm, 'statement'>): Output {
    const own = this.context.lineage.containerOf(node);
    const home = own && !own.flow ? (liesIn(own, scope.home) ? own : undefined) : scope.home;
    if (form === 'header')
      return { statements: [], tables: this.table(node, { ...scope, home }, false) };
    scope.pending.push(node);
    if (form === 'dotted') return this.keys(node, { ...scope, home: own && home });
    const items = node.children();
    const seats = membersOf(
      node,
      own?.form === 'tables' ? own : undefined,
      this.context.lineage,
    ).map(({ seat }) => seat);
    const staying = new Set(home === own ? longestRise(seats) : []);
    const tables = items.map((item, index) => {
      const old = this.context.lineage.containerOf(item);
      const stays = staying.has(index) && old?.holder?.parent === own;
      return this.table(item, { ...scope, home: stays ? old : undefined }, true);
    });
    return { statements: [], tables: joinKeyLines(tables) };
  }

  /** A dotted key. Parts that an old key has keep their spelling, and so does all of an unchanged key. */
  private spell(path: readonly EditNode[], old: readonly Segment[] = []): string {
    const { source, flow } = this.context;
    if (old.length === path.length && path.every(({ key }, i) => key === old[i]?.name)) {
      return source.text.slice(old[0]?.start, old.at(-1)?.end);
    }
    const parts = path.map((node) => {
      const same = old.find(({ name }) => name === node.key);
      return same ? source.slice(same) : flow.key(node);
    });
    return parts.join(old[1] ? source.text.slice(old[0]?.end, old[1].start) : '.');
  }

  private remark(node: EditNode, scope: Scope, indent: string, keepsOpening = false): Remark {
    const { remarks, lineage } = this.context;
    const remark = { above: '', after: '' };
    for (const each of [...scope.pending.splice(0), node]) {
      const { above, after } = remarks.of(each, indent, keepsOpening && each === node);
      const slot = lineage.slotOf(each);
      const replaced = slot?.value.flow
        ? remarks.free.asLines(remarks.free.leftoversOf(slot.value), indent)
        : '';
      remark.above +=
        replaced +
        above +
        (remark.after.trim() && after.trim() ? `${indent}${remark.after.trim()}\n` : '');
      if (after.trim() || !remark.after) remark.after = after;
    }
    return remark;
  }

  private statement(node: EditNode, scope: Scope, near: TomlEntry | undefined): Statement {
    const { lineage, source, flow, remarks } = this.context;
    const slot = lineage.slotOf(node);
    const [old] = [slot, lineage.valueOf(node)?.holder].filter((entry) => entry?.statement);
    const seat = old?.statement?.section === scope.section ? old?.statement?.index : undefined;
    const indent = seat === undefined ? scope.indent : remarks.indentOf(old);
    const keepsOpening = flow.keepsOpening(node);
    const { above, after: comment } = this.remark(node, scope, indent, keepsOpening);
    const sign = old ? source.text.slice(old.keyEnd, old.value.start) : flow.equals;
    const value = flow.value(node, { indent, alone: true, near });
    const [text, after] = flow.withComment(node, value, comment);
    const key = this.spell(scope.path.slice(scope.headed), old?.segments);
    return {
      seat,
      at: seat,
      around: remarks.free.around(node, scope.previous, indent),
      text: `${above}${flow.takeLifted(indent)}${indent}${key}${sign}${text}${after}\n`,
    };
  }

  private header(scope: Scope, old: TomlEntry | undefined, isItem: boolean): string {
    const { text } = this.context.source;
    const key = this.spell(scope.path, old?.segments);
    const pad = old ? text.slice(old.start, old.segments?.[0]?.start).replaceAll('[', '') : '';
    const padEnd = old ? text.slice(old.name.end, old.keyEnd).replaceAll(']', '') : '';
    return isItem ? `[[${pad}${key}${padEnd}]]` : `[${pad}${key}${padEnd}]`;
  }

  private table(node: EditNode, outer: Scope, isItem: boolean): Table[] {
    const { lineage, remarks } = this.context;
    const own = lineage.containerOf(node);
    const inherited = outer.vacant?.heir === node ? outer.vacant.section : undefined;
    const old = own?.holder ? own.section : inherited;
    const model = old?.table.holder;
    const indent = remarks.indentOf(model);
    const inner = old?.statements[0]
      ? remarks.indentOf(old.statements[0])
      : indent + this.context.indent;
    const scope = { ...outer, headed: outer.path.length, section: old, indent: inner };
    const holdsLines = node
      .children()
      .some(
        (child) =>
          child.note?.below || /statement|dotted/.test(formOf(this.context, child, own, false)),
      );
    if (
      !isItem &&
      !own?.flow &&
      !holdsLines &&
      node.children().length > 0 &&
      !node.note &&
      !node.absorbed &&
      !(old && this.context.frames.hasDisabledKeys(old))
    ) {
      const heir = old && heirOf(this.context, node, old);
      if (!old || heir || isSpent(this.context, old)) {
        scope.pending.push(node);
        const isFresh = heir && !lineage.containerOf(heir) && outer.home === own;
        return this.keys(node, isFresh ? { ...scope, vacant: { section: old, heir } } : scope)
          .tables;
      }
    }
    const { above, after } = this.remark(node, outer, indent);
    const free = own?.flow
      ? remarks.free.asLines(
          remarks.free
            .among(own)
            .flatMap((comments, i) => [...comments, ...remarks.free.leftBy(own.entries[i])]),
          indent,
        )
      : '';
    const head = `${free}${above}${indent}${this.header(outer, model, isItem)}${after}\n`;
    const { statements, tables } = this.keys(node, scope);
    const stays = old && (inherited || outer.home === own);
    const at = old ? (stays ? old.index : undefined) : indexOfNew(lineage, node, outer.home);
    const below = [...(node.note?.inside ?? []), ...((isItem && node.note?.below) || [])];
    const around = remarks.free.around({ ...node, note: { above: [], below } }, undefined, indent);
    return joinKeyLines([
      [{ seat: old?.index, at, head, indent: inner, old, statements, around }],
      tables,
    ]);
  }
}
