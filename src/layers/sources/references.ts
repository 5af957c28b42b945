import type { Env } from '../../formats/format.js';

const REFERENCE = /\$\$|\$\{([A-Za-z_]\w*)(?::-((?:[^{}]|\{[^{}]*\})*))?\}/g;

/** Expands `${VAR}`, `${VAR:-fallback}` and `$$`. Adds the names of unset variables to `unset`. */
export function expandVariables(text: string, env: Env, unset: string[]): string {
  return text.replace(REFERENCE, (_, name: string | undefined, fallback: string | undefined) => {
    if (name === undefined) return '$';
    const value = Object.hasOwn(env, name) ? env[name] : undefined;
    if (fallback !== undefined) return value || expandVariables(fallback, env, unset);
    if (value === undefined) unset.push(name);
    return value ?? '';
  });
}

/** A text that `expandVariables` turns into this one. */
export function escapeVariables(text: string): string {
  return text.replace(/\$(?=[${])/g, '$$$$');
}
