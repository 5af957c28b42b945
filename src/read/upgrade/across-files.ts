// Whether a migration can be written to a config that includes other files.
//
// Those have no version, two configs may include one, and a run may be killed between two. So they are written
// before the version is, and only if the steps give the same data from every state on the way. That needs no journal.

import { getPath } from '../../base/data.js';
import { differences } from '../../base/differences.js';
import { equivalent } from '../../base/equivalence.js';
import { ConfigError, fileWarning, type Issue, MigrationError } from '../../base/errors.js';
import { formatPath, type Path, parsePath } from '../../base/key-path.js';
import { PathSet } from '../../base/path-set.js';
import type { Task } from '../../base/task.js';
import { nameOf } from '../../definition/config-file.js';
import type { Definition } from '../../definition/definition.js';
import { UnwritableError } from '../../file/system-errors.js';
import { Document, type Migration } from '../../layers/document.js';
import type { KeyChange } from '../../migrate/key-changes.js';
import { changedFiles } from '../../store/commit.js';
import { Pieces } from '../../store/pieces.js';
import { render, withFiles } from '../../store/render.js';
import { SplitError } from '../../store/split.js';

/** How many changes a warning lists. The error of `migrate` lists all. */
const MOST_CHANGES = 12;

/** Why a migration cannot be written, and the file that is in the way. */
interface Obstacle {
  file: string;
  why: string;
  path?: Path | undefined;
}

type Steps = (document: Document) => Task<Document>;

/** The first state on the way to `after` from which the steps do not give what they gave from the old files. */
function* unsafeState(
  definition: Definition,
  migrated: Document,
  after: Document,
  runSteps: Steps,
): Task<Obstacle | undefined> {
  const stored = migrated.asStored();
  const included = changedFiles(stored, after).flatMap((change) =>
    change.after.file === after.file ? [] : change.after,
  );
  const differing = ({ data }: Document): Path[] =>
    differences(migrated.data, data).filter(
      (path) => !equivalent(getPath(migrated.data, path), getPath(data, path)),
    );
  let unsteady: PathSet | undefined;
  for (const [index, { file }] of included.entries()) {
    const why = 'the file has no version, so the steps would run on it again';
    let paths: Path[];
    try {
      paths = differing(
        yield* runSteps(withFiles(definition, stored, included.slice(0, index + 1))),
      );
    } catch (error) {
      if (!(error instanceof ConfigError)) throw error;
      return { file, why: `${why}, and then fail` };
    }
    // A step that makes an id gives another each time.
    if (paths.length > 0) unsteady ??= new PathSet(differing(yield* runSteps(stored)));
    const path = paths.find((each) => !unsteady?.covers(each));
    if (path)
      return { file, path, why: `${why}, and then give "${formatPath(path)}" another value` };
  }
  return undefined;
}

/** The files as they would be written, or what keeps them from that. What is wrong with the config's own is told later. */
function tryRender(definition: Definition, migrated: Document): Document | Obstacle | undefined {
  try {
    return render(definition, migrated);
  } catch (error) {
    if (!(error instanceof ConfigError)) throw error;
    const file = error.file as string;
    if (error instanceof SplitError) return { file, path: error.path, why: error.why };
    return error instanceof UnwritableError ? { file, why: error.reason } : undefined;
  }
}

/** The steps see only the value that counts, so one under it keeps its old meaning. */
function overriddenNotices({ parts, migration }: Document): Issue[] {
  const changed = (migration?.changes ?? []).filter(({ kind }) => kind === 'changed');
  return changed.flatMap(({ path, step }) =>
    (parts instanceof Pieces ? parts.overriddenAt(parsePath(path)) : []).map((file) => ({
      ...fileWarning(
        file,
        `another file overrides "${path}", so migration ${step} has not changed it here`,
      ),
      path,
    })),
  );
}

function byHand({ kind, path, from }: KeyChange): string {
  if (kind === 'moved') return `move "${from}" to "${path}"`;
  return kind === 'changed'
    ? `give "${path}" its new value`
    : `${kind === 'added' ? 'add' : 'remove'} "${path}"`;
}

/** What to do by hand. That is all of the migration, since the new version ends it for each file. */
function adviceFor(
  { versionKey, file }: Definition,
  { changes, to }: Migration,
  most: number,
): string {
  const listed = changes.slice(0, most).map(byHand);
  if (changes.length > most)
    listed.push(`and ${changes.length - most} more, which "migrate" lists`);
  const stamp =
    versionKey === undefined
      ? ''
      : `. Then set ${versionKey} to ${to} in ${nameOf(file)}, and in each other config that includes a file which you change`;
  return `Make these changes by hand: ${listed.join(', ')}${stamp}`;
}

/** A migrated document, held with a warning if its included files cannot take the migration. */
export function* heldAcrossFiles(
  definition: Definition,
  migrated: Document,
  runSteps: Steps,
): Task<Document> {
  const { migration, edit, stepWarnings, files } = migrated;
  if (!migration || migration.hold || files.length === 1) return migrated;
  const after = tryRender(definition, migrated);
  if (!after) return migrated;
  const obstacle =
    after instanceof Document ? yield* unsafeState(definition, migrated, after, runSteps) : after;
  if (!obstacle) {
    const rendered = after as Document;
    const notices = [...(migration.notices ?? []), ...overriddenNotices(rendered)];
    return migrated.with(edit, stepWarnings, { ...migration, notices, rendered });
  }
  const { file, why } = obstacle;
  const stored = migrated.asStored();
  const isInFile = ({ path, from = path }: KeyChange): boolean =>
    stored.holderOf(parsePath(from)).file === file ||
    migrated.holderOf(parsePath(path)).file === file;
  const change = migration.changes.find(isInFile);
  const path = obstacle.path ?? parsePath(change?.path ?? '');
  const step = change?.step ?? (migration.applied.at(-1) as string);
  const found = migrated.locate(path, 'key');
  const place = found.file === file ? found : { file };
  const reason = (most: number): string =>
    `migration ${step} cannot be written: ${why}. ${adviceFor(definition, migration, most)}`;
  const hold = new MigrationError(reason(Infinity), { ...place, migration: step });
  const message = `${reason(MOST_CHANGES)}. Until then it is migrated in memory`;
  const warning = { ...migrated.issue('warning', path, message), ...place };
  return migrated.with(edit, [...stepWarnings, warning], { ...migration, hold });
}
