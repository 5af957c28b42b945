import { ConfigError } from './errors.js';
import { Lines } from './lines.js';

/** The limits that hold unless a definition sets others. */
export const DEFAULT_LIMITS: Readonly<Limits> = {
  size: 16 * 1024 * 1024,
  depth: 100,
  values: 1_000_000,
};

const EXCESS: Record<keyof Limits, (limit: number) => string> = {
  size: (limit) => `the file is larger than ${limit} bytes`,
  depth: (limit) => `values are nested more than ${limit} deep`,
  values: (limit) => `there are more than ${limit} values`,
};

/** The error for passing a limit, at a place if one is known. */
export function limitError(
  name: keyof Limits,
  limits: Limits,
  text?: string,
  offset = 0,
): ConfigError {
  const reason = `${EXCESS[name](limits[name])}. If that is intended, raise limits.${name}`;
  return new ConfigError(
    'LIMIT',
    reason,
    text === undefined ? {} : new Lines(text).position(offset),
  );
}

/** Bounds on a file. Past one of them, reading stops with a `LIMIT` error. */
export interface Limits {
  /** The file's size in bytes. */
  size: number;
  /** How deep values may nest. */
  depth: number;
  /** How many values there may be, after aliases are expanded. */
  values: number;
}
