import { formatPath, type Pattern, WILDCARD } from '../base/key-path.js';
import { isRecursive, type Shape, someShape } from './shape.js';

/** A key that a schema declares. */
export interface Declared {
  /** With a wildcard for each list or record on the way. */
  path: Pattern;
  shape: Shape;
  /** The objects on the way, each beside the key that is in it. */
  holders: readonly (Shape | undefined)[];
}

/** A part of a schema at one path: a key's value, a union's branch, or the entries of a list or record. */
interface Visit extends Declared {
  isKey: boolean;
  parent: Visit | undefined;
  inner: Visit[];
}

/** Parts that hold each other lie at more paths than can be listed, so each is opened at this many, the shortest. */
const MOST_PATHS = 50;

function visitsIn(parent: Visit): Visit[] {
  const { shape, path, holders } = parent;
  const visit = (part: Shape, key?: Pattern[number]): Visit => {
    const isKey = typeof key === 'string';
    const way: Omit<Declared, 'shape'> =
      key === undefined
        ? { path, holders }
        : { path: [...path, key], holders: [...holders, isKey ? shape : undefined] };
    return { ...way, shape: part, isKey, parent, inner: [] };
  };
  return [
    ...[...shape.fields].map(([key, field]) => visit(field, key)),
    ...shape.options.map((option) => visit(option)),
    ...(shape.rest ? [visit(shape.rest, WILDCARD)] : []),
  ];
}

function liesIn(visit: Visit | undefined, core: object): boolean {
  return visit !== undefined && (visit.shape.core === core || liesIn(visit.parent, core));
}

/**
 * Every declared key, in the schema's order, a section before its keys. A part is not opened inside itself, nor twice
 * at one path, as the branches of a union may have it. With `matters`, only the parts that pass it are.
 */
export function declaredKeys(root: Shape, matters?: (shape: Shape) => boolean): Declared[] {
  const top: Visit = {
    shape: root,
    path: [],
    holders: [],
    isKey: false,
    parent: undefined,
    inner: [],
  };
  const opened = new Map<object, Set<string>>();
  const queue = [top];
  for (const visit of queue) {
    const { shape } = visit;
    const { core, fields, options, rest } = shape;
    const isEmpty = fields.size + options.length === 0 && !rest;
    if (isEmpty || liesIn(visit.parent, core) || matters?.(shape) === false) continue;
    const [paths, path] = [opened.get(core) ?? new Set<string>(), formatPath(visit.path)];
    if (paths.has(path) || (paths.size >= MOST_PATHS && isRecursive(shape))) continue;
    opened.set(core, paths.add(path));
    visit.inner = visitsIn(visit);
    for (const inner of visit.inner) queue.push(inner);
  }
  const keysIn = ({ inner }: Visit): Declared[] =>
    inner.flatMap((visit) => [...(visit.isKey ? [visit] : []), ...keysIn(visit)]);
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
