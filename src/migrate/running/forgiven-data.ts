import { isContainer, isMapping } from '../../base/data.js';
import { equal } from '../../base/equality.js';
import { isSameName } from '../../base/key-names.js';
import type { Key, Path } from '../../base/key-path.js';
import {
  type Edit,
  type EditNode,
  freshNode,
  type Place,
  withChildren,
} from '../../edit/edit-node.js';
import { nodeAt } from '../../edit/find-node.js';
import { TreeEditor } from '../../edit/tree-editor.js';
import type { Shape } from '../../schema/shape.js';
import type { Forgiven, KeyFault, Reader } from './reader.js';

/** A file's data as a step's `reads` has it, and the way back to the user's spelling. */
export class ForgivenData {
  readonly edit: Edit;
  /** The file's own nodes, for the values that look different to the step or hold one that does. */
  private readonly values = new Map<Place | undefined, EditNode>();
  private readonly keys = new Map<Place | undefined, { typed: Key; seen: Key }>();
  /** For each mapping, its empty keys, each with the name that the step would know it by. */
  private readonly empties = new Map<Place | undefined, [name: Key, node: EditNode][]>();
  private readonly unsure = new Set<Place>();
  private readonly faults = new Map<EditNode, KeyFault>();

  /** `shapesAt` gives what the latest schema takes at a path of the step's result. */
  constructor(
    real: Edit,
    forgiven: readonly Forgiven[],
    private readonly reader: Reader,
    private readonly shapesAt: (path: Path) => Shape[],
  ) {
    const editor = new TreeEditor(real.root);
    const targets = new Map(forgiven.map((each) => [nodeAt(real.root, each.path), each]));
    const reached = new Set<EditNode>();
    for (const { path: whole } of forgiven) {
      for (let depth = 0; depth <= whole.length; depth++) {
        const path = whole.slice(0, depth);
        const old = nodeAt(real.root, path);
        if (!old || reached.has(old)) continue;
        reached.add(old);
        const holder = nodeAt(real.root, path.slice(0, -1))?.from;
        editor.update(path, (node) => this.forgive(node, old, holder, targets.get(old)));
      }
    }
    this.edit = { ...real, root: editor.finish() };
  }

  /** A node as the step is to see it. It is the file's `old` node, with all inside it forgiven already. */
  private forgive(
    node: EditNode,
    old: EditNode,
    holder: Place | undefined,
    target: Forgiven | undefined,
  ): EditNode | undefined {
    if (target && 'value' in target && target.value === undefined) {
      this.empties.set(holder, [...(this.empties.get(holder) ?? []), [target.key, old]]);
      if (old.slot) this.unsure.add(old.slot);
      if (target.fault) this.faults.set(old, target.fault);
      return undefined;
    }
    const key = target?.key ?? node.key;
    if (key !== old.key && old.slot) this.keys.set(old.slot, { typed: old.key, seen: key });
    const seen = target && 'value' in target ? { ...node, ...freshNode(key, target.value) } : node;
    if (seen !== old && old.from) this.values.set(old.from, old);
    return { ...seen, key, intact: old.intact };
  }

  /** After `restore`: the values that did not fit, and have no key to go back to. */
  get lost(): KeyFault[] {
    return [...this.faults.values()];
  }

  /** The step's result, with the user's own spelling for all that it has left alone or only moved. */
  restore(result: Edit): Edit {
    const root = this.restoreNode(result.root, []);
    return { ...result, root, unsure: new Set([...result.unsure, ...this.unsure]) };
  }

  private restoreNode(node: EditNode, path: Path): EditNode {
    const real = this.values.get(node.from);
    if (node.intact && !real) return node;
    if (!isContainer(node.value)) {
      if (!node.intact || !real) return node;
      const readsAlike = (shape: Shape): boolean =>
        shape.kind === 'any' ||
        equal(this.reader.readAs(shape, real.value, real), this.reader.readAs(shape, node.value));
      return this.shapesAt(path).every(readsAlike)
        ? { ...node, value: real.value }
        : { ...node, intact: false };
    }
    const children = node.children().map((child) => ({
      ...this.restoreNode(child, [...path, child.key]),
      key: this.keyOf(child, node, path),
    }));
    const rebuilt = withChildren(
      node,
      isMapping(node.value) ? this.withEmpties(children, node, path) : children,
    );
    return node.intact && real && equal(rebuilt.value, real.value)
      ? { ...node, value: real.value, children: real.children }
      : rebuilt;
  }

  private keyOf({ key, slot }: EditNode, holder: EditNode, path: Path): Key {
    const spelling = this.keys.get(slot);
    if (spelling?.seen !== key || slot?.parent !== holder.from) return key;
    // Where other keys are allowed, another spelling is another key.
    const isStillForgiven = ({ kind, rest, fields }: Shape): boolean =>
      kind !== 'record' && !(rest && fields.has(String(key)));
    const isAlias = !isSameName(spelling.typed, key);
    const staysAlias = (): boolean =>
      this.shapesAt([...path, key]).some(({ meta }) =>
        meta.aliases?.includes(String(spelling.typed)),
      );
    return this.shapesAt(path).every(isStillForgiven) && (!isAlias || staysAlias())
      ? spelling.typed
      : key;
  }

  /** Puts a mapping's empty keys back, where they still mean no value. One that the step has set gives up its place. */
  private withEmpties(children: EditNode[], holder: EditNode, path: Path): EditNode[] {
    for (const [name, empty] of this.empties.get(holder.from) ?? []) {
      const index = children.findIndex(({ key }) => isSameName(key, name));
      const taker = children[index];
      const shapes = this.shapesAt([...path, name]);
      const staysEmpty = ({ kind, nullable }: Shape): boolean => kind === 'any' || !nullable;
      if (taker && !taker.slot) children[index] = { ...taker, slot: empty.slot };
      else if (!taker && shapes.length > 0 && shapes.every(staysEmpty)) {
        children.push(empty);
        this.faults.delete(empty);
      } else continue;
      if (empty.slot) this.unsure.delete(empty.slot);
    }
    return children;
  }
}
