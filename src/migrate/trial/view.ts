import { isContainer, isMapping } from '../../base/data.js';
import { equal } from '../../base/equality.js';
import { fold } from '../../base/key-names.js';
import type { Key, Path } from '../../base/key-path.js';
import { withChildren } from '../../edit/amend.js';
import { type Edit, type EditNode, freshNode, type Place } from '../../edit/edit-node.js';
import { nodeAt } from '../../edit/find-node.js';
import type { Shape } from '../../schema/shape.js';
import { rebuildAt } from '../rebuild.js';
import type { Forgiven, KeyFault, Reader } from './reader.js';

/** A file's data as a step's `reads` has it, and the way back to the user's spelling. */
export class View {
  readonly edit: Edit;
  /** The file's own nodes, for the values that look different in the view or hold one that does. */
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
    const root = rebuildAt(real.root, forgiven, (node, target, old) => {
      if (target && 'value' in target && target.value === undefined) {
        const holder = nodeAt(real.root, target.path.slice(0, -1))?.from;
        this.empties.set(holder, [...(this.empties.get(holder) ?? []), [target.key, old]]);
        if (old.slot) this.unsure.add(old.slot);
        if (target.fault) this.faults.set(old, target.fault);
        return undefined;
      }
      const key = target?.key ?? node.key;
      if (key !== old.key && old.slot) this.keys.set(old.slot, { typed: old.key, seen: key });
      const seen =
        target && 'value' in target ? { ...node, ...freshNode(key, target.value) } : node;
      if (seen !== old && old.from) this.values.set(old.from, old);
      return { ...seen, key, intact: old.intact };
    });
    this.edit = { ...real, root: root ?? real.root };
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
    const isAlias = fold(String(spelling.typed)) !== fold(String(key));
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
      const index = children.findIndex(({ key }) => fold(String(key)) === fold(String(name)));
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
