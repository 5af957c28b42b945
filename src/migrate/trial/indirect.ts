import { getPath, groupBy, isContainer, mapValues } from '../../base/data.js';
import { differences } from '../../base/differences.js';
import { messageOf } from '../../base/errors.js';
import {
  formatPath,
  type Path,
  type Pattern,
  parsePattern,
  startsWith,
} from '../../base/key-path.js';
import type { Task } from '../../base/task.js';
import type { Edit, EditNode } from '../../edit/edit-node.js';
import { isUnder } from '../helpers/patterns.js';
import { follow, nameChangesIn } from '../history/name-changes.js';
import { findNodes, rebuildChanged, withValues } from '../rebuild.js';
import { isHelper, partsOf } from '../steps.js';
import { type Indirect, KeyFault } from './reader.js';
import { settleTags } from './settle-tags.js';
import { actualValue, spy, standInsFor } from './stand-ins.js';
import { type Attempt, inGroups, type Trial, valuesRead } from './trial.js';

// A step may move a reference or a tag, and build a reference into longer text. It has done no more than that
// if putting values in before the step gives the same as putting them in after it.

/** A reference or tag that a step has reached. */
interface Suspect extends Indirect {
  /** What stands for it in the data: a reference's own text, or a mark that only this tag has. */
  token: string;
  actual: unknown;
  /** Why it has no `actual`. */
  failure?: unknown;
  /** A helper's path goes on inside it. */
  isEntered: boolean;
}

/** How far the helpers' paths go at a key: to the key itself, or into its value. */
function helpersReach({ change }: Trial, start: Path): 'key' | 'inside' | undefined {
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

function suspectsOf(trial: Trial, first: Attempt, all: readonly Indirect[]): Suspect[] {
  const read = new Set(valuesRead(first).flatMap(({ node }) => [node.value, node.from]));
  return all.flatMap((indirect, index): Suspect[] => {
    const { node, tag, path } = indirect;
    const reach = helpersReach(trial, path);
    if (!reach && !read.has(tag === undefined ? node.value : node.from)) return [];
    const token = tag === undefined ? String(node.value) : `<!${tag} ${index}>`;
    const suspect = { ...indirect, token, isEntered: reach === 'inside' };
    try {
      return [{ ...suspect, actual: actualValue(trial, indirect) }];
    } catch (failure) {
      return [{ ...suspect, actual: undefined, failure }];
    }
  });
}

/** Data with values in place of tokens. Only a reference can be part of a longer text. */
function fill(data: unknown, values: ReadonlyMap<string, unknown>): unknown {
  const references = [...values.keys()].filter((token) => token.includes('${'));
  const quoted = references
    .sort((a, b) => b.length - a.length)
    .map((token) => token.replace(/[^\w\s]/g, '\\$&'));
  const pattern = new RegExp(quoted.join('|') || '(?!)', 'g');
  const visit = (value: unknown): unknown => {
    if (isContainer(value)) return mapValues(value, visit);
    if (typeof value !== 'string') return value;
    if (values.has(value)) return values.get(value);
    return value.includes('${')
      ? value.replace(pattern, (token) => String(values.get(token)))
      : value;
  };
  return visit(data);
}

class Inquiry {
  /** The step's result with every suspect as its token. */
  marked: Edit | undefined;

  constructor(
    private readonly trial: Trial,
    private readonly first: Attempt,
    private readonly suspects: readonly Suspect[],
  ) {}

  /** Runs the step with these values for the suspects, and tokens for the rest of them. */
  private runWith(
    values: ReadonlyMap<string, unknown>,
    skipped: readonly Path[] = [],
  ): Task<Attempt> {
    const { trial, suspects } = this;
    const others = trial.reader.indirectsIn(trial.input).filter(({ tag }) => tag === undefined);
    const texts = fill(
      others.map(({ node }) => node.value),
      values,
    ) as unknown[];
    const tagged = suspects.filter(({ tag }) => tag !== undefined);
    const edit = withValues(trial.input, [
      ...others.flatMap(({ path, node }, i) =>
        texts[i] === node.value ? [] : { path, value: texts[i] },
      ),
      ...tagged.map(({ path, token }) => ({
        path,
        value: values.has(token) ? values.get(token) : token,
      })),
    ]);
    const unfilled = tagged.filter(({ token }) => !values.has(token));
    return trial.run(edit, [...skipped, ...unfilled.map(({ path }) => path)]);
  }

  private *differs(values: ReadonlyMap<string, unknown>, { edit }: Attempt): Task<boolean> {
    if (!edit || !this.marked) return true;
    const [expected, found] = [fill(this.marked.root.value, values), edit.root.value];
    // `if (data.old) delete data.old` leaves an empty value behind, and computes nothing.
    const isLeftOver = (at: Path): boolean =>
      getPath(expected, at) === undefined &&
      this.suspects.some(
        ({ path, token }) => startsWith(at, path) && values.get(token) === getPath(found, at),
      );
    const paths = differences(expected, found).filter((path) => !isLeftOver(path));
    return yield* this.trial.isTelling(paths, this.first);
  }

  private *isAskedForKeys(group: readonly Suspect[]): Task<boolean> {
    const mayHaveKeys = ({ tag, path, actual }: Suspect): boolean =>
      tag !== undefined &&
      actual === undefined &&
      this.trial.shapesAt(path).every(({ kind }) => /object|record|list|union|any/.test(kind));
    const unknown = this.trial.source ? group.filter(mayHaveKeys) : [];
    let isAsked = group.some(
      ({ isEntered, tag, actual }) => isEntered && tag !== undefined && actual === undefined,
    );
    const watched = spy(() => {
      isAsked = true;
    });
    if (unknown.length > 0 && !isAsked)
      yield* this.runWith(
        new Map(unknown.map(({ token }) => [token, watched])),
        unknown.map(({ path }) => path),
      );
    return isAsked;
  }

  /** Whether the result depends on what any of a group stands for. */
  private *dependsOn(
    group: readonly Suspect[],
    others: ReadonlyMap<string, unknown>,
  ): Task<boolean> {
    if (yield* this.isAskedForKeys(group)) return true;
    const texts = findNodes(
      this.marked?.root as EditNode,
      ({ value }) => typeof value === 'string',
    );
    const left = texts.map(({ node }) => node.value).join('\n');
    const lists = group.map((suspect) => [
      ...(suspect.actual === undefined ? [] : [suspect.actual]),
      ...standInsFor(this.trial, suspect, suspect.actual, !left.includes(suspect.token)),
    ]);
    for (let round = 0; lists.some(({ length }) => round < length); round++) {
      const values = new Map(others);
      for (const [i, { token }] of group.entries())
        if (lists[i]?.length) values.set(token, lists[i][round % lists[i].length]);
      const attempt = yield* this.runWith(values);
      // A stand-in that `reads` refuses is no value that the key can have.
      if (!(attempt.error instanceof KeyFault) && (yield* this.differs(values, attempt)))
        return true;
    }
    return false;
  }

  /** The suspect that the step computes from, if there is one. */
  *culprit(): Task<Suspect | undefined> {
    const { suspects, first } = this;
    const tagged = suspects.filter(({ tag }) => tag !== undefined);
    this.marked = tagged.length > 0 ? (yield* this.runWith(new Map())).edit : first.edit;
    const likeliest = suspects.find(({ isEntered }) => isEntered) ?? suspects[0];
    if (!this.marked) return likeliest;
    const groups = inGroups([...groupBy(suspects, ({ token }) => token).values()]).map((each) =>
      each.flat(),
    );
    const actuals = new Map(
      suspects.flatMap(({ token, actual }) =>
        actual === undefined ? [] : [[token, actual] as const],
      ),
    );
    // Alone first, so that the right one is named; then beside the others' values.
    for (const others of groups.length > 1 && this.trial.source
      ? [new Map(), actuals]
      : [new Map()])
      for (const group of groups) if (yield* this.dependsOn(group, others)) return group[0];
    const typed = new Map(tagged.map(({ token, node }) => [token, node.value]));
    return (yield* this.differs(typed, first)) ? likeliest : undefined;
  }
}

/** The step run on what the suspects stand for now. Its result is for memory alone. */
function* runResolved(
  trial: Trial,
  suspects: readonly Suspect[],
  all: readonly Indirect[],
): Task<Attempt> {
  const known = suspects.filter(({ actual }) => actual !== undefined);
  const values = known.map(({ path, actual }) => ({ path, value: actual }));
  const attempt = yield* trial.run(withValues(trial.input, values));
  if (!attempt.edit) return attempt;
  const resolved = new Set(known.map(({ node }) => node));
  const references = new Set(all.flatMap(({ node }) => (resolved.has(node) ? [] : [node.value])));
  const root = rebuildChanged(attempt.edit.root, (node) =>
    typeof node.value === 'string' && !node.intact && !references.has(node.value)
      ? { ...node, value: trial.reader.escape(node.value) }
      : node,
  );
  return { ...attempt, edit: settleTags({ ...attempt.edit, root: root as EditNode }, all, []) };
}

/** The run that counts, where a file has references or tags. With a `computedFrom`, it must not be written. */
export function* heedIndirects(
  trial: Trial,
  first: Attempt,
): Task<{ attempt: Attempt; computedFrom?: Indirect }> {
  const all = trial.reader.indirectsIn(trial.input);
  const suspects =
    all.length > 0 && !(first.error instanceof KeyFault) ? suspectsOf(trial, first, all) : [];
  const inquiry = new Inquiry(trial, first, suspects);
  const culprit = suspects.length > 0 ? yield* inquiry.culprit() : undefined;
  if (!culprit) {
    const edit = first.edit && settleTags(first.edit, all, suspects, inquiry.marked);
    return { attempt: { ...first, edit } };
  }
  if (culprit.actual !== undefined)
    return { attempt: yield* runResolved(trial, suspects, all), computedFrom: culprit };
  if (!first.edit) return { attempt: first };
  const why = culprit.failure === undefined ? 'its tag gives no value' : messageOf(culprit.failure);
  throw new KeyFault(
    trial.input,
    culprit.path,
    `it needs the value of "${formatPath(culprit.path)}", but ${why}`,
  );
}
