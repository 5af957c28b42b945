import type { Env } from '../formats/format.js';

/** Whether names ignore letter case, as those of a process do on Windows. */
export function ignoresCase(env: Env): boolean {
  return process.platform === 'win32' && env === process.env;
}

/** The variables whose names start with a text. */
export function namesWithPrefix(env: Env, lead: string): string[] {
  if (!ignoresCase(env)) return Object.keys(env).filter((name) => name.startsWith(lead));
  return Object.keys(env).filter((name) => name.toUpperCase().startsWith(lead.toUpperCase()));
}
