import type { Path } from '../../base/key-path.js';
import type { Outline, Site } from '../format.js';
import { spansWithin } from '../splice/spans.js';
import { parseYaml } from './parse.js';
import { lookUp } from './values.js';

/** The positions in a YAML text. */
export function locateYaml(text: string): Outline {
  const { root, comments, links } = parseYaml(
    text.includes('\n') ? text : text.replaceAll('\r', '\n'),
  );
  const find = (path: Path): Site | undefined => {
    let [node, shared] = [root, false];
    for (const key of path) {
      const found = node && lookUp(node, key);
      [node, shared] = [found?.value, shared || found?.borrowed === true];
    }
    if (!node) return undefined;
    const { holder, start, end } = node;
    const key = holder ? { start: holder.start, end: holder.keyEnd } : { start, end: start };
    const anchored = spansWithin(links, start, end).some((link) => link.uses > 0);
    const spelled = node.target ?? node;
    return { key, value: { start: spelled.content, end: spelled.end }, shared, anchored };
  };
  return { find, comments };
}
