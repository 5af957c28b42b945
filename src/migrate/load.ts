import { describeValue, isMapping } from '../base/data.js';
import { ConfigError } from '../base/errors.js';
import type { Task } from '../base/task.js';
import { loadFile } from '../file/load.js';
import { isSchema, type Schema } from '../schema/zod.js';
import { fileOf, type Listed } from './catalog.js';
import { type Exports, loadModule } from './modules.js';
import type { Change, Step } from './steps.js';

/** A step's two directions. */
export interface Loaded {
  /** The schema by which `up` sees the data. */
  reads?: Schema | undefined;
  up: Change;
  down: Change | undefined;
}

function isChange(value: unknown): value is Change {
  return typeof value === 'function' || Array.isArray(value);
}

function stepOf(exports: Exports | undefined): unknown {
  if (!exports) return undefined;
  const up = exports.migrate ?? exports.patch ?? exports.up;
  if (up !== undefined)
    return isMapping(up) ? up : { reads: exports.reads, up, down: exports.down };
  return isChange(exports) ? exports : stepOf(exports.default as Exports | undefined);
}

function* readStep(file: string): Task<unknown> {
  if (!file.endsWith('.json')) return stepOf(yield* loadModule(file));
  return JSON.parse(loadFile(file, Number.POSITIVE_INFINITY)?.text ?? '');
}

/** Loads a step, and checks that it is one. */
export function* loadStep(listed: Listed): Task<Loaded> {
  const file = fileOf(listed);
  const step = file ? yield* readStep(file) : (listed.source as { step: Step }).step;
  if (isChange(step)) return { up: step, down: undefined };
  if (isMapping(step) && isChange(step.up) && (step.down === undefined || isChange(step.down))) {
    const { reads, up, down } = step;
    if (reads === undefined || isSchema(reads)) return { reads, up, down };
    throw new ConfigError(
      'DEFINITION',
      `"reads" of migration ${listed.name} must be a schema, and is ${describeValue(reads)}`,
      { file },
    );
  }
  const wanted = !file
    ? 'be a function, a list of operations or { up, down }'
    : file.endsWith('.json')
      ? 'hold a JSON Patch, which is a list'
      : 'export "migrate": a function or a list of operations';
  throw new ConfigError('DEFINITION', `migration ${listed.name} must ${wanted}`, { file });
}
