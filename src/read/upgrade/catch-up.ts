import { distinctBy } from '../../base/data.js';
import type { Issue } from '../../base/errors.js';
import type { Task } from '../../base/task.js';
import type { Definition } from '../../definition/definition.js';
import { nearMisses } from '../../definition/near-misses.js';
import { inScope } from '../../definition/scopes.js';
import { OwnLockError } from '../../file/lock.js';
import { isUnwritable } from '../../file/system-errors.js';
import type { Document } from '../../layers/document.js';
import { confirmSavable, render, save, transact, withText } from '../../store/commit.js';
import { openMain, toDocument } from '../../store/open.js';
import { versionOf } from '../../store/version.js';
import { type Evaluation, evaluate, evaluateLayers } from '../evaluate.js';
import { confirmValid } from '../report.js';
import { surroundingsOf } from '../surroundings.js';
import { advance } from './advance.js';
import { spoiledBy } from './step-faults.js';

/** What a read needs of the instance that it is for. */
export interface Caller {
  /** The notices that have been given before. */
  told: Set<string>;
  /** The text of a new file, for `onMissing: 'create'`. */
  template?(definition: Definition): string;
}

/** Writes the first text of a missing file. */
function createFile(definition: Definition, missing: Document, text: string): Document {
  const created = toDocument(definition, withText(missing, text, missing.reading).stored);
  save(definition, missing, created);
  return created;
}

/** Nothing will be written, so a bad value that a higher layer hides does no harm. */
function* inMemory(definition: Definition, document: Document): Task<Evaluation> {
  const { below, above, issues } = yield* surroundingsOf(definition);
  const main = yield* advance(definition, document);
  return yield* evaluateLayers(definition, [...below, main, ...above], main, issues);
}

/** Writes one migrated or new file if it can. `notices` says why it could not, unless that is in `told`. */
function* catchUpFile(
  definition: Definition,
  found: Document,
  { told, template }: Caller,
): Task<{ evaluation: Evaluation; notices: Issue[] }> {
  const {
    options,
    file: { format },
  } = definition;
  let evaluation: Evaluation | undefined;
  const notices: Issue[] = found.stored ? [] : nearMisses(found.file);
  function* writeBack(): Task<Evaluation> {
    // Another process may have done the work while this one waited for the lock.
    const opened = openMain(definition);
    const stored =
      opened.stored || found.stored || !template
        ? opened
        : createFile(definition, opened, template(definition));
    const migrated = yield* advance(definition, stored);
    evaluation = yield* evaluate(definition, migrated);
    const main = evaluation.main as Document;
    if (!migrated.migration || main.migration?.hold) return evaluation;
    confirmValid(definition, evaluation);
    if (spoiledBy(evaluation).length > 0) {
      notices.push(
        found.issue(
          'warning',
          [],
          'a step made a bad value, so the file was migrated in memory only',
        ),
      );
      return evaluation;
    }
    const after = render(definition, main);
    save(definition, stored, after, versionOf(definition, stored));
    return { ...evaluation, main: after };
  }
  try {
    if (format.edit && (options.writeBack !== false || !found.stored)) {
      // With no stamp, only running the steps shows whether there is anything to lock the file for.
      if (found.stored && definition.versionKey === undefined) {
        evaluation = yield* inMemory(definition, found);
        const { applied = [], hold } = evaluation.main?.migration ?? {};
        if (applied.length === 0 || hold) return { evaluation, notices };
      }
      confirmSavable(definition);
      return { evaluation: yield* transact(definition, writeBack), notices };
    }
  } catch (error) {
    if (!isUnwritable(error) && !(error instanceof OwnLockError)) throw error;
    evaluation ??= yield* inMemory(definition, found);
    const message = `${error.reason}, so it was ${found.stored ? 'migrated in memory only' : 'not created'}`;
    const isOnlyStamp = evaluation.main?.migration?.changes.length === 0;
    if (!told.has(found.file + message) && error.code !== 'LOCKED' && !isOnlyStamp)
      notices.push(found.issue('warning', [], message));
    told.add(found.file + message);
  }
  return { evaluation: evaluation ?? (yield* inMemory(definition, found)), notices };
}

/** For `read`: writes the files that are behind, lowest first. Where that fails, it goes on in memory. */
export function* catchUp(
  definition: Definition,
  behind: readonly Document[],
  caller: Caller,
): Task<Evaluation> {
  const issues: Issue[] = [];
  let last: Evaluation | undefined;
  for (const found of behind) {
    const own =
      found.file === definition.file.path ? definition : inScope(definition, found.scope as string);
    const { evaluation, notices } = yield* catchUpFile(own, found, caller);
    issues.push(...notices, ...evaluation.issues);
    last = evaluation;
  }
  // A file that stays behind has had its steps run, and their warnings made, in each round.
  return { ...(last as Evaluation), issues: distinctBy(issues, (issue) => JSON.stringify(issue)) };
}
