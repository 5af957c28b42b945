import type { Key } from '../base/key-path.js';

/** Comments, strings, words and operators. Templates are left open, so that the names in them count. */
const TOKEN =
  /\/\/.*|\/\*[\s\S]*?\*\/|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|![01]\b|-?\d[\d.]*|[\w$]+|(?:\?\?|\|\|)=|[=!<>]=+|=>|\?[.?]|&&|\|\||[\S\n]/g;
const LITERAL = /^(?:["'\d]|-\d|true$|false$|null$|![01]$)/;
const ASSIGNS = new Set(['=', '??=', '||=']);
const BRANCHES = new Set(['if', 'else', 'switch', 'case', '?', '&&', '||']);
const EXITS = new Set(['return', 'continue']);
/** No name is followed through more variables than this. */
const MOST_HOPS = 3;

/** What the code says of the writes to one key. */
export interface Write {
  /** Each one gives a value that is spelled out, so that only its condition can depend on the file. */
  literal: boolean;
  /** The names in the values and in the conditions around them, and those that these stand for. */
  names: Set<string>;
}

function nameOf(token: string | undefined = ''): string {
  return /^["']/.test(token) ? token.slice(1, -1) : token;
}

/** The tokens of some code, without comments, and with the semicolons that it leaves out. */
function tokensOf(code: string): string[] {
  const all = (code.match(TOKEN) ?? []).filter((token) => !/^\/[/*]/.test(token));
  const tokens: string[] = [];
  /** For each open parenthesis, whether it holds the head of an `if` or a loop. */
  const heads: boolean[] = [];
  let mayEnd = false;
  for (const [at, token] of all.entries()) {
    if (token === '\n') {
      if (mayEnd && /^[\w$]/.test(all[at + 1] ?? '')) tokens.push(';');
      continue;
    }
    if (token === '(') heads.push(/^(?:if|for|while)$/.test(tokens.at(-1) ?? ''));
    mayEnd = token === ')' ? !heads.pop() : /^[\w$"'`\]]/.test(token) && token !== 'else';
    tokens.push(token);
  }
  return tokens;
}

/** Whether a condition may read keys that it does not name, through a call or a variable key. */
function readsUnnamed(condition: readonly string[]): boolean {
  return condition.some((token, at) => {
    const isCall =
      token === '(' &&
      /^[\w$]/.test(condition[at - 1] ?? '') &&
      !BRANCHES.has(condition[at - 1] as string);
    return isCall || (token === '[' && /^[a-z_$]/i.test(condition[at + 1] ?? ''));
  });
}

/** The tokens of the expression that starts at `start`. */
function expressionAt(tokens: readonly string[], start: number): string[] {
  let end = start;
  for (let depth = 0; end < tokens.length; end++) {
    const token = tokens[end] as string;
    if ('([{'.includes(token)) depth++;
    else if (')]}'.includes(token) ? --depth < 0 : depth === 0 && ',;'.includes(token)) break;
  }
  return tokens.slice(start, end);
}

/**
 * A rough reading of a step's source text. `d.b = d.a` and `if (!d.a) delete d.a; d.b = false` look alike
 * from outside, and differ here. It only ever decides where a comment goes.
 */
export class StepCode {
  private readonly writes = new Map<string, Write>();
  /** For each variable, the names that it was set from. */
  private readonly variables = new Map<string, string[]>();
  /** For each name, whether `delete` is all that is done with it. */
  private readonly deletions = new Map<string, boolean>();

  constructor(code: string) {
    const tokens = tokensOf(code);
    /** For each open brace, the conditions that hold in it, and the statement that it interrupts. */
    const blocks = [{ conditions: [] as string[], statement: [] as string[] }];
    let statement: string[] = [];
    const conditionIn = (part: string[]): string[] =>
      part.some((token) => BRANCHES.has(token)) ? part : [];
    for (const [at, token] of tokens.entries()) {
      const block = blocks.at(-1) as (typeof blocks)[number];
      const next = tokens[at + 1] === ']' ? at + 2 : at + 1;
      const isProperty = tokens[next] === ':' && '{,'.includes(tokens[at - 1] as string);
      if (isProperty || ASSIGNS.has(tokens[next] as string)) {
        const conditions = [...block.conditions, ...(isProperty ? [] : conditionIn(statement))];
        const value = expressionAt(tokens, next + 1);
        const isVariable = !isProperty && next === at + 1 && tokens[at - 1] !== '.';
        if (isVariable) this.noteVariable(token, [...value, ...conditions]);
        else this.noteWrite(nameOf(token), value, conditions);
        // This may be a pattern, as in `const { 'disable-all': all } = data`.
        if (
          isProperty &&
          value.length === 1 &&
          !LITERAL.test(value[0] as string) &&
          !this.variables.has(value[0] as string)
        )
          this.noteVariable(value[0] as string, [token]);
      }
      const isDeleted = statement.includes('delete') && ';}'.includes(tokens[next] ?? ';');
      this.deletions.set(nameOf(token), isDeleted && this.deletions.get(nameOf(token)) !== false);
      if (EXITS.has(token)) block.conditions.push(...conditionIn(statement));
      if (token === '{')
        blocks.push({ conditions: [...block.conditions, ...conditionIn(statement)], statement });
      if (token === '}' && blocks.length > 1) blocks.pop();
      // An `else` depends on the test before it.
      if (';}'.includes(token) && tokens[at + 1] === 'else')
        statement = token === '}' ? block.statement : statement;
      else if ('{};'.includes(token)) statement = [];
      else statement.push(token);
    }
  }

  private noteVariable(name: string, sources: string[]): void {
    this.variables.set(name, [...(this.variables.get(name) ?? []), ...sources.map(nameOf)]);
  }

  private noteWrite(key: string, value: string[], conditions: string[]): void {
    const isSpelledOut = value.length === 1 && LITERAL.test(value[0] as string);
    const literal = isSpelledOut && !readsUnnamed(conditions);
    const write = this.writes.get(key) ?? { literal, names: new Set() };
    write.literal &&= literal;
    for (const name of isSpelledOut ? conditions : [...value, ...conditions])
      write.names.add(nameOf(name));
    this.writes.set(key, write);
  }

  /** How the code sets a key, if it shows that. */
  writeOf(key: Key): Write | undefined {
    const write = typeof key === 'string' ? this.writes.get(key) : undefined;
    if (!write) return undefined;
    let names = [...write.names];
    for (let hop = 0; hop < MOST_HOPS; hop++)
      names = [...new Set(names.flatMap((name) => [name, ...(this.variables.get(name) ?? [])]))];
    return { literal: write.literal, names: new Set(names) };
  }

  /** Whether the code names a key only to delete it, so that at most a copy of its section has read it. */
  onlyDeletes(key: Key): boolean {
    return typeof key === 'string' && this.deletions.get(key) === true;
  }
}
