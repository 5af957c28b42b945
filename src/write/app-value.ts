import { clone, isContainer, isInstance, mapValues } from '../base/data.js';
import { type Path, pathTo } from '../base/key-path.js';
import type { Task } from '../base/task.js';
import type { Definition } from '../definition/definition.js';
import { type Cell, type Finding, salvage } from '../layers/setting.js';
import type { Evaluation } from '../read/evaluation.js';
import { applyHook } from '../read/hooks.js';
import { isValid } from '../read/report.js';
import { Origin } from './origin.js';

/** A config as the app has it at one time: where its values come from, the schema's output, and what `afterRead` makes of that. */
export interface AppValue {
  origin: Origin;
  value: unknown;
  shown: unknown;
  /** `shown` itself, where that is an instance of a class. */
  instance?: unknown;
}

/** A config that the schema or a hook has made an instance of a class, as a mapping of its fields. */
export function asMapping(config: unknown): unknown {
  return isInstance(config) ? clone({ ...config }) : config;
}

/** A value with lists for its sets, so that a path can lead into them. */
export function withLists(value: unknown): unknown {
  const inner = value instanceof Set ? [...value] : value;
  return isContainer(inner) ? mapValues(inner, withLists) : inner;
}

/** The outermost list that a key lies in, whose items may all have moved; or else the key itself. */
export function listAround(path: Path): Path {
  const index = path.findIndex((key) => typeof key === 'number');
  return index < 0 ? path : path.slice(0, index);
}

/** The values that `invalidValues` has kept from the app: each bad one, or the item, entry or section around it. */
export function passedOverIn({
  findings,
}: Evaluation): { path: Path; cell: Cell; finding: Finding }[] {
  return findings.flatMap((finding) => {
    const { tolerated, passedOver: cell, path } = finding;
    return tolerated && cell ? { path: path.slice(0, pathTo(cell).length), cell, finding } : [];
  });
}

/** What an evaluation gives the app. Of one that is not valid, it is the part that is, which no hook sees. */
export function* appValueOf(definition: Definition, evaluation: Evaluation): Task<AppValue> {
  const origin = Origin.of(evaluation.root, definition);
  const value = isValid(evaluation) ? evaluation.value : salvage(evaluation.root);
  const hook = isValid(evaluation) ? definition.options.afterRead : undefined;
  const plain = asMapping(value);
  const given = hook ? yield* applyHook(hook, clone(value)) : value;
  const shown = given === value ? plain : asMapping(given);
  return { origin, value: plain, shown, instance: shown === given ? undefined : given };
}

/** What the app is to have once a write is done. */
export interface Intent {
  before: AppValue;
  /** The whole config as the app asked for it, and as `beforeWrite` has left that. */
  asked: unknown;
  next: unknown;
  /** Only the keys in here are compared, and none of those in `exempt`. */
  within: Path;
  exempt: readonly Path[];
  /** The file's values that `invalidValues` has passed over, and that the app has not assigned. */
  passedOver: readonly Path[];
  /** Gives a config in the way that `before` was given, so that the two can be compared. */
  appValue(evaluation: Evaluation): Task<AppValue>;
}
