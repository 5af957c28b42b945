import type { Mapping } from '../base/data.js';
import type { Task } from '../base/task.js';
import type { Document } from '../layers/document.js';
import { NOT_PLAIN, plainInput } from '../layers/plain-input.js';
import type { Definition } from '../pipeline/definition.js';
import { conclude, evaluate, evaluateLayers } from '../pipeline/evaluate.js';
import { applyHook } from '../pipeline/hooks.js';
import { openMain, versionOf } from '../pipeline/open.js';
import { type Surroundings, surroundingsOf, versionLayers } from '../pipeline/surroundings.js';
import { validate } from '../schema/validate.js';
import lazy from './lazy.cjs';

/** The value of a file that stands alone and needs nothing done to it. Any other gives `undefined`. */
function* readPlainly(
  definition: Definition,
  document: Document,
  { below, above, issues }: Surroundings,
): Task<{ data: unknown } | undefined> {
  const { shape, reserved, expandEnv } = definition;
  const { empty, warnings } = document.reading;
  const isAlone =
    below.every(({ source }) => source === 'default') && above.length + issues.length === 0;
  if (
    !isAlone ||
    empty ||
    warnings?.length ||
    document.tagAt ||
    (expandEnv && document.text.includes('$'))
  )
    return undefined;
  const data = { ...(document.data as Mapping) };
  for (const key of reserved) if (!shape.fields.has(key)) delete data[key];
  const input = plainInput(shape, data);
  const parsed =
    input === NOT_PLAIN ? undefined : yield* validate(shape, input, document.text.length);
  return parsed?.success ? parsed : undefined;
}

/** Reads a file. `told` holds the notices that have been given, and are not given again. */
export function* read(definition: Definition, told: Set<string>): Task<unknown> {
  const { latest, options } = definition;
  const document = openMain(definition);
  if (document.stored ? versionOf(definition, document) < latest : options.onMissing === 'create') {
    return yield* conclude(
      definition,
      yield* lazy.operations().catchUp(definition, document, told),
    );
  }
  const surroundings = yield* surroundingsOf(definition);
  const plain = yield* readPlainly(definition, document, surroundings);
  if (plain) return yield* applyHook(options.afterRead, plain.data);
  return yield* conclude(definition, yield* evaluate(definition, document, surroundings));
}

/** Coerces, completes and validates data that is from no file. */
export function* parse(definition: Definition, data: unknown): Task<unknown> {
  return yield* conclude(
    definition,
    yield* evaluateLayers(definition, [...versionLayers(definition), { source: 'override', data }]),
  );
}
