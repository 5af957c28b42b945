import { ConfigError } from '../base/errors.js';
import { buildShape } from '../schema/build.js';
import type { Schema } from '../schema/schema.js';
import type { Shape } from '../schema/shape.js';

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
