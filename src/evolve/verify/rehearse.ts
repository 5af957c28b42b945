import { entriesOf, isContainer, type Mapping } from '../../base/data.js';
import { firstDifference } from '../../base/differences.js';
import { ConfigError } from '../../base/errors.js';
import { toJson } from '../../base/json.js';
import { formatPath, type Key, type Path, pathTo } from '../../base/key-path.js';
import type { Task } from '../../base/task.js';
import type { EditNode, Place } from '../../edit/edit-node.js';
import type { Document } from '../../layers/document.js';
import type { Listed } from '../../migrate/catalog.js';
import { loadStep } from '../../migrate/load.js';
import { partsOf } from '../../migrate/steps.js';
import { wayDown } from '../../migrate/way-down.js';
import { orRefusal, type Report, type Stage } from '../snapshots/stage.js';

/** The paths of the values in `data` of which there is no trace in what a step has made of it. */
function vanished(data: unknown, { edit }: Document): Path[] {
  if (!edit) return [];
  const [whole, fresh] = [new Set<string>(), [] as unknown[]];
  const visit = (node: EditNode): void => {
    const places = [node.slot, node.from].filter((place): place is Place => place !== undefined);
    const isRemade = (place: Place): boolean =>
      !isContainer(node.value) ||
      !isContainer(place.value) ||
      Array.isArray(node.value) !== Array.isArray(place.value);
    for (const place of places)
      if (node.intact || isRemade(place)) whole.add(formatPath(pathTo(place)));
    if (node.intact) return;
    if (!isContainer(node.value)) fresh.push(node.value);
    fresh.push(node.key);
    node.children().forEach(visit);
  };
  visit(edit.root);
  const text = JSON.stringify(toJson(fresh));
  const walk = (value: unknown, path: Key[]): Path[] => {
    if (whole.has(formatPath(path))) return [];
    if (isContainer(value))
      return entriesOf(value).flatMap(([key, child]) => walk(child, [...path, key]));
    return value === null || (typeof value !== 'boolean' && text.includes(String(value)))
      ? []
      : [path];
  };
  return walk(data, []);
}

/** Runs one step on data of the version `from`, and back if it can. Reports values that vanish or do not come back. */
export function* rehearse(
  stage: Stage,
  given: Mapping,
  from: number,
  listed: Listed,
  report: Report,
): Task<Mapping> {
  const { name, number } = listed;
  const step = yield* loadStep(listed);
  const data = stage.dataOf(stage.fileOf(given, from));
  const result = yield* stage.run(data, from, number);
  let lost = vanished(data, result);
  if (lost.length > 0) {
    // What is still there when the step runs without its removals has been removed on purpose.
    const up = partsOf(step.up).filter(
      (part) =>
        typeof part === 'function' || ('helper' in part ? part.helper : part.op) !== 'remove',
    );
    const other = yield* stage.withStep(name, { ...step, up });
    const gentle = yield* orRefusal(other.run(data, from, number));
    const still = new Set(
      gentle instanceof ConfigError ? [] : vanished(data, gentle).map(formatPath),
    );
    lost = lost.filter((path) => still.has(formatPath(path)));
  }
  for (const path of lost)
    report(
      'warning',
      path,
      `its value vanishes in ${name}. If that is meant, say so with remove()`,
    );
  const after = stage.dataOf(result);
  const back = wayDown(step) && (yield* orRefusal(stage.run(after, number, from)));
  if (back instanceof ConfigError) report('error', [], back.reason);
  else if (back) {
    const differs = firstDifference(data, stage.dataOf(back), true);
    if (differs)
      report('error', differs, `up and then down ${name} does not give it back as it was`);
  }
  return after;
}
