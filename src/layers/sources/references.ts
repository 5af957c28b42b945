// A reference is a text in a file that stands for something from the environment, such as `${HOST}`.

import { describeValue, isContainer } from '../../base/data.js';
import { messageOf } from '../../base/errors.js';
import { listOf } from '../../base/text.js';
import type { Env } from '../../formats/format.js';
import type { Layer } from '../setting.js';

/** How texts refer to variables: not at all, in dcfg's syntax, or in the app's own. */
export interface ReferenceRules {
  readonly expandEnv: boolean | ((text: string, env: Env) => string);
  readonly env: Env;
}

/** What a text in a file stands for. */
export interface Expansion {
  /** With a fault, as much as could be expanded. */
  text: string;
  /** A text in which only `$$` changes is none. */
  isReference: boolean;
  fault?: string;
  /** The fault is in the words of the app's function, which may quote the text. */
  isThrown?: boolean;
}

const REFERENCE = /\$\$|\$\{([A-Za-z_]\w*)(?::-((?:[^{}]|\{[^{}]*\})*))?\}/g;
const NO_VARIABLES: Env = Object.freeze(Object.create(null));

/** Expands `${VAR}`, `${VAR:-fallback}` and `$$`. */
function expandBuiltIn(given: string, env: Env): Expansion {
  const unset: string[] = [];
  let isReference = false;
  const expandIn = (text: string): string =>
    text.replace(REFERENCE, (_, name: string | undefined, fallback: string | undefined) => {
      if (name === undefined) return '$';
      isReference = true;
      const value = Object.hasOwn(env, name) ? env[name] : undefined;
      if (fallback !== undefined) return value || expandIn(fallback);
      if (value === undefined) unset.push(name);
      return value ?? '';
    });
  const text = given.includes('$') ? expandIn(given) : given;
  if (unset.length === 0) return { text, isReference };
  const [noun, verb] = unset.length > 1 ? ['variables', 'are'] : ['variable', 'is'];
  const fault = `the ${noun} ${listOf(unset, 'and')} ${verb} not set. Set it, or add a fallback: \${${unset[0]}:-value}`;
  return { text, isReference, fault };
}

function expandAfresh(given: string, { expandEnv, env }: ReferenceRules): Expansion {
  if (typeof expandEnv !== 'function') return expandBuiltIn(given, env);
  try {
    const text: unknown = expandEnv(given, env);
    if (typeof text === 'string') return { text, isReference: text !== given };
    const fault = `the function expandEnv must return a text, and gave ${typeof text === 'object' ? describeValue(text) : typeof text}`;
    return { text: given, isReference: true, fault };
  } catch (error) {
    return { text: given, isReference: true, fault: messageOf(error), isThrown: true };
  }
}

/** Aliases can repeat one text far more often than copies of it would fit in memory, so they share its expansion. */
const expansions = new WeakMap<Layer, Map<string, Expansion>>();
const LONGEST_REPEATED = 64;

/**
 * What a text stands for. Give the `layer` that has it, if one does: only a file has references,
 * and one that is not trusted sees no variable.
 */
export function expand(text: string, rules: ReferenceRules, layer?: Layer): Expansion {
  const { expandEnv } = rules;
  if (!expandEnv || (layer && (layer.source !== 'file' || layer.isExpanded?.(text))))
    return { text, isReference: false };
  const own = layer?.trusted === false ? { expandEnv, env: NO_VARIABLES } : rules;
  if (!layer || text.length <= LONGEST_REPEATED) return expandAfresh(text, own);
  const known = expansions.get(layer) ?? new Map<string, Expansion>();
  const expansion = known.get(text) ?? expandAfresh(text, own);
  expansions.set(layer, known.set(text, expansion));
  return expansion;
}

/** Whether a value is a reference. In an app's own syntax, that is a text which its function changes or refuses. */
export function isReference(value: unknown, rules: ReferenceRules, layer?: Layer): boolean {
  return typeof value === 'string' && expand(value, rules, layer).isReference;
}

/** Whether a value is a reference, or has one inside it. */
export function hasReference(value: unknown, rules: ReferenceRules, layer?: Layer): boolean {
  if (!rules.expandEnv || !isContainer(value)) return isReference(value, rules, layer);
  return Object.values(value).some((part) => hasReference(part, rules, layer));
}

/** What a file must have for a text to read as itself. An app's own syntax has no escape, so there may be nothing. */
export function escapeText(text: string, rules: ReferenceRules, layer?: Layer): string | undefined {
  if (rules.expandEnv === true) return text.replace(/\$(?=[${])/g, '$$$$');
  return isReference(text, rules, layer) ? undefined : text;
}
