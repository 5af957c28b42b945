import { entriesOf, firstDifference, isContainer, toJson } from '../base/data.js';
import { messageOf } from '../base/errors.js';
import { type Key, type Path, pathTo } from '../base/key-path.js';
import type { Task } from '../base/task.js';
import { type EditNode, type Place, startEdit } from '../edit/edit-node.js';
import { applyChange } from '../migrate/change.js';
import type { Loaded } from '../migrate/load.js';
import type { Change } from '../migrate/steps.js';
import { wayDown } from '../migrate/way-down.js';

/** Receives what a rehearsal finds. */
type Report = (severity: 'error' | 'warning', path: Path, message: string) => void;

function* run(data: unknown, change: Change): Task<EditNode> {
  return (yield* applyChange(startEdit(data), change, { warn: () => {} })).root;
}

/** The paths of the values in `data` of which there is no trace in what a change has made of it. */
function vanished(data: unknown, result: EditNode): Path[] {
  const [whole, fresh] = [new Set<string>(), [] as unknown[]];
  const id = (path: Path): string => JSON.stringify(path);
  const visit = (node: EditNode): void => {
    const places = [node.slot, node.from].filter((place): place is Place => place !== undefined);
    const isRemade = (place: Place): boolean =>
      !isContainer(node.value) ||
      !isContainer(place.value) ||
      Array.isArray(node.value) !== Array.isArray(place.value);
    for (const place of places) if (node.intact || isRemade(place)) whole.add(id(pathTo(place)));
    if (node.intact) return;
    if (!isContainer(node.value)) fresh.push(node.value);
    fresh.push(node.key);
    node.children().forEach(visit);
  };
  visit(result);
  const text = JSON.stringify(toJson(fresh));
  const walk = (value: unknown, path: Key[]): Path[] => {
    if (whole.has(id(path))) return [];
    if (isContainer(value))
      return entriesOf(value).flatMap(([key, child]) => walk(child, [...path, key]));
    return value === null || (typeof value !== 'boolean' && text.includes(String(value)))
      ? []
      : [path];
  };
  return walk(data, []);
}

/** Runs one step on some data, and back if it can. Reports values that vanish or do not come back. */
export function* rehearse(
  data: unknown,
  name: string,
  step: Loaded,
  report: Report,
): Task<unknown> {
  let after = data;
  for (const change of typeof step.up === 'function'
    ? [step.up]
    : step.up.map((operation) => [operation])) {
    const result = yield* run(after, change);
    const isRemoval =
      typeof change !== 'function' &&
      change.some(
        (each) =>
          typeof each !== 'function' && ('helper' in each ? each.helper : each.op) === 'remove',
      );
    for (const path of isRemoval ? [] : vanished(after, result))
      report(
        'warning',
        path,
        `its value vanishes in ${name}. If that is meant, say so with remove()`,
      );
    after = result.value;
  }
  const down = wayDown(step);
  try {
    const differs = down && firstDifference(data, (yield* run(after, down)).value, true);
    if (differs)
      report('error', differs, `up and then down ${name} does not give it back as it was`);
  } catch (error) {
    report('error', [], `${name} fails on its way down: ${messageOf(error)}`);
  }
  return after;
}
