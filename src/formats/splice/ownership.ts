import { wordsOf } from '../../base/key-words.js';
import type { Span } from '../../base/text.js';
import { disabledAbove } from '../comments/disabled.js';
import { isBanner, isHint, names, speaksOfFile, speaksOfSetting } from '../comments/prose.js';
import { matching } from '../comments/reword.js';
import type { CommentedText } from '../comments/text.js';
import type { Entry } from '../syntax.js';
import { BLANK_LINE } from './arrange.js';
import type { Lineage } from './lineage.js';

/** Between two entries of a group there are at most commas and comments, and no blank line. */
const IN_ONE_GROUP = /^[ \t,]*(?:(?:#|\/\/).*)?\r?\n(?:[ \t]*(?:#|\/\/).*\r?\n)*[ \t,]*$/;
/** How far a group is looked into. */
const MOST_FOLLOWERS = 200;

/** Decides which of the comments directly above a key or item are its own. The others stay where they are. */
export class Ownership {
  /** The comment that opened the file, if the key below it has left. */
  private header: string | undefined;

  constructor(
    private readonly source: CommentedText,
    private readonly lineage: Lineage,
  ) {}

  /** How many comments at the start of the `run` above an entry are not its own. */
  countFree(entry: Entry, run: readonly Span[]): number {
    const { source } = this;
    // A step that quotes a key's comment knows whose it is.
    const [known] = matching(source, run, this.lineage.outdated.get(entry) ?? []);
    if (known) return this.countFree(entry, run.slice(0, run.indexOf(known)));
    const hints = run.findLastIndex((comment) => isHint(source.slice(comment))) + 1;
    const free = Math.max(hints, this.countBanner(entry, run), this.countDisabled(entry, run));
    const rest = this.wordsIn(run.slice(free));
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
    const isClear = header === undefined || (speaksOfFile(header) && !following.startsWith('#'));
    return isClear || !following.trim() || before.endsWith('\n\n') ? before : `${before}\n`;
  }

  private wordsIn(comments: readonly Span[]): string {
    return comments.flatMap((comment) => this.source.wordsIn(comment)).join('\n');
  }

  private countDisabled(
    { key, segments }: Entry & { segments?: unknown },
    run: readonly Span[],
  ): number {
    const lines = run.map((comment) => this.source.read(comment));
    const name = typeof key === 'string' || segments ? String(key) : undefined;
    return disabledAbove(lines, name).at(-1)?.end ?? 0;
  }

  /** A banner heads a part of the file, unless it is the title of the one section or item below it. */
  private countBanner(entry: Entry, run: readonly Span[]): number {
    const { lineage, source } = this;
    const count = run.findLastIndex((comment) => isBanner(this.wordsIn([comment]).trim())) + 1;
    if (count === 0) return 0;
    if (entry.value.kind === 'scalar') {
      // A new first key goes above a banner, unless that is the title of the file.
      const first = run[0] as Span;
      const isTitle =
        first === source.comments[0] && !isHint(source.slice(first)) && this.opensFile(first);
      return entry.index === 0 && !isTitle && lineage.staysPut(entry) ? 0 : count;
    }
    if (typeof entry.key === 'number' || lineage.staysIn(entry)) return 0;
    // A section that moves away has no need of the banner if it has a comment of its own.
    const isWanted = count === run.length || !lineage.carries(entry);
    return isWanted && names(this.wordsIn(run.slice(0, count)), entry.key, 'some') ? 0 : count;
  }

  /** Whether nothing but hints and YAML's markers comes before a comment. */
  private opensFile({ start }: Span): boolean {
    const isPreamble = (line: string): boolean => /^(?:\s*$|---|%)/.test(line) || isHint(line);
    return start < 2000 && this.source.text.slice(0, start).split('\n').every(isPreamble);
  }

  private isFileHeader(entry: Entry, comment: string): boolean {
    const soundsLikeIt = speaksOfFile(comment) || comment.split('\n').length > 3;
    if (typeof entry.key === 'number') return soundsLikeIt;
    const isAtStake = !this.lineage.carries(entry) || comment.includes('\n');
    const isOwn = names(comment, entry.key) || (speaksOfSetting(comment) && !soundsLikeIt);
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
