/** The syntax that a commented-out setting is written in. */
export type Language = 'yaml' | 'toml' | 'json';

/** The live key or item below some comments. An item has no name. */
export interface Neighbour {
  language: Language;
  name: string | undefined;
}

const QUOTED = String.raw`"(?:[^"\\]|\\.)*"|'[^']*'`;
const LITERAL = String.raw`(?:${QUOTED}|[-+]?\d[\w.:+-]*|true|false|null)`;
/** A value as TOML and JSON have it, or its first line. */
const STRICT_VALUE = new RegExp(`^(?:${LITERAL},?|(?:[[{]|"{3}|'{3}).*)$`);
const STRICT_ITEM = new RegExp(String.raw`^(?:${QUOTED}|${LITERAL},|[[{]|[[{].*[\]}],|\{.*\})$`);
const HEADER = /^\[\[?[\w."'-]+\]\]?$/;
const TOML_PAIR = new RegExp(
  String.raw`^((?:[A-Za-z_][\w-]*|${QUOTED})(?:\.(?:[\w-]+|${QUOTED}))*) *= *(.+)$`,
);
const PAIR = new RegExp(String.raw`^([A-Za-z_$][\w./-]*|${QUOTED}):(?:\s+(.*)|(?<=["']:)(.+))?$`);
const TRAILING_COMMENT = new RegExp(String.raw`(${QUOTED})|\s+(?:#|//).*`, 'g');

/** Words that open a remark or an instruction to a tool, though they look like keys. */
const LABEL =
  /^(?:defaults?|note|nb|todo|fixme|hack|xxx|warning|caution|important|deprecated|optional|required|examples?|e\.?g\.?|see|refs?|docs?|link|source|info|hint|tip|usage|why|reason|values|options|renovate|noqa|nolint|pragma|cspell|checkov)$/i;

/** The end of a sentence that brings in an example of the key below. */
const BRINGS_EXAMPLE =
  /(?:\b(?:examples?|e\.g|for instance|such as|like(?: this| so)?)\W*|@schema)$/i;

/** The text of a comment, without its marker. */
export function bodyOf(comment: string): string {
  return comment.replace(/^(?:#|\/\/|\/\*)|\*\/$/g, '').trimEnd();
}

/** Plain YAML can be any words, and more than a few are a sentence. */
function isYamlValue(text: string): boolean {
  return /^["'[{&*!|>]/.test(text) || (text.split(/\s+/).length <= 3 && !/\w[.!?]$/.test(text));
}

function isItem(code: string, language: Language): boolean {
  if (language !== 'yaml' || !code.startsWith('- ')) return STRICT_ITEM.test(code);
  const value = code.slice(2).trim();
  return /^[a-z][\w-]*:(?: |$)/.test(value) || isYamlValue(value);
}

/** The key that a line sets, and whether its value has yet to come. */
function keyIn(
  code: string,
  { language, name }: Neighbour,
): [key: string, opens: boolean] | undefined {
  if (language === 'toml' && HEADER.test(code)) return [code, false];
  const [, spelled, spaced, touching] = (language === 'toml' ? TOML_PAIR : PAIR).exec(code) ?? [];
  if (spelled === undefined) return undefined;
  const [key, value] = [spelled.replace(/^["']|["']$/g, ''), spaced ?? touching];
  if (language === 'toml' || key !== spelled)
    return language === 'yaml' || STRICT_VALUE.test(value ?? '') ? [key, !value] : undefined;
  const opensSentence = /^[A-Z][a-z]*$/.test(key) && !/^[A-Z]/.test(name ?? '');
  if (opensSentence || LABEL.test(key)) return undefined;
  if (!value) return language === 'yaml' ? [key, true] : undefined;
  return (language === 'yaml' ? isYamlValue(value) : STRICT_VALUE.test(value))
    ? [key, false]
    : undefined;
}

/**
 * How many of the comments above a key or item there are up to the end of the last commented-out setting.
 * Another value for that very key, or an example of it, is no such setting.
 */
export function countDisabled(comments: readonly string[], below: Neighbour): number {
  let count = 0;
  /** The setting whose further lines may follow. */
  let open: { depth: number; isOther: boolean } | undefined;
  for (const [index, comment] of comments.entries()) {
    const body = bodyOf(comment.trimStart());
    const code = body.trim().replace(TRAILING_COMMENT, '$1');
    const depth = comment.search(/\S/) + body.search(/\S|$/);
    if (open && (depth > open.depth || /^(?:[\]}]+,?$|- )/.test(code))) {
      if (open.isOther) count = index + 1;
      continue;
    }
    if (BRINGS_EXAMPLE.test(body)) break;
    const [key, opens] = keyIn(code, below) ?? [];
    const isSetting =
      key !== undefined || (below.name === undefined && isItem(code, below.language));
    open = isSetting ? { depth, isOther: key === undefined || key !== below.name } : undefined;
    if (open?.isOther && !opens) count = index + 1;
  }
  return count;
}

/** `countDisabled`, where only the comments' marker tells the format. */
export function countInAnyLanguage(comments: readonly string[], name: string | undefined): number {
  const languages: Language[] = comments[0]?.trimStart().startsWith('#')
    ? ['yaml', 'toml']
    : ['json'];
  return Math.max(...languages.map((language) => countDisabled(comments, { language, name })));
}

/** Whether one comment is a commented-out key or item. */
export function looksDisabled(comment: string): boolean {
  return countInAnyLanguage([comment], undefined) > 0;
}
