// What `set` asks of the route that all writes take: the config as it is, but for one key.

import { clone, getPath, isContainer, withPath } from '../base/data.js';
import { equal } from '../base/equality.js';
import { type Path, pathTo, startsWith } from '../base/key-path.js';
import { PathSet } from '../base/path-set.js';
import type { Task } from '../base/task.js';
import type { Definition } from '../definition/definition.js';
import { salvage, settingNear } from '../layers/setting.js';
import { inputFromText } from '../layers/sources/from-text.js';
import { isReference } from '../layers/sources/references.js';
import { evaluateLayers } from '../read/evaluate.js';
import type { Evaluation } from '../read/evaluation.js';
import { refusal } from '../read/key-errors.js';
import { isValid } from '../read/report.js';
import { unsetKeys } from '../read/unset-keys.js';
import { accepts } from '../schema/accepts.js';
import { describeShape } from '../schema/describe.js';
import { tryEncode } from '../schema/encode.js';
import { hasSecrets, type Shape, someShape } from '../schema/shape.js';
import {
  type AppValue,
  appValueOf,
  asMapping,
  listAround,
  passedOverIn,
  withLists,
} from './app-value.js';
import { isFromElsewhere } from './borrowed.js';
import type { KeyTargets } from './named-key.js';
import { Origin } from './origin.js';
import type { WritePlan } from './read-back.js';
import { type Destination, type Target, Typed } from './target.js';
import type { Request } from './write.js';

/** What a key is set to. */
export interface NewValue {
  value: unknown;
  /** As the app has it, as data for the file, or as typed text that the schema reads or that stays text. */
  form: 'app' | 'data' | 'text' | 'literal';
  /** It is written as it is, and so may have references. */
  raw?: boolean | undefined;
}

/** Only errors that a change to one key brings stop it, and a new file cannot have all its required keys at once. */
export function blockersOf(
  definition: Definition,
  path: Path,
  given?: NewValue,
): WritePlan['blocks'] {
  return (finding, isOld, evaluation) => {
    const isInside = startsWith(finding.path, path);
    // The variable may be set only where the app runs.
    if (given?.raw && finding.unsetVariable) return false;
    if (given && isInside) return true;
    const isGenerated = unsetKeys(definition, evaluation).some((key) =>
      equal(key.path, finding.path),
    );
    if (isOld || isGenerated) return false;
    const { input } = Origin.of(evaluation.root, definition).at(finding.path);
    const isMissing = input === undefined && !finding.tolerated && !finding.custom;
    return isInside || startsWith(path, finding.path) || !isMissing;
  };
}

/** Whether `invalidValues` has passed over more at or near a key than its own single value, so that the settings do not show the file there. */
function isObscured(evaluation: Evaluation, path: Path): boolean {
  const others = passedOverIn(evaluation).filter(
    ({ cell, path: each }) =>
      isContainer(cell.value) || typeof cell.key === 'number' || !equal(each, path),
  );
  return new PathSet(others.map((each) => each.path)).touches(listAround(path));
}

/** Whether an evaluation gives the whole config, as the hooks need it, with the file's own values near a key. */
export function isComplete(evaluation: Evaluation, path: Path): boolean {
  return isValid(evaluation) && !isObscured(evaluation, path);
}

/** A config in which one value is as its own schema gives it. That needs nothing else to be valid, and no hook. */
function* partialValueOf(
  definition: Definition,
  evaluation: Evaluation,
  path: Path,
): Task<AppValue> {
  const { root } = isObscured(evaluation, path)
    ? yield* evaluateLayers(definition, evaluation.layers, evaluation.main, { asTyped: true })
    : evaluation;
  const near = settingNear(root, path);
  const value = asMapping(withPath(salvage(root), pathTo(near), salvage(near)));
  return { origin: Origin.of(root, definition), value, shown: value };
}

/** Typed text as data for the file. */
function readText(
  to: Destination,
  { key, base }: KeyTargets,
  text: string,
  isRaw = false,
): unknown {
  const { definition, file } = to;
  const { shape, filePath, path } = key;
  const refuse = (why: string): Error => refusal(file.file, path, why);
  if (isRaw && /^!\S/.test(text) && file.format.name === 'yaml')
    throw refuse('a tag cannot be set. Type it in the file, or leave out raw if it is text');
  const refers = isRaw && isReference(text, definition, file) && !/^\s*(?:\[|\{\s*")/.test(text);
  if (refers || shape.field?.kind === 'path') return text;
  const input = inputFromText(shape, text, definition, to.dataAt(filePath), base);
  // The text may hold a secret, so it must not get as far as a message that quotes it.
  const needsJson =
    /object|record|list/.test(shape.kind) && (/^\s*[[{]/.test(text) || hasSecrets(shape));
  if (needsJson && typeof input === 'string' && shape.tryParse(input)?.success !== true)
    throw refuse(`expected ${describeShape(shape)} in JSON, and the text is none`);
  return input;
}

/** Whether what the file has for a key is also its value in memory, so that typed text can be held to that. */
function isAsTyped({ key: { shape }, around }: KeyTargets, data: unknown): boolean {
  const converts = ({ conversion, opaque }: Shape): boolean => conversion !== undefined || opaque;
  const isPlain = !around.some(converts) && !someShape(shape, converts);
  return isPlain && !isContainer(data) && accepts(shape, data);
}

/** The request for one key. It `skipsHooks` if there are some, and the config is not valid enough for them. */
export function* requestFor(
  to: Destination,
  targets: KeyTargets,
  given: NewValue,
): Task<Request & { skipsHooks: boolean }> {
  const { definition, current } = to;
  const { schema, afterRead, beforeWrite } = definition.options;
  const { key, holder } = targets;
  const { form, raw } = given;
  const value = form === 'text' ? readText(to, targets, String(given.value), raw) : given.value;
  // What data in the file's own form comes to is the schema's affair, but the keys beside it must stay.
  const isData =
    form === 'data' || (form !== 'app' && (raw || !schema || !isAsTyped(targets, value)));
  const isSingle = !isContainer(withLists(value));
  const isHooked = !isData && isComplete(current.evaluation, key.path);
  const appValue = (evaluation: Evaluation): Task<AppValue> =>
    isHooked && isComplete(evaluation, key.path)
      ? appValueOf(definition, evaluation)
      : partialValueOf(definition, evaluation, holder.path);
  const before = yield* appValue(current.evaluation);

  function written(config: unknown): unknown {
    if (isData) return new Typed(clone(value), raw);
    const own = getPath(config, key.path) ?? getPath(withLists(config), key.path);
    // What is typed is meant, though it be borrowed, and so is the single value that a variable gives the key now.
    const isHeld = holder === key && equal(own, getPath(before.value, key.path));
    const isMeant =
      form !== 'app' || (isSingle && isHeld && isFromElsewhere(before.origin.at(key.path), to));
    const input = isMeant ? tryEncode(key.shape, own) : undefined;
    return input === undefined ? own : new Typed(input);
  }
  function targetFor(config: unknown): Target {
    const old = getPath(before.value, holder.path);
    const next = withPath(old, key.path.slice(holder.path.length), written(config));
    return { ...holder, origin: before.origin.at(holder.path), old, shown: old, next, asked: next };
  }
  return {
    before,
    config: isData ? before.shown : withPath(before.shown, key.path, value),
    isHooked,
    mayBeStale: !isSingle,
    named: [key.path],
    blocks: blockersOf(definition, key.path, given),
    appValue,
    part: { path: holder.path, exempt: isData ? [key.path] : [], targetFor },
    skipsHooks: !isData && !isHooked && (afterRead ?? beforeWrite) !== undefined,
  };
}
