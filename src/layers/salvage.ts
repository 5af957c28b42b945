import { type Mapping, setOwn } from '../base/data.js';
import type { Setting } from './setting.js';

/** Stands for a value that is not valid. It equals nothing. */
const INVALID = Symbol('invalid');

/** As much of a setting's value as is valid. With `byParts`, it is put together from its keys in any case. */
export function salvage(setting: Setting, byParts = false): unknown {
  const { children, input, declared, failed } = setting;
  const hasFailure = (each: Setting): boolean =>
    each.failed || each.children?.some(hasFailure) === true;
  const result = byParts || hasFailure(setting) ? undefined : declared.tryParse(input);
  if (result?.success) return result.data;
  if (!children) return result || failed ? (input === undefined ? undefined : INVALID) : input;
  if (setting.shape.kind === 'list') return children.map((child) => salvage(child));
  const value: Mapping = {};
  for (const child of children) setOwn(value, child.key, salvage(child));
  return value;
}
