// zod cannot skip a part of a schema, and the app's schema is not ours to change. So an input with a value
// that must pass untouched is parsed by a copy of the schema, each part of which hands such a value back.

import { isContainer } from '../../base/data.js';
import { Finished } from '../validate.js';
import { innerNames, type Zod } from './zod.js';

const copies = new WeakMap<object, Zod>();

/** The copy of a schema that lets a `Finished` pass. A schema that lies in itself is copied as far as it is used. */
export function passingCopy(schema: Zod): Zod {
  if (Array.isArray(schema)) return schema.map(passingCopy);
  if (copies.has(schema)) return copies.get(schema);
  const { def, constr } = schema._zod;
  const own: PropertyDescriptorMap = Object.getOwnPropertyDescriptors(def);
  const plain = { configurable: true, enumerable: true };
  const set = (name: string, value: unknown): void => {
    own[name] = { ...plain, writable: true, value };
  };
  for (const name of innerNames(def) ?? []) if (def[name]) set(name, passingCopy(def[name]));
  if (def.type === 'lazy') {
    set('getter', () => passingCopy(schema._zod.innerType));
    delete own._cachedInner;
  }
  if (def.type === 'object') {
    const field = (key: string) => [key, { ...plain, get: () => passingCopy(def.shape[key]) }];
    set(
      'shape',
      Object.defineProperties({}, Object.fromEntries(Object.keys(def.shape).map(field))),
    );
  }
  const copy = new constr(Object.defineProperties({}, own));
  const run = copy._zod.run?.bind(copy._zod);
  copy._zod.run = (payload: Zod, context: Zod): Zod =>
    payload.value instanceof Finished
      ? Object.assign(payload, { value: payload.value.value })
      : run(payload, context);
  copies.set(schema, copy);
  return copy;
}

/** Whether an input has a `Finished` in it. */
export function hasFinished(input: unknown): boolean {
  if (input instanceof Set) return [...input].some(hasFinished);
  return isContainer(input) ? Object.values(input).some(hasFinished) : input instanceof Finished;
}
