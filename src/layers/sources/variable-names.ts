import type { Env } from '../../formats/format.js';

/** A name as it is compared. Those of a process ignore letter case on Windows. */
export function inCase(env: Env, name: string): string {
  return process.platform === 'win32' && env === process.env ? name.toUpperCase() : name;
}

/** The variables whose names start with a text. */
export function namesWithPrefix(env: Env, lead: string): string[] {
  const start = inCase(env, lead);
  return Object.keys(env).filter((name) => inCase(env, name).startsWith(start));
}

/** What the names of a prefix's variables start with: the prefix and one underscore. */
export function leadOf(prefix: string): string {
  return prefix.endsWith('_') ? leadOf(prefix.slice(0, -1)) : `${prefix}_`;
}
