import { type Container, entriesOf, isContainer, isMapping } from '../base/data.js';
import { equal } from '../base/equality.js';
import { pathTo } from '../base/key-path.js';
import type { Before } from '../edit/before.js';
import type { Draft } from '../edit/draft.js';
import { shapesAt } from '../schema/navigate.js';
import type { Situation } from './helpers/workbench.js';
import { follow } from './history/name-changes.js';

function isChanged(draft: Draft): boolean {
  draft.close();
  const differs = ([copy, { children }]: [object, Before]): boolean => {
    const entries = entriesOf(copy as Container);
    const isKept = (old: Before, i: number): boolean => {
      const [key, value] = entries[i] ?? [];
      return (
        key === old.key &&
        (value === old ||
          (isContainer(value) ? draft.identities.get(value) === old : equal(value, old.value)))
      );
    };
    return entries.length !== children.length || !children.every(isKept);
  };
  return [...draft.identities].some(differs);
}

function isInList({ parent }: Before): boolean {
  return parent !== undefined && (Array.isArray(parent.value) || isInList(parent));
}

/** Whether the latest schema still has a section in its own place, so that it is not meant to be the whole. */
function staysSection(part: Before, { shape, later = [] }: Situation): boolean {
  const path = shape && part.parent && follow(pathTo(part), later);
  return (
    shape !== undefined &&
    path !== undefined &&
    shapesAt(shape, path).some(({ kind }) => kind !== 'any')
  );
}

/** Whether a value stands in the draft at a key that it did not have before. */
function isAssigned(result: object, draft: Draft): boolean {
  draft.close();
  const part = draft.identities.get(result);
  const seen = new Set<unknown>([result]);
  const holds = (holder: unknown): boolean => {
    if (!isContainer(holder) || seen.has(holder)) return false;
    seen.add(holder);
    const isOwnHolder = part !== undefined && draft.identities.get(holder) === part.parent;
    return entriesOf(holder).some(([key, value]) =>
      value === result ? !(isOwnHolder && key === part.key) : holds(value),
    );
  };
  return holds(draft.data);
}

/**
 * Whether a function returned just the value of its one statement, and no new data:
 * `(data) => data.list.shift()`, `(data) => (data.tls = {})`, `(data) => (data.database = data.db)`.
 */
export function isByProduct(result: unknown, draft: Draft, situation: Situation): boolean {
  if (result === true) return isContainer(draft.data);
  const part = isContainer(result) ? draft.identities.get(result) : undefined;
  if (part && (isInList(part) || staysSection(part, situation))) return true;
  if (isMapping(draft.data) && !isMapping(result) && isChanged(draft)) return true;
  return isContainer(result) && isAssigned(result, draft);
}

/** Whether a function has only returned part of a list, which it may have meant to be the new data. */
export function isIdleItem(result: unknown, draft: Draft): boolean {
  const part = isContainer(result) ? draft.identities.get(result) : undefined;
  return part !== undefined && isInList(part) && !isChanged(draft);
}
