import type { Key } from '../base/key-path.js';

/** Comments, strings, words and operators. Templates are left open, so that the names in them count. */
const TOKEN =
  /\/\/.*|\/\*[\s\S]*?\*\/|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|![01]\b|-?\d[\d.]*|[\w$]+|(?:\?\?|\|\|)=|[=!<>]=+|=>|\?[.?]|&&|\|\||\S/g;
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
    const tokens = (code.match(TOKEN) ?? []).filter((token) => !/^\/[/*]/.test(token));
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
        this.noteWrite(nameOf(token), expressionAt(tokens, next + 1), conditions, tokens[at - 1]);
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

  private noteWrite(key: string, value: string[], conditions: string[], before = ''): void {
    const names = [...value, ...conditions].map(nameOf);
    if (/^(?:const|let|var)$/.test(before)) {
      this.variables.set(key, names);
      return;
    }
    // This may be a pattern, as in `const { 'disable-all': all } = data`.
    if ('{,'.includes(before) && value.length === 1 && !LITERAL.test(value[0] as string))
      this.variables.set(value[0] as string, this.variables.get(value[0] as string) ?? [key]);
    const literal = value.length === 1 && LITERAL.test(value[0] as string);
    const write = this.writes.get(key) ?? { literal, names: new Set() };
    write.literal &&= literal;
    for (const name of literal ? names.slice(1) : names) write.names.add(name);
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
