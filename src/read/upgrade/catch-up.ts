import { distinctBy } from '../../base/data.js';
import type { Issue } from '../../base/errors.js';
import type { Task } from '../../base/task.js';
import type { Definition } from '../../definition/definition.js';
import { leavesRepository, nearMisses } from '../../definition/find-file.js';
import { inScope, readAs } from '../../definition/scopes.js';
import { OwnLockError } from '../../file/lock.js';
import { isUnwritable } from '../../file/system-errors.js';
import type { Document } from '../../layers/document.js';
import { confirmSavable, save, transact } from '../../store/commit.js';
import { openMain } from '../../store/open.js';
import { render } from '../../store/render.js';
import { withContent } from '../../store/replace.js';
import { versionOf } from '../../store/version.js';
import { evaluate, evaluateLayers } from '../evaluate.js';
import type { Evaluation } from '../evaluation.js';
import { confirmValid } from '../report.js';
import { surroundingsOf } from '../surroundings.js';
import { withoutUnsetKeys } from '../unset-keys.js';
import { advance } from './advance.js';
import { spoiledBy } from './step-faults.js';

/** What catching up needs of the instance that it is for. */
export interface Catcher {
  /** The notices that have been given before. */
  told: Set<string>;
  /** The text of a new file, for `onMissing: 'create'`. */
  template?(definition: Definition): Task<string>;
}

/** Writes the first text of a missing file. */
function createFile(definition: Definition, missing: Document, text: string): Document {
  const created = withContent(definition, missing, text);
  save(definition, missing, created);
  return created;
}

/** Nothing will be written, so a bad value that a higher layer hides does no harm. */
function* inMemory(definition: Definition, document: Document): Task<Evaluation> {
  const main = yield* advance(definition, document);
  const { below, above, issues } = yield* surroundingsOf(definition, main);
  return yield* evaluateLayers(definition, [...below, main, ...above], main, { issues });
}

/** Writes one migrated or new file if it can. `notices` says why it could not, unless that is in `told`. */
function* catchUpFile(
  definition: Definition,
  found: Document,
  { told, template }: Catcher,
): Task<{ evaluation: Evaluation; notices: Issue[] }> {
  const file = readAs(definition, definition.file);
  const outcome = found.stored ? 'migrated in memory only' : 'not created';
  let evaluation: Evaluation | undefined;
  const notices: Issue[] = found.stored ? [] : nearMisses(found.file);
  const tellOnce = (cause: string): void => {
    const message = `${cause}, so it was ${outcome}`;
    const isOnlyStamp = evaluation?.main?.migration?.changes.length === 0;
    if (!told.has(found.file + message) && !isOnlyStamp)
      notices.push(found.issue('warning', [], message));
    told.add(found.file + message);
  };
  function* writeBack(): Task<Evaluation> {
    // Another process may have done the work while this one waited for the lock.
    const opened = openMain(definition);
    const stored =
      opened.stored || found.stored || !template
        ? opened
        : createFile(definition, opened, yield* template(definition));
    const migrated = yield* advance(definition, stored);
    const surroundings = yield* surroundingsOf(definition, migrated);
    evaluation = yield* evaluate(definition, migrated, surroundings);
    const main = evaluation.main as Document;
    if (!migrated.migration || main.migration?.hold) return evaluation;
    confirmValid(definition, withoutUnsetKeys(definition, evaluation));
    // A default that a step has added may hide, for good, a value of the file that is skipped for now.
    if (
      surroundings.skipped?.length &&
      migrated.migration.changes.some(({ kind }) => kind === 'added')
    ) {
      tellOnce('another file is skipped');
      return evaluation;
    }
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
    const isWanted = definition.file.format.edit && (found.stored ? file.writeBack : file.trusted);
    if (isWanted && leavesRepository(definition, file)) {
      evaluation = yield* inMemory(definition, found);
      if (!found.stored || evaluation.main?.migration)
        tellOnce('a symbolic link leads the file out of its repository');
    } else if (isWanted) {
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
    if (error.code !== 'LOCKED') tellOnce(error.reason);
  }
  return { evaluation: evaluation ?? (yield* inMemory(definition, found)), notices };
}

/** For `read`: writes the files that are behind, lowest first. Where that fails, it goes on in memory. */
export function* catchUp(
  definition: Definition,
  behind: readonly Document[],
  caller: Catcher,
): Task<Evaluation> {
  const issues: Issue[] = [];
  let last: Evaluation | undefined;
  for (const found of behind) {
    const own =
      found.scope === readAs(definition, definition.file).scope
        ? definition
        : inScope(definition, found.scope as string);
    const { evaluation, notices } = yield* catchUpFile(own, found, caller);
    issues.push(...notices, ...evaluation.issues);
    last = evaluation;
  }
  // A file that stays behind has had its steps run, and their warnings made, in each round.
  return { ...(last as Evaluation), issues: distinctBy(issues, (issue) => JSON.stringify(issue)) };
}
