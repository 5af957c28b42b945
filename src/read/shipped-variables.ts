import { entriesOf, getOwn, isMapping } from '../base/data.js';
import type { Definition } from '../definition/definition.js';
import { resolve } from '../layers/resolve.js';
import type { Layer } from '../layers/setting.js';
import type { Shape } from '../schema/shape.js';
import { isKeyedByShipped, openShipped, shapeOfShipped } from '../store/shipped-file.js';

/** How a config's variables find their keys, and get their types. */
export interface VariableKeys {
  shape: Shape;
  typed(layer: Layer): Layer;
}

/** Where the schema takes anything, the shipped file has the keys and types. They serve for variables, and never for files. */
export function variableKeysOf(definition: Definition): VariableKeys {
  const shipped = isKeyedByShipped(definition) && openShipped(definition);
  if (!shipped) return { shape: definition.shape, typed: (layer) => layer };
  const shape = shapeOfShipped(shipped);
  const typed = (layer: Layer): Layer => ({
    ...layer,
    data: onlyAt(layer.data, resolve(shape, [layer], definition).root.input),
  });
  return { shape, typed };
}

/** The part of `input` under the keys that `given` has. The walk makes each section that is absent. */
function onlyAt(given: unknown, input: unknown): unknown {
  if (!isMapping(given)) return input ?? given;
  return Object.fromEntries(
    entriesOf(given).map(([key, inner]) => [key, onlyAt(inner, getOwn(input, key))]),
  );
}
