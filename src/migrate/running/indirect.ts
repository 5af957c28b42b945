// A step may move a reference or a tag, and build a reference into longer text. It has done no more than that
// if putting the present values in before the step gives the same as putting them in after it. What it would
// do with other values cannot be known, so the user is told which ones it has read.

import { isContainer, leavesIn } from '../../base/data.js';
import { messageOf } from '../../base/errors.js';
import {
  formatPath,
  type Path,
  type Pattern,
  parsePath,
  parsePattern,
  startsWith,
} from '../../base/key-path.js';
import type { Task } from '../../base/task.js';
import type { Edit, EditNode } from '../../edit/edit-node.js';
import { findNodes, nodeAt } from '../../edit/find-node.js';
import { isUnder } from '../helpers/patterns.js';
import { follow, nameChangesIn } from '../history/name-changes.js';
import { keyChanges } from '../key-changes.js';
import { isHelper, partsOf } from '../steps.js';
import { compareResults, withValues } from './present-values.js';
import { type Indirect, KeyFault, type Resolved } from './reader.js';
import { type Attempt, type Runner, valuesRead } from './runner.js';
import { isTagInDoubt, settleTags } from './tags.js';

/** The run of a step that counts, where a file has references or tags. */
export interface Heeded {
  attempt: Attempt;
  /** The step has computed from this one, so its result must not be written. */
  computedFrom?: Indirect | undefined;
  /** Its functions have read these, so its result is only known to hold for their present values. */
  assumed: Indirect[];
}

/** How far the helpers' paths go at a key: to the key itself, or into its value. */
function helpersReach({ change }: Runner, start: Path): 'key' | 'inside' | undefined {
  let [path, reach]: [Path | undefined, 'key' | undefined] = [start, undefined];
  for (const helper of partsOf(change).filter(isHelper)) {
    const at: Path | undefined = path;
    if (!at) break;
    const leadsHere = (pattern: Pattern): boolean =>
      pattern.length >= at.length && isUnder(at, pattern.slice(0, at.length));
    const [source, changes] = [parsePattern(helper.path), nameChangesIn([helper])];
    if (leadsHere(source) && source.length > at.length) return 'inside';
    if (leadsHere(source) || changes.some(({ to }) => to && leadsHere(to))) reach = 'key';
    path = follow(at, changes);
  }
  return reach;
}

/** What a value is known by in any run. One that an earlier step has made has only its text. */
function identityOf({ from, value }: EditNode): unknown {
  return from ?? value;
}

/** The test for a value that was read in some drafts. */
function readIn(drafts: Attempt['drafts']): (indirect: Indirect) => boolean {
  const read = new Set(valuesRead({ drafts }).map(({ node }) => identityOf(node)));
  return ({ node }) => read.has(identityOf(node));
}

function resolve(runner: Runner, indirect: Indirect): Resolved {
  const { reader, situation } = runner;
  return reader.resolve(indirect, runner.shapesAt(indirect.path), situation.reads !== undefined);
}

function hasValue({ value }: Resolved): boolean {
  return value !== undefined;
}

/** Runs a step on the present values of those in `reached`. It adds any other that the step then comes to read. */
function* runResolved(
  runner: Runner,
  all: readonly Indirect[],
  reached: Resolved[],
): Task<Attempt | undefined> {
  while (reached.some(hasValue)) {
    const known = reached.filter(hasValue);
    const attempt = yield* runner.run(withValues(runner.input, known));
    const { error } = attempt;
    const misfit =
      error instanceof KeyFault && known.find(({ path }) => startsWith(error.path, path));
    const retyped = attempt.edit ? [] : known.filter(({ given, value }) => given !== value);
    const [isRead, seen] = [readIn(attempt.drafts), new Set(reached.map(({ node }) => node))];
    const more = all.filter((each) => isRead(each) && !seen.has(each.node));
    // A value that the step's `reads` refuses is as good as none.
    if (misfit) Object.assign(misfit, { value: undefined, failure: error });
    else if (more.length > 0) for (const each of more) reached.push(resolve(runner, each));
    // A variable that looks like a number may be meant as text.
    else if (retyped.length > 0) for (const each of retyped) each.value = each.given;
    else return attempt;
  }
  return undefined;
}

/** Which of some values a step computes from, found by leaving half of them as they are typed. */
function* culpritAmong(runner: Runner, known: Resolved[], resolved: Edit): Task<Resolved> {
  let suspects = known;
  while (suspects.length > 1) {
    const half = new Set(suspects.slice(0, suspects.length >> 1));
    const others = known.filter((each) => !half.has(each));
    const { edit } = yield* runner.run(withValues(runner.input, others));
    const matters =
      !edit ||
      (yield* runner.isTelling(compareResults(edit, resolved, known, runner.reader).paths));
    suspects = suspects.filter((each) => half.has(each) === matters);
  }
  return suspects[0] as Resolved;
}

/** The values that a step has added or changed. */
function madeBy({ input }: Runner, result: Edit): EditNode[] {
  return keyChanges(input.root, result.root, '')
    .filter(({ kind }) => kind === 'added' || kind === 'changed')
    .flatMap(({ path }) => nodeAt(result.root, parsePath(path)) ?? []);
}

/**
 * Equal results prove too little of a switch: `!data.quiet` is false for the text `${QUIET}` as it is for `true`.
 * So one that has vanished, while a new switch has come, is taken to have been computed from.
 */
function vanishedSwitches(runner: Runner, read: Resolved[], result: Edit): Resolved[] {
  const switches = read.filter(({ value }) => typeof (value ?? true) === 'boolean');
  if (switches.length === 0) return [];
  const values = new Set(leavesIn(result.root.value));
  const isLeft = (text: string): boolean =>
    values.has(text) || [...values].some((value) => String(value).includes(text));
  const places = new Set<unknown>(
    switches.flatMap(({ tag, node }) => (tag === undefined ? [] : [node.from])),
  );
  const left = new Set(
    findNodes(result.root, ({ from }) => places.has(from)).map(({ node }) => node.from),
  );
  const vanished = switches.filter(({ tag, node }) =>
    tag === undefined ? !isLeft(String(node.value)) : !left.has(node.from),
  );
  const isSwitch = (value: unknown): boolean => typeof value === 'boolean';
  const isUsed =
    vanished.length > 0 &&
    madeBy(runner, result).some(({ value }) => leavesIn(value).some(isSwitch));
  return isUsed ? vanished : [];
}

/** Those of some references and tags that do not stand whole under a new key. */
function unmoved({ input }: Runner, read: Resolved[], result: Edit): Resolved[] {
  if (read.length === 0) return [];
  const marks = new Set(read.map(({ tag, node }) => (tag === undefined ? node.value : node.from)));
  const isWhole = ({ value, from }: EditNode): boolean => marks.has(value) || marks.has(from);
  const moved = new Set(
    findNodes(result.root, isWhole).flatMap(({ path, node }) => {
      const old = nodeAt(input.root, path);
      return old && identityOf(old) === identityOf(node) ? [] : [identityOf(node)];
    }),
  );
  return read.filter(
    ({ tag, node }) =>
      !moved.has(identityOf(node)) && (tag !== undefined || !moved.has(node.value)),
  );
}

/** A run on present values, fit to be read from memory: what it has made of them is not expanded again. */
function forMemory(
  resolved: Edit,
  typed: Edit | undefined,
  all: readonly Indirect[],
  known: readonly Resolved[],
): Edit {
  // These texts are the file's own or the step's, and may refer to something.
  const own = new Set(leavesIn(typed?.root.value));
  const replaced = new Set(known.map(({ node }) => node));
  for (const { value } of replaced) own.delete(value);
  for (const { node } of all) if (!replaced.has(node)) own.add(node.value);
  const texts = findNodes(resolved.root, ({ intact, value }) => intact || !isContainer(value))
    .flatMap(({ node }) => (node.intact || own.has(node.value) ? [] : [node.value]))
    .filter((value) => typeof value === 'string');
  const expanded = new Set([...(resolved.expanded ?? []), ...texts]);
  return settleTags({ ...resolved, expanded }, all);
}

function lacksValue({ input }: Runner, { path, failure }: Resolved): KeyFault {
  const why = failure === undefined ? 'its tag gives no value' : messageOf(failure);
  return new KeyFault(input, path, `it needs the value of "${formatPath(path)}", but ${why}`);
}

/** Decides what a step's first run, on the file as it is typed, is good for. */
export function* heedIndirects(runner: Runner, first: Attempt): Task<Heeded> {
  const all = runner.reader.indirectsIn(runner.input);
  if (all.length === 0 || first.error instanceof KeyFault) return { attempt: first, assumed: [] };
  const isRead = readIn(first.drafts);
  // Only a second run shows that a tag's key was given a plain value with the very same text.
  const set = new Set(
    first.drafts.flatMap(({ overwritten }) => [...overwritten].map(({ node }) => node.from)),
  );
  const isSet = ({ tag, node }: Indirect): boolean => tag !== undefined && set.has(node.from);
  const reached = all
    .filter((each) => isRead(each) || isSet(each) || helpersReach(runner, each.path))
    .map((each) => resolve(runner, each));
  const second = yield* runResolved(runner, all, reached);
  const known = reached.filter(hasValue);
  const typed = first.edit;
  const isUnknownTag = (each: Resolved): boolean => each.tag !== undefined && !hasValue(each);
  const entered = reached.find(
    (each) => isUnknownTag(each) && helpersReach(runner, each.path) === 'inside',
  );
  if (entered) throw lacksValue(runner, entered);
  if (second && !second.edit) return { attempt: second, assumed: [] };
  const resolved = second?.edit;
  /** The step's result on the present values, for memory alone. */
  const hold = (edit: Edit, computedFrom: Resolved): Heeded => ({
    attempt: { ...(second as Attempt), edit: forMemory(edit, typed, all, known) },
    computedFrom,
    assumed: [],
  });
  if (!typed)
    return resolved
      ? hold(resolved, yield* culpritAmong(runner, known, resolved))
      : { attempt: first, assumed: [] };

  const { paths, homes } = compareResults(typed, resolved ?? typed, known, runner.reader);
  const edit = settleTags(typed, all, known, homes);
  const read = reached.filter(readIn(first.drafts.filter(({ patched }) => !patched)));
  const switches = vanishedSwitches(runner, read, edit);
  const unknownTags = read.filter(isUnknownTag);
  const needed =
    switches.find((each) => !hasValue(each)) ??
    (unknownTags.length > 0
      ? unknownTags.find(isTagInDoubt(edit, madeBy(runner, edit), valuesRead(first), all))
      : undefined);
  if (needed) throw lacksValue(runner, needed);
  if (resolved && (yield* runner.isTelling(paths)))
    return hold(resolved, yield* culpritAmong(runner, known, resolved));
  if (resolved && switches[0]) return hold(resolved, switches[0]);
  return { attempt: { ...first, edit }, assumed: unmoved(runner, read, edit) };
}
