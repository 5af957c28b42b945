import { type Mapping, setOwn } from '../../base/data.js';
import type { Key } from '../../base/key-path.js';
import type { Spelled } from '../splice/lineage.js';
import { entryOf } from '../syntax.js';
import { resolvePlain, resolveTagged, standardTag } from './plain.js';
import { textOf, type YamlEntry, type YamlNode } from './syntax.js';

/** The mappings, or aliases of them, that a merge entry names. The first one wins. */
export function mergedBy({ value }: YamlEntry): YamlNode[] {
  const merged = value.target ?? value;
  return merged.kind === 'list' ? merged.entries.map((item) => item.value) : [value];
}

/** Finds where a key is spelled, through aliases and merges. */
export function lookUp(holder: YamlNode, key: Key): Spelled<YamlNode> | undefined {
  const container = holder.target ?? holder;
  const value = entryOf(container, key)?.value;
  if (value) return { value, borrowed: container !== holder || container.pair === true };
  for (const source of mergesOf(container).flatMap(mergedBy)) {
    const found = lookUp(source, key);
    if (found) return { value: found.value, borrowed: true };
  }
  return undefined;
}

const merges = new WeakMap<YamlNode, YamlEntry[]>();

/** The `<<` entries of a mapping. */
export function mergesOf(mapping: YamlNode): YamlEntry[] {
  let found = merges.get(mapping);
  if (!found) {
    found = mapping.entries.filter((entry) => entry.merge);
    merges.set(mapping, found);
  }
  return found;
}

function compute(node: YamlNode): unknown {
  if (node.target) return dataOf(node.target);
  if (node.kind === 'list') return node.entries.map(({ value }) => dataOf(value));
  if (node.kind === 'scalar') {
    const [text, standard] = [textOf(node), node.tag && standardTag(node.tag)];
    if (standard) return resolveTagged(text, standard);
    return !node.tag && (node.style === 'plain' || node.style === 'none')
      ? resolvePlain(text)
      : text;
  }
  const mapping: Mapping = {};
  for (const source of mergesOf(node).flatMap(mergedBy).reverse()) {
    for (const [key, value] of Object.entries(dataOf(source) as Mapping))
      setOwn(mapping, key, value);
  }
  for (const { key, value, merge } of node.entries) if (!merge) setOwn(mapping, key, dataOf(value));
  return mapping;
}

const known = new WeakMap<YamlNode, unknown>();

/** The data that a value had before the edit. */
export function dataOf(node: YamlNode): unknown {
  if (!known.has(node)) known.set(node, compute(node));
  return known.get(node);
}
