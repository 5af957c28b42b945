import { describeValue, isMapping } from '../base/data.js';
import { ConfigError } from '../base/errors.js';
import type { Task } from '../base/task.js';
import { loadFile } from '../file/load.js';
import { buildShape, schemaOfJson } from '../schema/build.js';
import { isSchema, type Schema } from '../schema/schema.js';
import type { Shape } from '../schema/shape.js';
import { fileOf, type Listed } from './catalog.js';
import { type Exports, loadModule } from './modules.js';
import { type Change, isHelper, type Step } from './steps.js';

/** A step's two directions. */
export interface Loaded {
  /** The schema by which `up` sees the data. */
  reads?: Schema | undefined;
  up: Change;
  down: Change | undefined;
}

/** Whether a part of a step leaves all data as it is. */
export function changesNothing(part: unknown): boolean {
  return isHelper(part) && (part.helper === 'needs' || part.helper === 'replaceComment');
}

function isChange(value: unknown): value is Change {
  return typeof value === 'function' || Array.isArray(value);
}

/**
 * The parts of a step in any form. A module's `migrate`, `patch` or default export is a step again, and
 * `reads` and `down` may stand beside it or in it. A loader may give a module as its own default export.
 */
function partsOf(step: unknown, outer: readonly unknown[] = []): Exports {
  if (!step || outer.includes(step)) return {};
  const { migrate, patch, up, default: main, reads, down } = step as Exports;
  const inner = migrate ?? patch ?? up;
  if (inner === undefined && isChange(step)) return { reads, up: step, down };
  const parts = partsOf(inner ?? main, [...outer, step]);
  return { reads: parts.reads ?? reads, up: parts.up, down: parts.down ?? down };
}

function* readStep(file: string): Task<unknown> {
  if (!file.endsWith('.json')) return yield* loadModule(file);
  return JSON.parse(loadFile(file, Number.POSITIVE_INFINITY)?.text ?? '');
}

/** Loads a step, and checks that it is one. */
export function* loadStep(listed: Listed): Task<Loaded> {
  const file = fileOf(listed);
  const step = file ? yield* readStep(file) : (listed.source as { step: Step }).step;
  const { reads, up, down } = partsOf(step);
  if (isChange(up) && (down === undefined || isChange(down))) {
    if (reads === undefined || isSchema(reads)) return { reads, up, down };
    if (isMapping(reads) && reads.type === 'object')
      return { reads: schemaOfJson(reads), up, down };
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
      : 'export "migrate": a function, a list of operations or defineStep({ ... })';
  throw new ConfigError('DEFINITION', `migration ${listed.name} must ${wanted}`, { file });
}

/** The shape of a step's `reads`, if it has that. A schema whose keys cannot be known would forgive nothing. */
export function shapeRead(step: string, reads: Schema | undefined): Shape | undefined {
  if (!reads) return undefined;
  const { shape, shapeless } = buildShape({ schema: reads });
  if (shapeless === undefined) return shape;
  throw new ConfigError(
    'DEFINITION',
    `"reads" of migration ${step} must tell its keys, but it ${shapeless}. A plain JSON Schema will do`,
  );
}
