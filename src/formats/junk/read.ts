import { getOwn, type Mapping, setOwn } from '../../base/data.js';
import { messageOf } from '../../base/errors.js';
import { DEFAULT_LIMITS, limitError } from '../../base/limits.js';
import type { Outline, Reading, ReadOptions, TagHandler } from '../format.js';
import { type Scanned, Scanner } from '../json/scan.js';
import { survey } from '../survey.js';
import { MODIFIERS, type Modifier } from './modifiers.js';

const NAME = /[A-Za-z_][\w.-]*/y;

class JunkScanner extends Scanner {
  readonly tags: NonNullable<Reading['tags']> = [];
  protected override comment = /#.*/y;
  protected override bareKey = /[\p{L}\d_$][\p{L}\d_$.-]*/uy;
  private depth = 0;
  private values = 0;

  /** With no `options`, only positions are wanted, and no modifier is run. */
  constructor(
    text: string,
    private readonly options?: ReadOptions,
  ) {
    super(text, !options);
  }

  protected override value(): Scanned {
    const limits = this.options?.limits ?? { ...DEFAULT_LIMITS, depth: Infinity, values: Infinity };
    if (this.values++ > limits.values) throw limitError('values', limits, this.text, this.at);
    const before = this.at;
    const char = this.skip();
    if (char === ',' || char === '}' || char === ']' || char === ')') {
      if (this.depth === 0) throw this.expected('a value');
      return {
        syntax: { kind: 'scalar', start: before, end: before, flow: false, entries: [] },
        data: null,
      };
    }
    if (char !== '(' && char !== '[' && char !== '{') return super.value();
    if (++this.depth > limits.depth) throw limitError('depth', limits, this.text, this.at);
    const scanned = char === '(' ? this.modified() : super.value();
    this.depth--;
    return scanned;
  }

  private name(what: string): string {
    this.skip();
    const name = this.match(NAME);
    if (name === undefined) throw this.expected(what);
    return name;
  }

  private modified(): Scanned {
    const [start, unapplied] = [this.at++, this.tags.length];
    const name = this.name('the name of a modifier');
    const args: Mapping = {};
    while (this.skip() === ',') {
      this.at++;
      if (this.skip() === ')') break;
      const key = this.name('the name of an argument');
      if (this.skip() !== '=') throw this.expected('"=" after the name of an argument');
      this.at++;
      setOwn(args, key, this.value().data);
    }
    if (this.skip() !== ')') throw this.expected('"," or ")"');
    this.at++;
    const { syntax, data } = this.value();
    const spelled =
      syntax.kind === 'scalar' && syntax.content === undefined
        ? this.text.slice(syntax.start, syntax.end)
        : undefined;
    Object.assign(syntax, { content: syntax.content ?? syntax.start, start });
    // What an unknown modifier would have given cannot be passed on.
    if (!this.options || this.tags.length > unapplied) return { syntax, data };
    const own = getOwn(this.options.tags, name) as TagHandler | undefined;
    const builtIn = getOwn(MODIFIERS, name) as Modifier | undefined;
    if (!own && !builtIn) this.tags.push({ path: [...this.path], name });
    try {
      return {
        syntax,
        data: own
          ? own(data, args)
          : builtIn
            ? builtIn(data, { spelled, env: this.options.env })
            : data,
      };
    } catch (error) {
      throw this.fail(`the modifier (${name}) failed: ${messageOf(error)}`, start);
    }
  }
}

/** Reads Junk, applying each modifier that is built in or has a handler. */
export function readJunk(text: string, options: ReadOptions): Reading {
  // Counting is much quicker than scanning, and Junk's comments and brackets are those of TOML.
  if (text.length > options.limits.values * 2) survey(text, options.limits, true);
  const scanner = new JunkScanner(text, options);
  return { ...scanner.read(), tags: scanner.tags };
}

/** The positions in a Junk text. */
export function locateJunk(text: string): Outline {
  return new JunkScanner(text).locate();
}
