import { isContainer } from '../../base/data.js';
import type { Edit, EditNode } from '../../edit/edit-node.js';
import { doubleQuoted, singleQuoted, spellNumber, unwritable } from '../spelling.js';
import { commonest, flowStyleOf, sampleOf } from '../splice/flow-shape.js';
import { type FlowContext, FlowWriter } from '../splice/flow-writer.js';
import { withLineFeeds } from '../splice/line-ends.js';
import { Lineage } from '../splice/lineage.js';
import type { Member } from '../splice/members.js';
import { Remarks } from '../splice/remarks.js';
import { reindentRest, SourceText } from '../splice/source.js';
import { askNeighbours, type Entry, entryOf, type Syntax } from '../syntax.js';
import { Scanner } from './scan.js';

/** The members of the JSON family. They are read alike, and differ in what is written. */
export type JsonDialect = 'json' | 'jsonc' | 'json5';

function quoted(text: string, quote: string | undefined): string {
  return quote === "'" ? singleQuoted(text) : doubleQuoted(text);
}

/** Writes JSON in the manner of the file that it goes into. */
class JsonWriter extends FlowWriter {
  /** What opens a key, and a string: a quote, or nothing for a bare key. */
  private readonly keyQuote: string;
  private readonly stringQuote: string;
  private readonly stacksLists: boolean;

  constructor(
    source: SourceText,
    lineage: Lineage,
    remarks: Remarks,
    root: Syntax | undefined,
    private readonly dialect: JsonDialect,
  ) {
    const sample = sampleOf(root);
    const isNew = dialect === 'json5' && sample.length < 2;
    super(source, lineage, remarks, flowStyleOf(source, sample, { trailingComma: isNew }));
    const keys = sample.flatMap(({ holder }) =>
      holder?.parent.kind === 'map' ? [this.quoteAt(holder.start)] : [],
    );
    this.keyQuote = commonest(keys) ?? (isNew ? '' : '"');
    this.stringQuote =
      commonest(sample.map(({ start }) => this.quoteAt(start)).filter(Boolean)) ??
      (this.keyQuote || '"');
    const flat = sample.filter(
      ({ kind, entries }) => kind === 'list' && entries[0]?.value.kind === 'scalar',
    );
    this.stacksLists = flat.length > 0 && flat.every((list) => !source.oneLine(list));
  }

  private quoteAt(offset: number | undefined): string {
    const char = this.source.text[offset ?? -1];
    return char === '"' || char === "'" ? char : '';
  }

  private spellKey(key: string, model: Entry | undefined): string {
    const keyed = model?.parent.kind === 'map' ? model : undefined;
    if (keyed?.key === key) return this.source.text.slice(keyed.start, keyed.keyEnd);
    const isBare = (name: unknown): boolean => /^[A-Za-z_$][\w$]*$/.test(String(name));
    // Quotes that a key could not do without say nothing of the file's manner.
    const quote =
      keyed && (isBare(keyed.key) || this.keyQuote) ? this.quoteAt(keyed.start) : this.keyQuote;
    return !quote && isBare(key)
      ? key
      : quoted(key, quote || this.quoteAt(keyed?.start) || this.stringQuote);
  }

  protected key(node: EditNode, near: Entry | undefined): string {
    const model = this.lineage.keyModelOf(node);
    return this.spellKey(String(node.key), model?.parent.kind === 'map' ? model : near);
  }

  protected scalar(node: EditNode, { near }: FlowContext): string {
    const model = this.lineage.modelOf(node);
    const old = model?.kind === 'scalar' ? this.source.slice(model) : '';
    if (node.intact && old) return old;
    if (node.spelling) return node.spelling;
    const value = node.value instanceof Date ? node.value.toISOString() : node.value;
    if (typeof value === 'string') {
      return quoted(
        value,
        this.quoteAt(model?.start) ||
          askNeighbours(near, ({ start }) => this.quoteAt(start)) ||
          this.stringQuote,
      );
    }
    if (typeof value === 'number' && !Number.isFinite(value)) {
      if (this.dialect !== 'json5')
        throw unwritable(this.lineage.edit, node, `JSON has no ${value}`);
    } else if (typeof value === 'number' || typeof value === 'bigint')
      return spellNumber(value, old);
    return String(value);
  }

  protected prefersLines(node: EditNode, { alone, indent }: FlowContext): boolean {
    if (!alone || node.children().length === 0) return false;
    if (!Array.isArray(node.value) || this.stacksLists || node.value.some(isContainer)) return true;
    return indent.length + String(node.key).length + node.value.join('", "').length > 72;
  }

  /** A backslash at the end of a line continues a string, whose next line must not move. */
  protected override shift(text: string, from: string, to: string): string {
    return text
      .split(/(\\\r?\n)/)
      .map((part, i) => (i % 2 ? part : reindentRest(part, from, to)))
      .join('');
  }

  /** A repeated key that is not in force stays with the one that is, or it would come into force. */
  protected override members(node: EditNode, container: Syntax | undefined): Member[] {
    const members = [...super.members(node, container)];
    const hidden =
      container?.kind === 'map'
        ? container.entries.filter((entry) => entryOf(container, entry.key) !== entry)
        : [];
    for (const entry of hidden) {
      const inForce = entryOf(entry.parent, entry.key);
      const key = members.find(
        (member) => member.node && this.lineage.slotOf(member.node) === inForce,
      )?.node?.key;
      if (key === undefined) continue;
      const text =
        this.spellKey(String(key), entry) + this.source.text.slice(entry.keyEnd, entry.value.end);
      members.splice(
        members.findIndex(({ seat = -1 }) => seat > entry.index),
        0,
        { seat: entry.index, entry, text },
      );
    }
    return members;
  }
}

/** Applies an edit to a JSON, JSONC or JSON5 text. */
export function editJson(original: string, edit: Edit, dialect: JsonDialect): string {
  return withLineFeeds(original, (text) => {
    const scanner = new Scanner(text);
    const root = scanner.document()?.syntax;
    const lineage = new Lineage(edit, root);
    const source = new SourceText(text, scanner.comments, lineage, { name: dialect });
    // A file with no comments may be read by a program that allows none.
    const marker = dialect !== 'json' || scanner.comments.length > 0 ? '//' : undefined;
    const remarks = new Remarks(source, lineage, marker);
    const writer = new JsonWriter(source, lineage, remarks, root, dialect);
    const alone =
      !root || !source.oneLine(root) || (root.entries.length === 0 && isContainer(edit.root.value));
    const value = writer.value(edit.root, { indent: '', alone });
    if (!root) return `${text}${value}\n`;
    const leftovers = remarks.free.asLines(remarks.free.leftoversOf(root), '');
    return text.slice(0, root.start) + leftovers + value + text.slice(root.end);
  });
}
