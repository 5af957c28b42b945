// Runs a real migration on real files from before it, and judges each result as the file's owner would.
import { readFileSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { editConfig, parseConfig } from 'dcfg';
import { copy } from '../../test/support/edits.js';
import { survey, valueAt } from '../../test/support/judge.js';
import { CHANGES } from './changes.js';

/** The words that a key or item can be known by after a change: its name, and those of a single value. */
function marksOf({ path }, data) {
  const value = valueAt(data, path);
  const isItem = typeof path.at(-1) === 'number';
  const values = isItem && typeof value === 'object' ? Object.values(value ?? {}) : [value];
  const texts = values.filter((each) => typeof each === 'string' || typeof each === 'number');
  return [...(isItem ? [] : [path.at(-1)]), ...texts].map(String);
}

/** Whether the owner of a comment after the change can be what its owner before has become. */
function isHeir(old, now, [before, after], { becomes = {} }) {
  const [was, is] = [marksOf(old, before), marksOf(now, after)];
  const value = valueAt(before, old.path);
  // A joined list's comment stands above its first item.
  if (Array.isArray(value) && value.length > 0)
    was.push(...marksOf({ path: [...old.path, 0] }, before));
  const isAlike = (a, b) => a.includes(b) || b.includes(a) || becomes[a] === b;
  return isDeepStrictEqual(old.path, now.path) || was.some((a) => is.some((b) => isAlike(a, b)));
}

function judgeComments(texts, format, change) {
  const [old, now] = texts.map((text) => survey(text, format));
  const data = texts.map((text) => parseConfig(text, format));
  const left = [...now.comments];
  const isRemoved = ({ owner }) =>
    owner && change.removes?.(owner.path, valueAt(data[0], owner.path));
  for (const comment of old.comments.toSorted(
    (a, b) => Boolean(isRemoved(a)) - Boolean(isRemoved(b)),
  )) {
    const { text, owner } = comment;
    const isRight = (found) =>
      !owner || !found.owner || comment.mayHead() || isHeir(owner, found.owner, data, change);
    const at = left.findIndex((found) => found.text === text && isRight(found));
    const astray = left.find((found) => found.text === text);
    if (at >= 0) left.splice(at, 1);
    else if (astray) return `the comment "${text}" went to ${astray.owner.path.join('.')}`;
    else if (!isRemoved(comment)) return `the comment "${text}" was lost`;
  }
  return left[0] && `the comment "${left[0].text}" appeared`;
}

/** One result for each style of the change that the file's folder names: `{ group, name, fault }`. */
export function* migrateRealFile(file, format) {
  const tool = basename(dirname(file));
  const change = CHANGES[tool];
  if (!change) return;
  const before = readFileSync(file, 'utf8');
  const expected = copy(parseConfig(before, format));
  change.styles.function(expected);
  for (const [style, step] of Object.entries(change.styles)) {
    const result = { group: `${tool}, ${style}`, name: basename(file), before, isShown: true };
    try {
      const after = editConfig(before, format, step);
      const fault = isDeepStrictEqual(parseConfig(after, format), expected)
        ? judgeComments([before, after], format, change)
        : 'the data is wrong';
      yield { ...result, after, fault };
    } catch (error) {
      yield { ...result, fault: error.message };
    }
  }
}
