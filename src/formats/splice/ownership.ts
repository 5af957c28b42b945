import { wordsOf } from '../../base/key-words.js';
import type { Span } from '../../base/text.js';
import type { Entry } from '../syntax.js';
import { BLANK_LINE } from './arrange.js';
import { bodyOf, countDisabled, type Language } from './disabled.js';
import type { Lineage } from './lineage.js';
import type { Source } from './source.js';

/** Comments that speak to a program, and so belong to the file and to no key. */
const HINT =
  /^(?:#(?:!|:schema\b|:tombi\b|cloud-config\b|@data\/)|(?:#|\/\/)\s*(?:\$schema\b|yaml-language-server:|yamllint disable-file|vim?:|-\*-|SPDX-))/;
const BANNER = /^\s*([-=#*~_])\1{2}|([-=#*~_])\2{2}$/;
const OF_THE_FILE =
  /\b(?:config|settings|file\b|copyright|licen[cs]e|generated|managed|edit\b|header|project)|https?:/i;
/** How the description of one setting tends to start. */
const OF_A_SETTING =
  /^\s*(?:the|about|how|whether|which|where|when|if|set|use|enable|disable|max\w*|min\w*|number|(?:milli)?seconds|path|name)\b/i;
/** Between two entries of a group there are at most commas and comments, and no blank line. */
const IN_ONE_GROUP = /^[ \t,]*(?:(?:#|\/\/).*)?\r?\n(?:[ \t]*(?:#|\/\/).*\r?\n)*[ \t,]*$/;
/** How far a group is looked into. */
const MOST_FOLLOWERS = 200;

/** Whether a comment has the words of a name: all of them, or with `some` any. */
function names(comment: string, name: unknown, quantifier: 'every' | 'some' = 'every'): boolean {
  const [said, words] = [wordsOf(comment), wordsOf(String(name))];
  const isSaid = (word: string): boolean =>
    said.some((each) => each === word || (word.length > 2 && each.startsWith(word)));
  return words.length > 0 && words[quantifier](isSaid);
}

/** Decides which of the comments directly above a key or item are its own. The others stay where they are. */
export class Ownership {
  /** The comment that opened the file, if the key below it has left. */
  private header: string | undefined;

  constructor(
    private readonly source: Source,
    private readonly lineage: Lineage,
    private readonly language: Language,
  ) {}

  /** How many comments at the start of the `run` above an entry are not its own. */
  countFree(entry: Entry, run: readonly Span[]): number {
    const { source } = this;
    const texts = run.map((comment) => source.slice(comment));
    const hints = texts.findLastIndex((text) => HINT.test(text)) + 1;
    const banner =
      entry.value.kind === 'scalar'
        ? texts.findLastIndex((text) => BANNER.test(bodyOf(text))) + 1
        : 0;
    const free = Math.max(hints, banner, this.countDisabled(entry, run));
    const rest = texts.slice(free).map(bodyOf).join('\n');
    if (free === run.length || this.lineage.staysPut(entry)) return free;
    const isFirst = free === hints && this.opensFile(run[0] as Span);
    if (isFirst && this.isFileHeader(entry, rest)) {
      this.header = rest;
      return run.length;
    }
    return this.isHeading(entry, rest) ? run.length : free;
  }

  /** The text before the first key, set apart from what follows if it might be taken for that key's comment. */
  closeHeader(before: string, following: string): string {
    const { header } = this;
    const isClear =
      header === undefined || (OF_THE_FILE.test(header) && !following.startsWith('#'));
    return isClear || !following.trim() || before.endsWith('\n\n') ? before : `${before}\n`;
  }

  private countDisabled(
    { key, segments }: Entry & { segments?: unknown },
    run: readonly Span[],
  ): number {
    const { source, language } = this;
    const lines = run.map((comment) => source.lines.indent(comment.start) + source.slice(comment));
    return countDisabled(lines, {
      language,
      name: typeof key === 'string' || segments ? String(key) : undefined,
    });
  }

  /** Whether nothing but hints and YAML's markers comes before a comment. */
  private opensFile({ start }: Span): boolean {
    const isPreamble = (line: string): boolean => /^(?:\s*$|---|%)/.test(line) || HINT.test(line);
    return start < 2000 && this.source.text.slice(0, start).split('\n').every(isPreamble);
  }

  private isFileHeader(entry: Entry, comment: string): boolean {
    const soundsLikeIt = OF_THE_FILE.test(comment) || comment.split('\n').length > 3;
    if (typeof entry.key === 'number') return soundsLikeIt;
    const isAtStake = !this.lineage.carries(entry) || comment.includes('\n');
    const isOwn = names(comment, entry.key) || (OF_A_SETTING.test(comment) && !soundsLikeIt);
    return !isOwn || (soundsLikeIt && isAtStake);
  }

  /** The text between an entry and the one before it. */
  private gapBefore({ parent, index, start }: Entry): string {
    const previous = parent.entries[index - 1];
    return previous ? this.source.text.slice(previous.value.end, start) : '';
  }

  /** Whether prose stands directly above an entry. */
  private hasComment(entry: Entry): boolean {
    const run = this.source.runAbove(
      entry.start,
      entry.parent.entries[entry.index - 1]?.value.end ?? 0,
    );
    return this.countDisabled(entry, run) < run.length;
  }

  /** The one-line entries that follow an entry with no blank line or comment of their own. */
  private followers(head: Entry): Entry[] {
    const isShort = ({ start, value }: Entry): boolean =>
      this.source.oneLine({ start, end: value.end });
    const next = isShort(head)
      ? head.parent.entries.slice(head.index + 1, head.index + MOST_FOLLOWERS)
      : [];
    const end = next.findIndex(
      (entry) =>
        !isShort(entry) || !IN_ONE_GROUP.test(this.gapBefore(entry)) || this.hasComment(entry),
    );
    return end < 0 ? next : next.slice(0, end);
  }

  /** Whether a comment heads a group that goes on without its first entry. */
  private isHeading(head: Entry, comment: string): boolean {
    const { lineage, source } = this;
    if (lineage.staysIn(head)) return false;
    const group = this.followers(head);
    const goesOn = (entry: Entry): boolean =>
      lineage.carries(head) ? lineage.staysIn(entry) : lineage.carries(entry);
    if (!group.some(goesOn)) return false;
    if (comment.endsWith(':')) return true;
    const { entries } = head.parent;
    const isApart = (entry: Entry | undefined): boolean =>
      entry !== undefined && BLANK_LINE.test(this.gapBefore(entry));
    if (typeof head.key === 'number') {
      const [firstWord] = wordsOf(source.slice(head.value));
      const first = entries[0] as Entry;
      const hasHeadings = (): boolean => this.hasComment(first) && this.followers(first).length > 0;
      const opensGroup = head.index === 0 || isApart(head) || hasHeadings();
      return opensGroup && !names(comment, firstWord ?? '');
    }
    // A comment above a key is nearly always that key's, so more has to speak for a heading.
    const next = entries[head.index + group.length + 1];
    const opensGroup =
      isApart(head) || (head.index === 0 && isApart(next) && this.hasComment(next as Entry));
    return opensGroup && group.length > 1 && !names(comment, head.key, 'some');
  }
}
