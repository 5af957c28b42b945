// Tells commented-out settings from prose. A setting that is commented out is called disabled.

import type { Span } from '../../base/text.js';
import { unquoted } from '../spelling.js';
import { wordsIn } from './marker.js';

/** The syntax that a disabled setting is written in. */
export type Language = 'yaml' | 'toml' | 'json';

/** What the words of a comment would be as code. */
interface Code {
  /** An opener is a pair whose value goes on below. */
  form: 'pair' | 'opener' | 'header' | 'item' | 'prose';
  /** The parts of its key. */
  key: readonly string[];
  /** It is not just prose that has the form, as `Note: slow` or `- see the manual.` is. */
  isLikely: boolean;
}

/** A comment on a line of its own. */
export interface CommentLine extends Span, Code {
  /** Its words, without the blanks before them. */
  words: string;
  /** The column of its marker. */
  margin: number;
  /**
   * The column of its words once the marker and one blank have gone. Where the marker came with no blank,
   * as in `#  b:`, that is one too few, which still is deeper than the parent and no deeper than a sibling.
   */
  column: number;
}

/** A disabled setting: its first line, and the index just after its last. */
export interface Disabled {
  head: CommentLine;
  end: number;
}

const QUOTED = String.raw`"(?:[^"\\]|\\.)*"|'[^']*'`;
const LITERAL = String.raw`(?:${QUOTED}|[-+]?\d[\w.:+-]*|true|false|null)`;
/** A value as TOML and JSON have it, or its first line. */
const STRICT_VALUE = new RegExp(`^(?:${LITERAL},?|(?:[[{]|"{3}|'{3}).*)$`);
const STRICT_ITEM = new RegExp(String.raw`^(?:${QUOTED}|${LITERAL},|[[{]|[[{].*[\]}],|\{.*\})$`);
const PART = String.raw`(?:${QUOTED}|[\w-]+)`;
const TOML_LINE = new RegExp(
  String.raw`^#* *(?:\[\[?(${PART}(?:\.${PART})*)\]\]?|(${PART}(?:\.${PART})*) *= *(.*))$`,
);
const PAIR = new RegExp(String.raw`^(${QUOTED}|[^\s"']\S*?) *:(?:\s+(.*)|(?<=["']:)(.+))?$`);
const TRAILING_COMMENT = new RegExp(String.raw`(${QUOTED})|\s(?:#|//).*`, 'g');
const EACH_PART = new RegExp(PART, 'g');

/** Words that open a remark or an instruction to a tool, though they look like keys. */
const LABEL =
  /^(?:defaults?|note|nb|todo|fixme|hack|xxx|warning|caution|important|deprecated|optional|required|examples?|e\.?g\.?|see|refs?|docs?|link|source|info|hint|tip|usage|why|reason|values|options|renovate|noqa|nolint|pragma|cspell|checkov)$/i;

/** The end of a sentence that brings in an example of the key below. */
const BRINGS_EXAMPLE =
  /(?:\b(?:examples?|e\.g|for instance|such as|like(?: this| so)?)\W*|@schema)$/i;

/** Plain YAML can be any words, and more than a few are a sentence. */
function isYamlValue(text: string): boolean {
  return /^["'[{&*!|>]/.test(text) || (text.split(/\s+/).length <= 3 && !/\w[.!?]$/.test(text));
}

function readItem(code: string, language: Language): Code {
  if (language !== 'yaml' || !/^-(?: |$)/.test(code)) {
    const isItem = STRICT_ITEM.test(code);
    return { form: isItem ? 'item' : 'prose', key: [], isLikely: isItem };
  }
  const value = code.slice(2).trim();
  const isLikely = /^[a-z][\w-]*:(?: |$)/.test(value) || (value !== '' && isYamlValue(value));
  return { form: 'item', key: [], isLikely };
}

function readTomlKey(code: string): Code | undefined {
  const [, header, key = header, value = ''] = TOML_LINE.exec(code) ?? [];
  if (key === undefined) return undefined;
  return {
    form: header ? 'header' : 'pair',
    key: (key.match(EACH_PART) ?? []).map(unquoted),
    isLikely: header !== undefined || (/^[^\d-]/.test(key) && STRICT_VALUE.test(value)),
  };
}

function readKey(code: string, language: Language): Code | undefined {
  const [, spelled, spaced, value = spaced ?? ''] = PAIR.exec(code) ?? [];
  if (spelled === undefined) return undefined;
  const key = unquoted(spelled);
  const isName = key !== spelled || (/^[A-Za-z_$][\w./-]*$/.test(key) && !LABEL.test(key));
  const isValue =
    language === 'yaml' ? key !== spelled || isYamlValue(value) : STRICT_VALUE.test(value);
  const form = /^(?:[&!]\S+(?: +|$)){0,2}(?:[[{]|[|>][-+\d]*)?$/.test(value) ? 'opener' : 'pair';
  return { form, key: [key], isLikely: isName && isValue };
}

/** Reads a comment whose marker is in the column `margin`. `text` is its first line without the marker. */
export function readLine(
  { start, end }: Span,
  text: string,
  margin: number,
  language: Language,
): CommentLine {
  const words = text.trimStart();
  const code = words.replace(TRAILING_COMMENT, '$1').trimEnd();
  const read = language === 'toml' ? readTomlKey(code) : readKey(code, language);
  const column = margin + text.length - words.length;
  return { start, end, words, margin, column, ...(read ?? readItem(code, language)) };
}

/** Whether a line is a setting, beside a key of this name or, with no name, among items. */
function isSetting({ form, isLikely, words }: CommentLine, name: string | undefined): boolean {
  if (form === 'item') return isLikely && name === undefined;
  const opensSentence = /^[A-Z][a-z]* *:/.test(words) && !/^[A-Z]/.test(name ?? '');
  return isLikely && !opensSentence;
}

/** Whether a line is a further one of the value that starts on the line `head`. */
export function continues(line: CommentLine, head: CommentLine): boolean {
  if (head.form === 'header') return false;
  if (line.column !== head.column) return line.column > head.column;
  return /^[\]}]/.test(line.words) || (line.form === 'item' && head.form === 'opener');
}

/**
 * The disabled settings in a paragraph that stands by a key of this name or, with no name, by items.
 * What follows words such as "for example" is none.
 */
export function disabledIn(lines: readonly CommentLine[], name: string | undefined): Disabled[] {
  const found: Disabled[] = [];
  for (const [index, line] of lines.entries()) {
    const open = found.at(-1);
    if (open?.end === index && continues(line, open.head)) open.end++;
    else if (BRINGS_EXAMPLE.test(line.words)) break;
    else if (isSetting(line, name)) found.push({ head: line, end: index + 1 });
  }
  return found;
}

/** The disabled settings straight above a key or item. Another value for that very key is about it, and so is none. */
export function disabledAbove(lines: readonly CommentLine[], name: string | undefined): Disabled[] {
  return disabledIn(lines, name).filter(
    ({ head }) => head.form === 'header' || head.key.length !== 1 || head.key[0] !== name,
  );
}

/** Whether a line of YAML's would lie in the value of a key in this column. A dash may stand right under its key. */
export function liesUnder(line: CommentLine, column: number, takesItems: boolean): boolean {
  if (line.form !== 'item') return line.column > column;
  return (
    takesItems && line.words[0] === '-' && line.column + Number(line.column > line.margin) >= column
  );
}

/** Whether a line that is a comment, of any format, is a disabled key or item. */
export function looksDisabled(comment: string): boolean {
  const isJson = comment.startsWith('/');
  const [words = ''] = wordsIn(comment, isJson ? '//' : '#');
  return (isJson ? (['json'] as const) : (['yaml', 'toml'] as const)).some((language) =>
    isSetting(readLine({ start: 0, end: 0 }, words, 0, language), undefined),
  );
}
