import { groupBy, isContainer, isMapping } from '../../base/data.js';
import { fold } from '../../base/key-names.js';
import { type Key, type Path, parsePattern } from '../../base/key-path.js';
import type { Task } from '../../base/task.js';
import { type EditNode, editTo, freshNode, withChildren } from '../../edit/edit-node.js';
import { shapesAt } from '../../schema/navigate.js';
import type { Shape } from '../../schema/shape.js';
import type { Situation } from '../helpers/workbench.js';
import { shapeRead } from '../load.js';
import type { Indirect, Reader } from '../running/reader.js';
import { runStep } from '../running/run-step.js';
import type { Helper } from '../steps.js';
import { follow, helpersIn, nameChangesIn } from './name-changes.js';
import type { OldName } from './old-names.js';

/** The helpers that one old key at `start` has missed, step by step. */
function missedBy({ steps, changes }: OldName, start: Path): Helper[][] {
  let [path, isOld]: [Path, boolean] = [start, false];
  return steps.map(({ up }) =>
    helpersIn(up).filter((helper) => {
      const own = nameChangesIn([helper]);
      isOld ||= own[0] === changes[0];
      if (isOld) path = follow(path, own) ?? path;
      if (helper.helper !== 'transform')
        return isOld && !['setDefault', 'replaceComment'].includes(helper.helper);
      // A transform of a whole section expects all of it, and in the form of its time.
      return parsePattern(helper.path).length >= path.length;
    }),
  );
}

/** Takes one value from its old path through the helpers since. Gives a tree with nothing else in it. */
export function* replay(
  name: OldName,
  path: Path,
  value: EditNode,
  situation: Situation,
  reader: Reader,
): Task<{ root: EditNode; computedFrom: Indirect | undefined }> {
  // A list's other items are not there, so a mapping stands for it.
  const holding = (node: EditNode, key: Key): EditNode =>
    withChildren(freshNode('', {}), [{ ...node, key: String(key) }]);
  let edit = editTo(path.reduceRight(holding, value));
  let computedFrom: Indirect | undefined;
  const missed = missedBy(name, path);
  const { steps } = name;
  for (const [index, helpers] of missed.entries()) {
    if (helpers.length === 0) continue;
    const { name: step, reads: schema } = steps[index] as OldName['steps'][number];
    const computes = helpers.some(({ helper }) => helper === 'transform');
    const later = nameChangesIn(missed.slice(index + 1).flat());
    const reads =
      computes && path.every((key) => typeof key === 'string')
        ? shapeRead(step, schema)
        : undefined;
    const result = yield* runStep(edit, helpers, { ...situation, later, reads }, reader);
    edit = result.edit;
    computedFrom ??= result.computedFrom;
  }
  return { root: edit.root, computedFrom };
}

/** A tree from `replay`, on its way into a file's data. */
export interface Arrival {
  node: EditNode;
  /** It joins a list that is there. */
  appends: boolean;
  onClash(): void;
}

function isBare({ value, slot, children }: EditNode): boolean {
  return isMapping(value) && !slot && children().every(isBare);
}

/** Puts values into a tree wherever that has none. Of two for one key, the first wins. */
export function merged(
  node: EditNode,
  arrivals: readonly Arrival[],
  shape: Shape,
  path: Path = [],
): EditNode {
  const isOpen = shapesAt(shape, path).some(({ kind }) => kind === 'record');
  const nameOf = (key: Key): string => (isOpen ? String(key) : fold(String(key)));
  const children = new Map(node.children().map((child) => [nameOf(child.key), child]));
  // Two spellings of one key are the reader's to refuse.
  if (children.size < node.children().length) {
    for (const { onClash } of arrivals) onClash();
    return node;
  }
  const inner = arrivals.flatMap((arrival) =>
    arrival.node.children().flatMap((child) => (isBare(child) ? [] : { ...arrival, node: child })),
  );
  for (const [name, group] of groupBy(inner, (arrival) => nameOf(arrival.node.key))) {
    const old = children.get(name);
    const isSet = old !== undefined && old.value !== null;
    let child = isSet ? old : (group.shift() as Arrival).node;
    const nested: Arrival[] = [];
    for (const arrival of group) {
      const { value } = arrival.node;
      if (isMapping(value) && isContainer(child.value)) nested.push(arrival);
      else if (arrival.appends && Array.isArray(value) && Array.isArray(child.value)) {
        const items = [...child.children(), ...arrival.node.children()];
        child = withChildren(
          child,
          items.map((item, key) => ({ ...item, key })),
        );
      } else arrival.onClash();
    }
    children.set(
      name,
      nested.length > 0 ? merged(child, nested, shape, [...path, child.key]) : child,
    );
  }
  return withChildren(node, [...children.values()]);
}
