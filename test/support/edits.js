// The kinds of edit that real migrations make. Each knows where it sends every path, so it can be judged.
import { isDeepStrictEqual } from 'node:util';
import { append, move, rename, transform } from 'dcfg';
import { startsWith, valueAt } from './judge.js';

const isMapping = (value) =>
  typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Object.prototype;

/** A deep copy that keeps TOML's dates as they are. */
export function copy(value) {
  if (Array.isArray(value)) return value.map(copy);
  return isMapping(value)
    ? Object.fromEntries(Object.entries(value).map(([key, child]) => [key, copy(child)]))
    : value;
}

/** A seeded source of choices. */
export function chooser(seed) {
  let state = seed;
  const next = () => {
    state = (state + 0x6d2b79f5) | 0;
    let bits = Math.imul(state ^ (state >>> 15), 1 | state);
    bits = (bits + Math.imul(bits ^ (bits >>> 7), 61 | bits)) ^ bits;
    return ((bits ^ (bits >>> 14)) >>> 0) / 2 ** 32;
  };
  return {
    chance: (odds) => next() < odds,
    below: (bound) => Math.floor(next() * bound),
    pick: (items) => items[Math.floor(next() * items.length)],
  };
}

function nodesOf(value, path = [], into = []) {
  into.push({ path, value, key: path.at(-1), parent: path.slice(0, -1) });
  const entries = Array.isArray(value)
    ? [...value.entries()]
    : isMapping(value)
      ? Object.entries(value)
      : [];
  for (const [key, child] of entries) nodesOf(child, [...path, key], into);
  return into;
}

const relocate = (from, to) => (path) => [
  startsWith(path, from) ? [...to, ...path.slice(from.length)] : path,
];
const usable = (path) => !path.includes('*');

/** Equal items cannot be told apart, so a comment may end up on any of them. */
function reorder(path, list, targetOf) {
  return (each) => {
    if (!startsWith(each, path) || each.length === path.length) return [each];
    const twins = [...list.keys()].filter((i) =>
      isDeepStrictEqual(list[i], list[each[path.length]]),
    );
    return twins.length === 0
      ? [each]
      : twins.flatMap(targetOf).map((index) => each.with(path.length, index));
  };
}

function moved({ path, parent, key }, to, random) {
  const mutate = (copier) => (data) => {
    valueAt(data, to.slice(0, -1))[to.at(-1)] = copier(valueAt(data, path));
    delete valueAt(data, parent)[key];
  };
  const spread = (data) => {
    const { [key]: value, ...rest } = valueAt(data, parent);
    if (parent.length === 0) return { ...rest, [to.at(-1)]: value };
    valueAt(data, parent.slice(0, -1))[parent.at(-1)] = { ...rest, [to.at(-1)]: value };
  };
  const isRename = isDeepStrictEqual(to.slice(0, -1), parent);
  const helpers =
    usable(path) && usable(to) ? [[isRename ? rename(path, to.at(-1)) : move(path, to)]] : [];
  const change = random.pick([
    mutate((value) => value),
    mutate(copy),
    ...(isRename ? [spread] : []),
    ...helpers,
  ]);
  return {
    apply: mutate((value) => value),
    change,
    follow: relocate(path, to),
    paths: [path],
    holders: [parent, to.slice(0, -1)],
  };
}

const isFilledList = ({ key, value }) =>
  typeof key === 'string' && Array.isArray(value) && value.length > 0;

/** Sends the items of lists to new places. Each of `items` is `{ value, from, to }`, with no `to` if it is dropped. */
function redistribute(items) {
  return (path) => {
    const item = items.find(({ from }) => startsWith(path, from));
    const twins = items.filter(
      ({ value, to }) => item && to && isDeepStrictEqual(value, item.value),
    );
    return item ? twins.map(({ to }) => [...to, ...path.slice(item.from.length)]) : [path];
  };
}

const itemsOf = ({ path, value: list }, to) =>
  list.map((value, index) => ({ value, from: [...path, index], to: to(index) }));

function joined(first, { name, random, nodes }) {
  const isApart = ({ path }) => !startsWith(path, first.path) && !startsWith(first.path, path);
  const second = random.pick(nodes.filter((each) => isFilledList(each) && isApart(each)));
  if (!second) return undefined;
  const [to, lists, offset] = [[...first.parent, name], [first, second], first.value.length];
  const apply = (data) => {
    valueAt(data, first.parent)[name] = lists.flatMap(({ path }) => valueAt(data, path));
    for (const { parent, key } of lists) delete valueAt(data, parent)[key];
  };
  const ofItems = redistribute([
    ...itemsOf(first, (i) => [...to, i]),
    ...itemsOf(second, (i) => [...to, offset + i]),
  ]);
  const follow = (path) => {
    if (isDeepStrictEqual(path, first.path)) return [to, [...to, 0]];
    return isDeepStrictEqual(path, second.path) ? [to, [...to, offset]] : ofItems(path);
  };
  const helpers = [to, first.path, second.path].every(usable)
    ? [lists.map(({ path }) => append(path, to))]
    : [];
  return {
    apply,
    change: random.pick([apply, ...helpers]),
    follow,
    joins: [first.path, second.path],
    paths: [first.path, second.path],
    holders: [first.parent, second.parent],
  };
}

function split(node, { name }) {
  const { path, parent, key } = node;
  const apply = (data) => {
    const [holder, list] = [valueAt(data, parent), valueAt(data, path)];
    holder[name] = list.filter((_, i) => i % 2 === 1);
    holder[key] = list.filter((_, i) => i % 2 === 0);
  };
  const follow = redistribute(itemsOf(node, (i) => [...parent, i % 2 ? name : key, i >> 1]));
  return { apply, follow, paths: [path], holders: [parent] };
}

/** Drops one item, or none, and changes or wraps each text among the others. */
function mapped(node, { random }) {
  const { path, parent, key, value: list } = node;
  const dropped = random.below(list.length + 1);
  if (list.some((item, i) => i !== dropped && isDeepStrictEqual(item, list[dropped])))
    return undefined;
  const wraps = random.chance(0.3);
  const convert = (item) =>
    typeof item !== 'string' ? item : wraps ? { kind: 'any', text: item } : `!${item}`;
  const byMethods = (items) => items.filter((_, i) => i !== dropped).map(convert);
  const byHand = (items) => [...items].filter((_, i) => i !== dropped).map(convert);
  const through = (make) => (data) => {
    valueAt(data, parent)[key] = make(valueAt(data, path));
  };
  const ofItems = redistribute(
    itemsOf(node, (i) => (i === dropped ? undefined : [...path, i - Number(i > dropped)])),
  );
  const isWrapped = (each) => wraps && each.length === path.length + 1 && startsWith(each, path);
  const hasWords = list.every((item) => typeof item !== 'string' || /^s\d+$/.test(item));
  const helpers = usable(path) ? [[transform(path, byMethods)]] : [];
  return {
    apply: through(byMethods),
    change: random.pick([through(byMethods), ...(hasWords ? [through(byHand)] : []), ...helpers]),
    follow: (each) =>
      ofItems(each).flatMap((to) => (isWrapped(each) ? [to, [...to, 'text']] : [to])),
    paths: [path],
    holders: [],
    removes: true,
  };
}

/** For each kind: which nodes it suits, and the edit that it makes of one. */
export const KINDS = {
  set: [
    ({ value, path }) => path.length > 0 && !isMapping(value) && !Array.isArray(value),
    ({ path, parent, key }, { value }) => ({
      apply: (data) => {
        valueAt(data, parent)[key] = value;
      },
      follow: (each) => [each],
      paths: [path],
      holders: [],
    }),
  ],
  add: [
    ({ value }) => isMapping(value),
    ({ path }, { name, value }) => ({
      apply: (data) => {
        valueAt(data, path)[name] = copy(value);
      },
      follow: (each) => [each],
      paths: [],
      holders: [path],
    }),
  ],
  delete: [
    ({ key }) => typeof key === 'string',
    ({ path, parent, key }) => ({
      apply: (data) => void delete valueAt(data, parent)[key],
      follow: (each) => (startsWith(each, path) ? [] : [each]),
      paths: [path],
      holders: [parent],
      removes: true,
    }),
  ],
  'rename key': [
    ({ key, value }) => typeof key === 'string' && !isMapping(value),
    (node, { name, random }) => moved(node, [...node.parent, name], random),
  ],
  'rename section': [
    ({ key, value }) => typeof key === 'string' && isMapping(value),
    (node, { name, random }) => moved(node, [...node.parent, name], random),
  ],
  move: [
    ({ key }) => typeof key === 'string',
    (node, { name, random, nodes }) => {
      const home = random.pick(
        nodes.filter(
          ({ path, value }) =>
            isMapping(value) &&
            !startsWith(path, node.path) &&
            !isDeepStrictEqual(path, node.parent),
        ),
      );
      return (
        home &&
        moved(
          node,
          [
            ...home.path,
            Object.hasOwn(home.value, node.key) || random.chance(0.3) ? name : node.key,
          ],
          random,
        )
      );
    },
  ],
  hoist: [
    ({ key, value }) =>
      typeof key === 'string' && isMapping(value) && Object.keys(value).length === 1,
    ({ path, parent, key, value: section }, { name }) => {
      const [inner] = Object.keys(section);
      const apply = (data) => {
        valueAt(data, parent)[name] = valueAt(data, path)[inner];
        delete valueAt(data, parent)[key];
      };
      const ofKey = relocate([...path, inner], [...parent, name]);
      // The section's own comment may stay where it was, or go with its one key.
      const follow = (each) => (isDeepStrictEqual(each, path) ? [] : ofKey(each));
      return { apply, follow, paths: [path], holders: [parent] };
    },
  ],
  wrap: [
    ({ key }) => typeof key === 'string',
    ({ path, parent, key }, { name, random }) => {
      const inner = random.chance(0.3) ? 0 : name;
      const apply = (data) => {
        const value = valueAt(data, path);
        valueAt(data, parent)[key] = inner === 0 ? [value] : { [inner]: value };
      };
      // A TOML header names the wrapper and the wrapped at once.
      const follow = (each) => [
        ...(startsWith(each, path) && each.length === path.length ? [each] : []),
        ...relocate(path, [...path, inner])(each),
      ];
      return { apply, follow, paths: [path], holders: [] };
    },
  ],
  insert: [
    ({ value }) => Array.isArray(value),
    ({ path, value: list }, { name, value, random }) => {
      const [at, item] = [
        random.below(list.length + 1),
        isMapping(list[0]) ? { [name]: value } : value,
      ];
      return {
        apply: (data) => void valueAt(data, path).splice(at, 0, copy(item)),
        follow: reorder(path, list, (i) =>
          isDeepStrictEqual(list[i], item) ? [i, i + 1, at] : i < at ? i : i + 1,
        ),
        paths: [],
        holders: [path],
      };
    },
  ],
  'remove item': [
    ({ value }) => Array.isArray(value) && value.length > 0,
    ({ path, value: list }, { random }) => {
      const at = random.below(list.length);
      if (list.some((item, i) => i !== at && isDeepStrictEqual(item, list[at]))) return undefined;
      return {
        apply: (data) => void valueAt(data, path).splice(at, 1),
        follow: reorder(path, list, (i) => (i === at ? [] : i < at ? i : i - 1)),
        paths: [[...path, at]],
        holders: [path],
        removes: true,
      };
    },
  ],
  join: [isFilledList, joined],
  split: [(node) => isFilledList(node) && node.value.length > 1, split],
  'map items': [isFilledList, mapped],
  reverse: [
    ({ value }) => Array.isArray(value) && value.length > 1,
    ({ path, value: list }) => ({
      apply: (data) => void valueAt(data, path).reverse(),
      follow: reorder(path, list, (i) => list.length - 1 - i),
      paths: [path],
      holders: [],
    }),
  ],
};

/** An edit of one kind at a random place of `data`, with a new key's `name` and a new `value`; if it has such a place. */
export function makeEdit(kind, data, random, name, value) {
  const nodes = nodesOf(data);
  const [suits, make] = KINDS[kind];
  const node = random.pick(nodes.filter(suits));
  const isTaken = nodes.some((each) => each.key === name);
  const edit = node && !isTaken ? make(node, { name, value, random, nodes }) : undefined;
  return edit && { kind, at: node.path, change: edit.apply, ...edit };
}
