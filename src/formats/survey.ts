import { type Limits, limitError } from '../base/limits.js';

/** What one pass over a text's punctuation tells, before any value is built. */
export interface Survey {
  /** The keys, repeated ones included. */
  keys: number;
  /** There is something besides blanks and comments. */
  content: boolean;
}

/** Where the string that opens at `start` ends. */
export function skipString(text: string, start: number, toml: boolean): number {
  const quote = text[start] as string;
  const close = toml && text.startsWith(quote.repeat(3), start) ? quote.repeat(3) : quote;
  const escapes = !toml || quote === '"';
  for (
    let at = text.indexOf(close, start + close.length);
    at >= 0;
    at = text.indexOf(close, at + 1)
  ) {
    let slashes = 0;
    while (escapes && text[at - 1 - slashes] === '\\') slashes++;
    if (slashes % 2) continue;
    let end = at + close.length;
    while (close.length === 3 && end < at + 5 && text[end] === quote) end++;
    return end;
  }
  return text.length;
}

const LINE_END = /[\n\r\u2028\u2029]|$/g;

function skipComment(text: string, start: number, toml: boolean): number {
  if (toml || text[start + 1] === '*') {
    const end = toml ? text.indexOf('\n', start) : text.indexOf('*/', start + 2);
    return end < 0 ? text.length : end + (toml ? 0 : 2);
  }
  LINE_END.lastIndex = start;
  return (LINE_END.exec(text) as RegExpExecArray).index;
}

/**
 * Enforces the limits on JSON or TOML text. Their parsers build the whole value first,
 * which for a hostile file takes more memory than the process may have.
 */
export function survey(text: string, limits: Limits, toml: boolean): Survey {
  let [depth, values, keys, dots] = [0, 0, 0, 0];
  let [content, expecting, inKey] = [false, false, toml];
  for (let at = 0; at < text.length; at++) {
    const char = text[at] as string;
    if (char <= ' ' || (char > '~' && char.trim() === '')) {
      if (char === '\n' && toml && depth === 0) [inKey, dots] = [true, 0];
      continue;
    }
    if (toml ? char === '#' : char === '/' && (text[at + 1] === '/' || text[at + 1] === '*')) {
      at = skipComment(text, at, toml) - 1;
      continue;
    }
    content = true;
    if (char === ']' || char === '}') depth--;
    else if (expecting) values++;
    expecting = char === '[' || char === '{' || char === ',';
    if (char === '"' || char === "'") at = skipString(text, at, toml) - 1;
    else if (char === '[' || char === '{') depth++;
    else if (char === (toml ? '=' : ':')) {
      keys++;
      if (toml && depth === 0) values++;
      [inKey, dots] = [false, 0];
    } else if (char === '.' && toml) dots++;
    if (char === ',') dots = 0;
    // The dots of a key nest it; a number has one dot at most.
    if (depth + (inKey || dots > 1 ? dots : 0) > limits.depth)
      throw limitError('depth', limits, text, at);
    if (values > limits.values) throw limitError('values', limits, text, at);
  }
  return { keys, content };
}
