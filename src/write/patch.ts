import { entriesOf, isContainer, type Mapping } from '../base/data.js';
import { equal } from '../base/equality.js';
import { equivalent } from '../base/equivalence.js';
import { formatPath, type Key, type Path, pathTo } from '../base/key-path.js';
import { alignItems } from '../edit/align.js';
import { copyNode, type EditNode, editOf, freshNode } from '../edit/edit-node.js';
import { childOf } from '../edit/find-node.js';
import { Fingerprints } from '../edit/fingerprint.js';
import { holding, TreeEditor } from '../edit/tree-editor.js';
import type { Document } from '../layers/document.js';
import type { Finding } from '../layers/setting.js';
import { shapesUnder } from '../schema/navigate.js';
import type { Shape } from '../schema/shape.js';
import { entryNames, type FileChange } from './changes.js';
import { FileData } from './file-data.js';
import { FileValue } from './moves.js';
import { type Destination, type Exceptions, type KeyNote, ONE_WAY } from './target.js';

/** A file with some changes made to its data, unless there are findings or refusals. */
export interface Patch {
  changes: readonly FileChange[];
  document: Document;
  /** The paths in the new value of the keys that were written or removed. */
  changed: Path[];
  findings: Finding[];
  refusals: KeyNote[];
}

/** Whether those of some keys that a mapping has stand in it in that order. */
function isInOrder(node: EditNode, keys: readonly Key[]): boolean {
  const wanted = new Set(keys);
  const present = node.children().filter(({ key }) => wanted.has(key));
  return equal(
    present.map(({ key }) => key),
    keys.filter((key) => childOf(node, key)),
  );
}

/** Makes the nodes for new data in the place of old ones. What is the same in both stays as it is written. */
class Refiller {
  private readonly prints = new Fingerprints();
  private readonly tagged: Set<string>;

  constructor({ reading }: Document) {
    this.tagged = new Set(reading.tags?.map(({ path }) => formatPath(path)));
  }

  /** With the data's `shape`, the records in it get the order that they have there. */
  refill(given: EditNode | undefined, key: Key, data: unknown, shape?: Shape): EditNode {
    const seat = { slot: given?.slot, note: given?.note };
    if (data instanceof FileValue) {
      if (data.node === given || (data.moved && !given)) return { ...data.node, key };
      return { ...copyNode(key, data.node), ...seat };
    }
    // A value that is given outright does not inherit a tag.
    const isTagged =
      this.tagged.size > 0 && given?.from && this.tagged.has(formatPath(pathTo(given.from)));
    const old = isTagged ? undefined : given;
    if (!isContainer(data)) {
      if (old && equal(old.value, data) && equivalent(old.value, data)) return old;
      return { ...freshNode(key, data), ...seat, from: old?.from, copy: old?.copy };
    }
    const formers = this.formersIn(old, data);
    const children = entriesOf(data).map(([name, child], i) =>
      this.refill(formers[i], name, child, shape && shapesUnder([shape], name)[0]),
    );
    const node = { ...holding(old, key, Array.isArray(data), children), ...seat };
    const entries = shape ? entryNames(shape, data) : [];
    return old && !isInOrder(old, entries) ? { ...node, isOrdered: true } : node;
  }

  /** For each key or item of new data, the old one whose place it takes. */
  private formersIn(old: EditNode | undefined, data: object): (EditNode | undefined)[] {
    if (!old || !isContainer(old.value) || Array.isArray(old.value) !== Array.isArray(data))
      return [];
    if (!Array.isArray(data)) return Object.keys(data).map((key) => childOf(old, key));
    const items = old.children();
    const indexes = new Map(items.map((item, index) => [item, index]));
    const once = data.map((item: unknown) => {
      const index = item instanceof FileValue ? indexes.get(item.node) : undefined;
      if (index !== undefined) indexes.delete(items[index] as EditNode);
      return index;
    });
    return alignItems(old.value as unknown[], data, this.prints, once).map(
      (index) => items[index ?? -1],
    );
  }
}

/** A mapping in which some keys have a new order among themselves. The others keep their positions. */
function withOrder(node: EditNode, keys: readonly Key[]): EditNode {
  if (isInOrder(node, keys)) return node;
  const sorted = keys.flatMap((key) => childOf(node, key) ?? []);
  const moving = new Set(sorted);
  let next = 0;
  const children = node.children().map((child) => (moving.has(child) && sorted[next++]) || child);
  return { ...holding(node, node.key, false, children), isOrdered: true };
}

/**
 * Makes changes in a file's data. Each is said outright: inferring them from the new data could not tell
 * `3.1` from `3.10`, or a tagged value from a plain one.
 */
export function patchFile(to: Destination, changes: FileChange[], exceptions: Exceptions): Patch {
  const start = editOf(to.file);
  const editor = new TreeEditor(start.root);
  const refiller = new Refiller(to.file);
  const fileData = new FileData(to, exceptions, start.root, changes);
  const put = (filePath: Path, data: unknown, shape?: Shape): void => {
    if (data === undefined) return;
    const key = filePath.at(-1);
    if (key !== undefined) editor.set(filePath, (old) => refiller.refill(old, key, data, shape));
    else for (const [name, child] of Object.entries(data as Mapping)) put([name], child);
  };
  for (const change of changes) {
    const { path } = change;
    if (change.kind === 'write') {
      const { target } = change;
      if (target.old === undefined) fileData.noteKey(target);
      put(
        target.filePath,
        fileData.dataFor(target),
        exceptions.named.covers(path) ? target.shape : undefined,
      );
    } else if (change.kind === 'remove') for (const each of change.filePaths) editor.remove(each);
    else if (change.kind === 'order') {
      const { filePath, keys } = change;
      if (keys.every((key) => typeof key === 'number')) editor.arrange(filePath, keys);
      else editor.update(filePath, (node) => withOrder(node, keys));
    } else if (change.holder.conversion) fileData.refusals.push({ path, why: ONE_WAY });
    else if (change.holder.strict || to.definition.unknownKeys === 'error')
      fileData.reject(path, `unknown key "${formatPath(path)}"`);
  }
  fileData.guardSecrets();
  return {
    changes,
    document: to.file.with({ ...start, root: editor.finish() }),
    changed: changes.filter(({ kind }) => kind !== 'unknown').map(({ path }) => path),
    findings: fileData.findings,
    refusals: fileData.refusals,
  };
}
