// Judges an edited text: the right data, untouched lines as they were, and each comment with its key.
import { isDeepStrictEqual } from 'node:util';
import { parseConfig } from 'dcfg';
import JSON5 from 'json5';
import { parse as parseYaml } from 'yaml';
import { positionsIn } from './positions.js';

const id = (path) => JSON.stringify(path);
export const startsWith = (path, prefix) => prefix.every((key, i) => path[i] === key);
export const valueAt = (data, path) => path.reduce((value, key) => value?.[key], data);

/** Comments that anyone would call a commented-out setting, and those that some would. */
const SURELY_DISABLED = /^(?:#|\/\/) (?:- |")?off\d+/;
const MAYBE_DISABLED =
  /^(?:#+|\/[/*])\s*(?:\S+\s*[:=](?:\s|$|["'\d])|- |["'[\]{}]|\d+,|.*[-=#*~_]{3})/;

/** The keys and comments of a text. Each comment has its `owner`, and `mayHead` if it may speak for more than that. */
export function survey(text, format) {
  const { entries, comments } = positionsIn(text, format, JSON5.parse);
  const lines = text.split(/\r?\n/);
  const lineOf = new Uint32Array(text.length + 1);
  for (let at = 0, line = 0; at <= text.length; at++)
    lineOf[at] = text[at] === '\n' ? line++ : line;
  const columnOf = (offset) => offset - text.lastIndexOf('\n', offset - 1) - 1;
  const opensLine = (offset) => /^[\s,]*$/.test(text.slice(offset - columnOf(offset), offset));

  /** The key that a comment surely belongs to, `null` for none, and `undefined` where people would differ. */
  const ownerOf = (comment, index) => {
    const line = lineOf[comment.start];
    const next = entries.find(({ start }) => start >= comment.end);
    if (next && /^[ \t]*$/.test(text.slice(comment.end, next.start))) return next;
    if (!opensLine(comment.start)) {
      const ended = entries.filter(({ end }) => end <= comment.start && lineOf[end] === line);
      const last = ended.findLast(({ end }) => end === Math.max(...ended.map((each) => each.end)));
      const opened = entries.findLast(
        ({ start, end }) => lineOf[start] === line && start < comment.start && end > comment.start,
      );
      return last && !(opened?.start > last.start) ? last : opened;
    }
    let [first, last] = [index, index];
    const touches = (a, b) =>
      a && b && lineOf[b.start] - lineOf[a.end] <= 1 && /^\s*$/.test(text.slice(a.end, b.start));
    while (touches(comments[last], comments[last + 1])) last++;
    while (touches(comments[first - 1], comments[first])) first--;
    const run = comments.slice(first, last + 1);
    if (!opensLine(run[0].start) && columnOf(run[0].start) === columnOf(comment.start))
      return undefined;
    if (
      run.some(
        ({ start, end }) =>
          start >= comment.start &&
          /^#(?:!|:schema|cloud-config|\s*(?:yaml-language|vim?:|-\*-|SPDX))/.test(
            text.slice(start, end),
          ),
      )
    )
      return null;
    if (!next || !touches(comments[last], next)) return null;
    const below = comments.slice(index, last + 1).map(({ start, end }) => text.slice(start, end));
    if (SURELY_DISABLED.test(below[0])) return null;
    if (below.some((each) => MAYBE_DISABLED.test(each))) return undefined;
    return format === 'yaml' && columnOf(comment.start) > columnOf(next.start) ? undefined : next;
  };
  /** Whether the comment above a key opens the file, or a group of lines with no comments of their own. */
  const isHead = (owner) => {
    const isSibling = ({ path }) => id(path.slice(0, -1)) === id(owner.path.slice(0, -1));
    const next = entries.find((each) => each.start > owner.start && isSibling(each));
    if (owner === entries[0]) return true;
    if (!next || lineOf[owner.start] !== lineOf[owner.end]) return false;
    const between = lines.slice(lineOf[owner.end] + 1, lineOf[next.start]);
    return (
      between.every((line) => line.trim()) &&
      (between.length === 0 || MAYBE_DISABLED.test(between.at(-1).trim()))
    );
  };
  const owned = comments.map((comment, index) => {
    const owner = ownerOf(comment, index);
    return {
      ...comment,
      text: text.slice(comment.start, comment.end).replace(/\s+/g, ' ').trim(),
      owner,
      mayHead: () => owner && lineOf[comment.end] < lineOf[owner.start] && isHead(owner),
    };
  });
  return { text, entries, comments: owned, lines, lineOf };
}

/** Where a path of the old data is after some edits: a list of paths that are all right, empty if it is gone. */
function follow(path, edits) {
  return edits.reduce((paths, edit) => paths.flatMap((each) => edit.follow(each)), [path]);
}

/** Whether a comment lies in, or straight under, a key that the edits remove or replace. */
function goesWithKey(comment, old, edits) {
  const isReplaced = (entry) => follow([...entry.path, Symbol()], edits).length === 0;
  return old.entries.some(
    (entry) =>
      entry.start < comment.start &&
      comment.start < (entry.reach ?? entry.end) &&
      isReplaced(entry),
  );
}

/** The paths that a comment above an item speaks for: also what follows a dash, and those of an inline table of TOML's. */
function pathsOf(owner, { entries, lineOf }, format) {
  const isInside = ({ path }) => startsWith(path, owner.path) && typeof path.at(-1) === 'string';
  const isAfterDash = ({ path, start }) =>
    startsWith(path, owner.path) && lineOf[start] === lineOf[owner.start];
  const isDash = format === 'yaml' && !owner.flow && typeof owner.path.at(-1) === 'number';
  const inner =
    format === 'toml' && owner.flow
      ? entries.filter(isInside)
      : isDash
        ? entries.filter(isAfterDash)
        : [];
  return [owner, ...inner].map(({ path }) => id(path));
}

function judgeComments(old, now, edits, format) {
  const left = [...now.comments];
  const take = (test) => {
    const index = left.findIndex(test);
    return index >= 0 && left.splice(index, 1);
  };
  const unmatched = old.comments.filter((comment) => {
    const paths = comment.owner && follow(comment.owner.path, edits).map(id);
    return (
      !paths?.length ||
      !take(
        ({ text, owner }) =>
          text === comment.text &&
          owner &&
          pathsOf(owner, now, format).some((path) => paths.includes(path)),
      )
    );
  });
  const isGone = ({ owner }) => owner && follow(owner.path, edits).length === 0;
  const mayGo = (comment) => isGone(comment) || goesWithKey(comment, old, edits);
  for (const comment of unmatched.sort(
    (a, b) => mayGo(a) - mayGo(b) || (a.owner === undefined) - (b.owner === undefined),
  )) {
    const isLoose = comment.owner === undefined;
    const hasLeft = ({ path }) => !follow(path, edits).some((each) => id(each) === id(path));
    const mayStay = comment.mayHead() && hasLeft(comment.owner);
    if (mayStay && take(({ text }) => text === comment.text)) continue;
    if (
      take(
        ({ text, owner }) =>
          text === comment.text &&
          (comment.owner && !isGone(comment) ? owner === undefined : isLoose || !owner),
      )
    )
      continue;
    // A joined list's comment stands above its part of the new list, commented-out items and all.
    const isJoined = edits.some(
      ({ joins }, i) =>
        comment.owner &&
        follow(comment.owner.path, edits.slice(0, i)).some((path) =>
          joins?.some((each) => id(each) === id(path)),
        ),
    );
    if (isJoined && take(({ text, owner }) => text === comment.text && !owner)) continue;
    const found = left.find(({ text }) => text === comment.text);
    if (!found && (mayGo(comment) || (isLoose && edits.some((edit) => edit.removes)))) continue;
    return `the comment ${id(comment.text)} of ${id(comment.owner?.path)} ${found ? `went to ${id(found.owner?.path)}` : 'was lost'}`;
  }
  return left[0] && `the comment ${id(left[0].text)} appeared`;
}

function judgeLines(old, now, edits, format) {
  const touched = new Set();
  const touch = (start, end) => {
    for (let line = old.lineOf[start]; line <= old.lineOf[end]; line++) touched.add(line);
  };
  for (const entry of old.entries) {
    const holds = edits.some(({ holders }) => holders.some((path) => id(path) === id(entry.path)));
    if (edits.some(({ paths }) => paths.some((path) => startsWith(entry.path, path))))
      touch(entry.start, entry.end);
    else if (holds) for (const offset of [entry.start, entry.end]) touch(offset, offset);
    // Where several entries share a line, a new one may come between them.
    const before = old.text.slice(old.text.lastIndexOf('\n', entry.start) + 1, entry.start);
    const around =
      format === 'toml'
        ? old.entries.findLast(({ flow, start }) => !flow && start <= entry.start).path
        : undefined;
    const isNear = (path) =>
      around ? startsWith(path, around) : id(path) === id(entry.path.slice(0, -1));
    if (entry.flow && /[^\s,]/.test(before) && edits.some(({ holders }) => holders.some(isNear)))
      touch(entry.start, entry.end);
  }
  for (const { start, end, owner } of old.comments)
    if (owner && touched.has(old.lineOf[owner.start])) touch(start, end);
  // A neighbour's comma, or the dash of an item whose first key goes, has to change.
  const plain = (line) =>
    line
      .replace(/,(?=\s*(?:$|#|\/[/*]))|^(\s*),/g, (_, margin) =>
        margin === undefined ? '' : `${margin} `,
      )
      .replace(format === 'yaml' ? /^[ -]*- / : /$^/, (lead) => ' '.repeat(lead.length));
  const lines = now.lines.map(plain);
  let at = 0;
  for (const [index, line] of old.lines.entries()) {
    if (touched.has(index) || /^\s*(?:$|#|\/[/*]|\*|[[\]{} -]+\s*$)/.test(line)) continue;
    at = lines.indexOf(plain(line), at) + 1;
    if (at === 0) return `line ${index + 1} changed: ${id(line)}`;
  }
}

/** Another library's reading, for data that it can hold. */
function secondOpinion(text, format) {
  if (format === 'yaml')
    return parseYaml(text, { merge: true, maxAliasCount: -1, logLevel: 'error' });
  return format === 'json' ? JSON.parse(text) : undefined;
}

/** What is wrong with `after` as the result of `edits` on `before`, or `undefined`. */
export function judge({ before, after, format, edits, data, checkLines = true }) {
  const plain = (value) =>
    JSON.stringify(value, (_, each) => (typeof each === 'bigint' ? Number(each) : each));
  if (!isDeepStrictEqual(parseConfig(after, format), data)) return 'the data is wrong';
  const agrees = (text, expected) => {
    try {
      const read = secondOpinion(text, format);
      return (
        read === undefined ||
        isDeepStrictEqual(JSON.parse(plain(read)), JSON.parse(plain(expected)))
      );
    } catch {
      return false;
    }
  };
  if (!agrees(after, data) && agrees(before, parseConfig(before, format)))
    return 'another parser reads other data';
  const [old, now] = [before, after].map((text) => survey(text.replace(/^\ufeff/, ''), format));
  // A change to an anchor has to reach the lines of its aliases, and a comment takes a line of its own.
  const reachesFar =
    format === 'yaml' &&
    /(?:^|[\s[,])\*[\w-]/m.test(before) &&
    edits.some((edit) =>
      [...edit.paths, ...edit.holders].some((path) => isAnchored(before, old, path)),
    );
  return (
    judgeComments(old, now, edits, format) ??
    (checkLines && !reachesFar ? judgeLines(old, now, edits, format) : undefined)
  );
}

function isAnchored(text, { entries }, path) {
  const hasLink = (start, end) =>
    /(?:^|[\s[,])[&*][\w-]/.test(text.slice(start, text.indexOf('\n', end) >>> 0));
  return entries.some(
    (entry) =>
      (startsWith(path, entry.path) || startsWith(entry.path, path)) &&
      hasLink(entry.start, entry.end),
  );
}
