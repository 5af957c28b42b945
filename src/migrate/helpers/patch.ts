import { type Container, clone, getOwn, isContainer, setOwn } from '../../base/data.js';
import { equivalent } from '../../base/equivalence.js';
import { indexOfKey, startsWith } from '../../base/key-path.js';
import type { PatchOperation } from '../steps.js';
import type { Mover, Taken } from './mover.js';

// The libraries for RFC 6902 take inherited names such as `toString` for keys, and cannot copy a bigint.

/** Holds the whole data under one key, so that the empty pointer is a place like any other. */
export type Top = { data: unknown };

/** The keys of a JSON Pointer, after `data`, which stands for the top. `member` names it in the error. */
export function parsePointer(pointer: unknown, member: string): string[] {
  if (typeof pointer !== 'string' || !/^(?:\/(?:[^~/]|~[01])*)*$/.test(pointer)) {
    throw new Error(`"${member}" must be a JSON Pointer, such as /server/port`);
  }
  return [
    'data',
    ...pointer
      .split('/')
      .slice(1)
      .map((key) => key.replaceAll('~1', '/').replaceAll('~0', '~')),
  ];
}

function locate(
  top: Top,
  keys: readonly string[],
  adding: boolean,
): [holder: Container, key: string] {
  const holder = keys.slice(0, -1).reduce<unknown>(getOwn, top);
  const last = keys.at(-1) as string;
  const pointer = (parts: readonly string[]): string => `/${parts.slice(1).join('/')}`;
  if (!isContainer(holder))
    throw new Error(`there is no mapping or list at ${pointer(keys.slice(0, -1))}`);
  if (adding && !Array.isArray(holder)) return [holder, last];
  const key = adding && last === '-' ? String(holder.length) : last;
  const fits = adding
    ? (indexOfKey(key) ?? Infinity) <= (holder.length as number)
    : getOwn(holder, key) !== undefined;
  if (!fits)
    throw new Error(
      adding
        ? `${pointer(keys)} is not a place in the list`
        : `there is nothing at ${pointer(keys)}`,
    );
  return [holder, key];
}

function apply(top: Top, operation: PatchOperation, mover: Mover): void {
  const path = parsePointer(operation.path, 'path');
  const add = (taken: Taken): void => mover.put(...locate(top, path, true), taken);
  if (operation.op === 'remove') {
    mover.take(...locate(top, path, false));
  } else if (operation.op === 'move' || operation.op === 'copy') {
    const from = parsePointer(operation.from, 'from');
    const source = locate(top, from, false);
    if (operation.op === 'copy') add({ value: clone(getOwn(...source)) });
    else if (!startsWith(path, from)) add(mover.take(...source));
    else if (path.length > from.length) throw new Error('a value cannot move into itself');
  } else {
    if (!/^(?:add|replace|test)$/.test(operation.op))
      throw new Error('"op" must be add, remove, replace, move, copy or test');
    const { value } = operation as { value: unknown };
    if (value === undefined) throw new Error('"value" is missing');
    if (operation.op === 'add') add({ value: clone(value) });
    else if (operation.op === 'replace') setOwn(...locate(top, path, false), clone(value));
    else if (!equivalent(getOwn(...locate(top, path, false)), value))
      throw new Error('the file has another value there');
  }
}

/** Applies one JSON Patch operation, as strictly as RFC 6902 says. */
export function applyPatch(top: Top, operation: PatchOperation, mover: Mover): void {
  try {
    apply(top, operation, mover);
  } catch (error) {
    throw new Error(
      `JSON Patch "${operation.op}" of ${operation.path}: ${(error as Error).message}`,
    );
  }
}
