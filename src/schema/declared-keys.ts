import { formatPath, type Pattern, WILDCARD } from '../base/key-path.js';
import { isRecursive } from './recursion.js';
import { type Shape, someShape } from './shape.js';

/** A key that a schema declares. */
export interface Declared {
  /** With a wildcard for each list or record on the way. */
  path: Pattern;
  shape: Shape;
  /** The objects on the way, each beside the key that is in it. */
  holders: readonly (Shape | undefined)[];
}

/** A part of a schema at one path: a key's value, a union's branch, or the entries of a list or record. */
interface Place extends Declared {
  isKey: boolean;
  parent: Place | undefined;
  inner: Place[];
}

/** Parts that hold each other lie at more paths than can be listed, so each is opened at this many, the shortest. */
const MOST_PATHS = 50;

function placesIn(parent: Place): Place[] {
  const { shape, path, holders } = parent;
  const place = (part: Shape, key?: Pattern[number]): Place => {
    const isKey = typeof key === 'string';
    const way: Omit<Declared, 'shape'> =
      key === undefined
        ? { path, holders }
        : { path: [...path, key], holders: [...holders, isKey ? shape : undefined] };
    return { ...way, shape: part, isKey, parent, inner: [] };
  };
  return [
    ...[...shape.fields].map(([key, field]) => place(field, key)),
    ...shape.options.map((option) => place(option)),
    ...(shape.rest ? [place(shape.rest, WILDCARD)] : []),
  ];
}

function liesIn(place: Place | undefined, core: object): boolean {
  return place !== undefined && (place.shape.core === core || liesIn(place.parent, core));
}

/**
 * Every declared key, in the schema's order, a section before its keys. A part is not opened inside itself, nor twice
 * at one path, as the branches of a union may have it. With `matters`, only the parts that pass it are.
 */
export function declaredKeys(root: Shape, matters?: (shape: Shape) => boolean): Declared[] {
  const top: Place = {
    shape: root,
    path: [],
    holders: [],
    isKey: false,
    parent: undefined,
    inner: [],
  };
  const opened = new Map<object, Set<string>>();
  const queue = [top];
  for (const place of queue) {
    const { shape } = place;
    const { core, fields, options, rest } = shape;
    const isEmpty = fields.size + options.length === 0 && !rest;
    if (isEmpty || liesIn(place.parent, core) || matters?.(shape) === false) continue;
    const [paths, path] = [opened.get(core) ?? new Set<string>(), formatPath(place.path)];
    if (paths.has(path) || (paths.size >= MOST_PATHS && isRecursive(shape))) continue;
    opened.set(core, paths.add(path));
    place.inner = placesIn(place);
    for (const inner of place.inner) queue.push(inner);
  }
  const keysIn = ({ inner }: Place): Declared[] =>
    inner.flatMap((place) => [...(place.isKey ? [place] : []), ...keysIn(place)]);
  return keysIn(top);
}

/** The declared keys that lie in no list or record. */
export function singleKeys(
  root: Shape,
  matters?: (shape: Shape) => boolean,
): { path: string[]; shape: Shape }[] {
  return declaredKeys(root, matters).flatMap(({ path, shape }) =>
    path.includes(WILDCARD) ? [] : { path: path as string[], shape },
  );
}

/** The names that a schema has for the fields which pass a test, at whatever path. */
export function declaredNames(
  root: Shape,
  test: (field: Shape) => boolean = () => true,
): Set<string> {
  const names = new Set<string>();
  someShape(root, ({ fields }) => {
    for (const [name, field] of fields) if (test(field)) names.add(name);
    return false;
  });
  return names;
}
