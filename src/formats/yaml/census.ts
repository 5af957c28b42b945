import { type Limits, limitError } from '../../base/limits.js';
import { occurrences } from '../../base/text.js';

/** What may open a node on a line: indentation, dashes, a key, properties. */
const LEAD =
  /(?:--- +)?( *)((?:[-?](?: +|(?=[\r\n]|$))){0,200})((?:"[^"\r\n]*"|'[^'\r\n]*'|[^\s"'[{#][^\r\n#:]*):(?: +|(?=[\r\n]|$)))?(?:[&!]\S* +){0,2}/y;

const IN_FLOW = /"[^"]*"|'[^']*'|\s#.*|[[\]{},:]/g;

/**
 * Refuses a text that plainly has too many values. The parser keeps an event for each value,
 * and would run out of memory before they could be counted exactly.
 */
export function takeCensus(text: string, limits: Limits): void {
  const lineEnd = text.includes('\n') ? '\n' : '\r';
  // Each value needs one of these before it.
  if (
    [lineEnd, ',', '- ', '[', '{', '? '].reduce((sum, mark) => sum + occurrences(text, mark), 0) <
    limits.values
  )
    return;
  let values = 0;
  let blockIndent = Infinity;
  const add = (amount: number, offset: number): void => {
    values += amount;
    if (values > limits.values) throw limitError('values', limits, text, offset);
  };
  const skipFlow = (start: number): number => {
    const open: string[] = [];
    IN_FLOW.lastIndex = start;
    do {
      if (!IN_FLOW.test(text)) return text.length;
      const at = IN_FLOW.lastIndex - 1;
      const char = text[at] as string;
      if (char === '[' || char === '{') open.push(char);
      else if (char === ']' || char === '}')
        add(Number(open.pop() === '[' && /[^\s,[]/.test(text[at - 1] as string)), at);
      else if (char === (open.at(-1) === '[' ? ',' : ':')) add(1, at);
    } while (open.length > 0 && open.length <= limits.depth);
    return IN_FLOW.lastIndex;
  };
  for (let at = 0; at < text.length; at = text.indexOf(lineEnd, at) + 1 || text.length) {
    LEAD.lastIndex = at;
    const [lead, indent, dashes, key] = LEAD.exec(text) as unknown as [
      string,
      string,
      string,
      string?,
    ];
    if (indent.length > blockIndent || text[at] === '\n' || text[at] === '\r') continue;
    at += lead.length;
    add((dashes ? dashes.replaceAll(' ', '').length : 0) + (key ? 1 : 0), at);
    blockIndent = text[at] === '|' || text[at] === '>' ? indent.length : Infinity;
    if (text[at] === '[' || text[at] === '{') at = skipFlow(at);
  }
}
