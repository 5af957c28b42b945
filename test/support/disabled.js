// Whether a commented-out setting, once uncommented, has the parent that it had before an edit.
import { editConfig, parseConfig } from 'dcfg';
import { copy, makeEdit } from './edits.js';
import { startsWith, survey, valueAt } from './judge.js';

const id = (path) => JSON.stringify(path);
const SETTING = {
  yaml: /^(?:- )?([a-z][\w-]*):(?: \S+)?$|^- [\w-]+$/,
  toml: /^([a-z][\w-]*) = (?:["'[{\d]|true|false)/,
  json: /^"?([a-z][\w-]*)"?: (?:["'[{\d]|true|false)/,
};
const TABLE = /^\[\[?[\w.-]+\]\]?$/;
const REMARK = /^(?:default|note|ref|see|example|source|docs?|todo|renovate|options|values)$/;

const columnIn = (text, offset) => offset - text.lastIndexOf('\n', offset - 1) - 1;

/** The path of the YAML block that a line in this column would join, if it can join one. */
function blockAt({ text, entries }, previous, column, isItem) {
  const around = entries.filter(({ path }) => previous && startsWith(previous.path, path));
  const columnOf = ({ start }) => columnIn(text, start);
  const isDash = ({ path }) => typeof path.at(-1) === 'number';
  const sibling = around.find((each) => columnOf(each) === column && isDash(each) === isItem);
  if (sibling && !sibling.flow) return sibling.path.slice(0, -1);
  if (!previous) return column === 0 ? [] : undefined;
  const first = entries[entries.indexOf(previous) + 1];
  if (first?.path.length > previous.path.length)
    return columnOf(first) === column && isDash(first) === isItem ? previous.path : undefined;
  const isHollow = /(?:\{\}|\[\]|^[\w-]+:?)$/.test(text.slice(previous.start, previous.end));
  const isUnder = column > columnOf(previous) || (isItem && column === columnOf(previous));
  return isHollow && isUnder ? previous.path : undefined;
}

/** Each commented-out setting of a text as `{ words, parent }`. The parent is a path, or a commented-out line. */
function disabledIn(source, format) {
  const read = survey(source.replace(/^\ufeff/, ''), format);
  const { text, entries, comments, lineOf } = read;
  const pattern = SETTING[format] ?? SETTING.json;
  let [outer, last] = [[], undefined];
  return comments.flatMap(({ start, end }) => {
    const [, pad, words] =
      /^(?:#|\/\/)( *)(.*?)\s*(?: (?:#|\/\/) .*)?$/.exec(text.slice(start, end)) ?? [];
    const margin = columnIn(text, start);
    if (!words || text.slice(start - margin, start).trim()) return [];
    const previous = entries.findLast((entry) => entry.start < start);
    if (previous !== last) [outer, last] = [[], previous];
    const [isSetting, name] = pattern.exec(words) ?? [];
    const isItem = words.startsWith('- ');
    const column = margin + pad.length - (pad.length % 2);
    if (format === 'toml' && TABLE.test(words)) outer = [{ words, column: -1 }];
    if (!isSetting || REMARK.test(name)) return [];
    outer = outer.filter(
      (each) => each.column < column + Number(isItem && each.words.endsWith(':')),
    );
    const next = entries.find((entry) => entry.start > start);
    const around = entries.findLastIndex((entry) => entry.start < start && start < entry.end);
    const [brackets, first] = [entries[around], entries[around + 1]];
    const isInBrackets = brackets && (!first || first.flow || first.start > brackets.end);
    const parent =
      outer.at(-1)?.words ??
      (isInBrackets || format.startsWith('json')
        ? (brackets?.path ?? [])
        : format === 'toml'
          ? (entries.findLast((entry) => entry.reach && entry.start < start)?.path ?? [])
          : blockAt(read, previous, column, isItem));
    // In JSON, only a line that opens a bracket has anything inside it.
    if (format === 'yaml' || (format !== 'toml' && /[[{]$/.test(words)))
      outer.push({ words, column });
    // Another value for the key below, or an example of it, is that key's.
    const above = text.slice(text.lastIndexOf('\n\n', start) + 1, start).slice(-400);
    const isOwn =
      (name && next?.path.at(-1) === name) ||
      (/example|e\.g\.|such as|like/i.test(above) && lineOf[next?.start] - lineOf[start] < 30);
    return [{ words, parent, isOwn }];
  });
}

/** What is wrong with the commented-out settings of `after`, or `undefined`. `checked` counts those that had to hold. */
function judgeParents({ before, after, format, edit, data }) {
  const [old, now] = [parseConfig(before, format), disabledIn(after, format)];
  const inline = format === 'toml' ? survey(after, format).entries.filter(({ flow }) => flow) : [];
  // No place is right if the parent is gone, or has become a single value or one of TOML's inline tables.
  const hasRoom = (path) =>
    Array.isArray(valueAt(data, path)) ||
    (typeof valueAt(data, path) === 'object' && !inline.some((each) => id(each.path) === id(path)));
  let checked = 0;
  for (const { words, parent, isOwn } of disabledIn(before, format)) {
    // A key with no value that is wrapped in a list has nothing to hand on.
    const isHollow = Array.isArray(parent) && valueAt(old, parent) === null;
    if (parent === undefined || isOwn || (isHollow && edit.kind === 'wrap')) continue;
    const parents = Array.isArray(parent) ? edit.follow(parent).filter(hasRoom) : [parent];
    const found = now.filter((each) => each.words === words);
    if (parents.length === 0 || found.length === 0) continue;
    checked++;
    const isRight = (each) => parents.map(id).includes(id(each.parent));
    if (!found.some(isRight))
      return { fault: `${id(words)} of ${id(parent)} is now in ${id(found[0].parent)}`, checked };
  }
  return { checked };
}

/** A text in which some key, with all that is in it, is commented out in one of the usual ways. */
function disableOne(text, format, random, name) {
  const { entries, lines, lineOf } = survey(text, format);
  const entry = random.pick(
    entries.filter(
      ({ path, start }) =>
        typeof path.at(-1) === 'string' && !text.slice(start - columnIn(text, start), start).trim(),
    ),
  );
  if (!entry) return text;
  const [first, last] = [lineOf[entry.start], lineOf[entry.reach ?? entry.end]];
  const column = columnIn(text, entry.start);
  const marker = format.startsWith('json') ? '//' : '#';
  const [margin, pad] = random.pick([
    [column, ' '],
    [column, ''],
    [0, ' '],
    [0, ''],
  ]);
  const renamed = entry.reach
    ? lines[first].replace(/\[[^#]*\]/, `[${name}]`)
    : lines[first].replace(/\S[^:=]*?(?= ?[:=])/, format === 'jsonc' ? `"${name}"` : name);
  const block = [renamed, ...lines.slice(first + 1, last + 1)].map(
    (line) => line.trim() && line.slice(0, margin) + marker + pad + line.slice(margin),
  );
  const disabled = lines.toSpliced(first, block.length, ...block).join('\n');
  try {
    parseConfig(disabled, format);
    survey(disabled, format);
    return disabled;
  } catch {
    // Its anchor was in use, or its line had more on it.
    return text;
  }
}

/** A text with a few of its keys commented out. */
export function disableSome(text, format, random) {
  return [0, 1, 2].reduce((each, i) => disableOne(each, format, random, `disabled${i}`), text);
}

/** Makes an edit of one kind at a random place, and judges the commented-out settings. Gives nothing if it finds no place. */
export function editAmongDisabled(before, format, kind, random) {
  const data = copy(parseConfig(before, format)) ?? {};
  const value = random.pick(kind === 'set' ? [7] : [7, ['x'], { inner: 1 }]);
  const edit = makeEdit(kind, copy(data), random, 'fresh', value);
  if (!edit) return undefined;
  edit.apply(data);
  const after = editConfig(before, format, edit.change, { onWarning() {} });
  const what = `${kind} ${id(edit.at)}`;
  return { what, before, after, ...judgeParents({ before, after, format, edit, data }) };
}
