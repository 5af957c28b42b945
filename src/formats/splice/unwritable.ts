import { ConfigError } from '../../base/errors.js';
import { formatPath, type Key } from '../../base/key-path.js';
import type { Edit, EditNode } from '../../edit/edit-node.js';

function pathWithin(holder: EditNode, wanted: EditNode): Key[] | undefined {
  if (holder === wanted) return [];
  for (const child of holder.children()) {
    const path = pathWithin(child, wanted);
    if (path) return [child.key, ...path];
  }
  return undefined;
}

/** The error for a value that a format has no spelling for, naming its key. */
export function unwritable(edit: Edit, node: EditNode, why: string): ConfigError {
  const key = formatPath(pathWithin(edit.root, node) ?? []) || 'the top level';
  return new ConfigError('EDIT', `${key} cannot be written: ${why}`);
}
