import { getPath, groupBy, isContainer } from '../base/data.js';
import { equal } from '../base/equality.js';
import { formatPath, type Path } from '../base/key-path.js';
import { PathSet } from '../base/path-set.js';
import type { Task } from '../base/task.js';
import { confirmShaped, type Definition, textOptions } from '../definition/definition.js';
import type { SyncOptions, SyncResult } from '../definition/options.js';
import type { EditNode } from '../edit/edit-node.js';
import { editOf } from '../edit/edit-node.js';
import { TreeEditor } from '../edit/tree-editor.js';
import { peek } from '../file/attempt.js';
import { readText } from '../formats/read-text.js';
import { withLineFeeds } from '../formats/splice/line-ends.js';
import type { Document } from '../layers/document.js';
import { type Resolution, resolve } from '../layers/resolve.js';
import { maskPath } from '../layers/secrets/classify.js';
import type { Layer } from '../layers/setting.js';
import { currentOf } from '../read/current.js';
import { evaluate } from '../read/evaluate.js';
import { confirmSameSettings } from '../read/read-back.js';
import { confirmValid } from '../read/report.js';
import type { Surroundings } from '../read/surroundings.js';
import { withoutUnsetKeys } from '../read/unset-keys.js';
import { hasSecrets } from '../schema/shape.js';
import { includedChanges, type Outcome, save, transact } from '../store/commit.js';
import { openMain } from '../store/open.js';
import { confirmChangeable, render, withFiles, withText } from '../store/render.js';
import { isKeyedByShipped, openShipped } from '../store/shipped-file.js';
import { versionOf } from '../store/version.js';
import { spellingFor } from '../write/spell.js';
import { addAsComments } from './add-as-comments.js';
import { type Additions, additionsTo, type Insertion } from './additions.js';
import { describedOnce, underTwins } from './disabled-twins.js';
import { hasAnchors, prunable, sparedIn, type Views } from './prunable.js';
import { shippedAdditions } from './shipped-additions.js';
import { spelledAsShipped } from './shipped-spelling.js';

/** How many defaults deep to go into an added one. A recursive schema may have no end. */
const DEEPEST_DEFAULT = 5;

/** One run of `sync`. */
interface SyncRun {
  definition: Definition;
  surroundings: Surroundings;
  shipped: Document | undefined;
}

function viewsOf(
  { definition, surroundings: { below, above } }: SyncRun,
  document: Document,
): Views {
  const view = (layers: Layer[]): Resolution => resolve(definition.shape, layers, definition);
  const own = view([...below, document]);
  return [own, above.length > 0 ? view([...below, document, ...above]) : own];
}

/** A document without some keys and with others. None goes above the version key. */
function edited(
  { reserved }: Definition,
  document: Document,
  pruned: readonly Path[],
  insertions: readonly Insertion[],
): Document {
  const edit = editOf(document);
  const keys = edit.root.children().map(({ key }) => String(key));
  const first = keys.findIndex((key) => !reserved.includes(key));
  const lastReserved = keys[(first < 0 ? keys.length : first) - 1];
  const editor = new TreeEditor(edit.root);
  for (const path of pruned) editor.remove(path);
  for (const { holder, node, after } of insertions)
    editor.insert(holder, node, after ?? (holder.length === 0 ? lastReserved : undefined));
  return document.with({ ...edit, root: editor.finish() });
}

function missingFrom(
  { definition, surroundings, shipped }: SyncRun,
  document: Document,
  [own, layered]: Views,
): Additions {
  const defaults = additionsTo(
    own.root,
    layered.root,
    document,
    spellingFor(definition),
    definition.reserved,
  );
  return shipped
    ? shippedAdditions(definition, shipped, document, defaults, surroundings.below)
    : defaults;
}

/** One file by itself with another text. */
function reread(definition: Definition, file: Document, text: string): Document {
  return withText(file, text, readText(text, file.format, textOptions(definition, file.file)));
}

/** One file by itself with the keys that go into it as comments, and their paths in the whole. */
function commentedIn(
  definition: Definition,
  file: Document,
  insertions: readonly (Insertion & { own: Path })[],
  { added }: Additions,
): [Document, Path[]] {
  const { format } = file;
  if (!format.comment || !format.locate) {
    definition.warn(
      file.issue('warning', [], `${format.name} has no comments, so no key was added`),
    );
    return [file, []];
  }
  const values = new Set(added.map(({ path }) => formatPath(path)));
  // The path in the whole of each value to add, by its path in this file.
  const wholePaths = new Map<string, Path>();
  const visit = (node: EditNode, whole: Path, own: Path): void => {
    if (values.has(formatPath(whole))) wholePaths.set(formatPath(own), whole);
    for (const child of node.children()) visit(child, [...whole, child.key], [...own, child.key]);
  };
  for (const { holder, own, node } of insertions)
    visit(node, [...holder, node.key], [...own, node.key]);
  const opened =
    format.comment === '//' && /^\{\}\r?$/m.test(file.text)
      ? reread(
          definition,
          file,
          withLineFeeds(file.text, (text) => text.replace(/^\{\}$/m, '{\n}')),
        )
      : file;
  const made = addAsComments(
    opened,
    insertions.map(({ own, node }) => ({ holder: own, node })),
    new Set(wholePaths.keys()),
    textOptions(definition, file.file),
  );
  if (made.added.length === 0) return [file, []];
  return [
    reread(definition, file, made.text),
    made.added.map((path) => wholePaths.get(formatPath(path)) as Path),
  ];
}

/** A rendered document with the keys that it lacks as comments, and their paths. */
function withComments(run: SyncRun, document: Document): [Document, Path[]] {
  const { definition } = run;
  const { format, reading, stored, section } = document;
  const additions = missingFrom(run, document, viewsOf(run, document));
  if (additions.added.length === 0) return [document, []];
  // Once a key loses its marker, a file with no version would be taken for the oldest.
  const needsFrame =
    reading.empty &&
    format.comment &&
    (definition.latest > 0 || format.comment === '//' || !stored || section);
  const framed = needsFrame ? render(definition, edited(definition, document, [], [])) : document;
  const placed = additions.insertions.map((insertion) => {
    const { holder } = insertion;
    const { document: file, path: own } = framed.filePathOf(holder) ?? {
      document: framed,
      path: holder,
    };
    return { ...insertion, file, own };
  });
  const made = [...groupBy(placed, ({ file }) => file)]
    .map(([file, insertions]) => commentedIn(definition, file, insertions, additions))
    .filter(([, added]) => added.length > 0);
  if (made.length === 0) return [document, []];
  const files = made.map(([file]) => file);
  confirmChangeable(definition, framed, files);
  return [withFiles(definition, framed, files), made.flatMap(([, added]) => added)];
}

/** What one round of `sync` adds and prunes. */
interface SyncRound extends Additions {
  unknown: Path[];
}

/** A document with a plan made in its text. */
function applied({ definition, shipped }: SyncRun, document: Document, plan: SyncRound): Document {
  const insertions = describedOnce(document, plan.insertions);
  const rendered = render(definition, edited(definition, document, plan.unknown, insertions));
  // The last two steps only serve the eye, so each is dropped unless the data stays the same.
  const tidied = (file: Document, text: string): Document => {
    const [own] = file.files;
    const tidy = text === own.text ? undefined : peek(() => reread(definition, own, text));
    return tidy && equal(tidy.data, own.data) ? withFiles(definition, file, [tidy]) : file;
  };
  const spelled = shipped
    ? tidied(rendered, spelledAsShipped(rendered, shipped, plan.added))
    : rendered;
  return insertions.length > 0 ? tidied(spelled, underTwins(spelled, insertions)) : spelled;
}

function* syncOnce(
  definition: Definition,
  { add = true, prune = true, commented, dryRun }: SyncOptions,
): Task<Outcome<SyncResult>> {
  const stored = openMain(definition);
  const { migrated, surroundings, evaluation } = yield* currentOf(definition, stored, {
    repairs: true,
  });
  const run = { definition, surroundings, shipped: openShipped(definition) };
  const spared = sparedIn(definition, evaluation);
  const plan = (document: Document, adds: boolean): SyncRound => {
    const views = viewsOf(run, document);
    const additions = adds ? missingFrom(run, document, views) : { insertions: [], added: [] };
    return { ...additions, unknown: prune ? prunable(document, views, spared) : [] };
  };
  const first = plan(migrated, add && !commented);
  const mended = edited(definition, migrated, first.unknown, first.insertions);
  confirmValid(
    definition,
    withoutUnsetKeys(
      definition,
      yield* evaluate(definition, mended, surroundings, { ignoresUnknownKeys: true }),
    ),
  );
  let [added, pruned]: [Path[], Path[]] = [[], []];
  // The migration is made in the text first, so that keys go where they would after `migrate`.
  let after = render(definition, migrated);
  // Pruning the last user of an anchor frees its holder, and the items of an added list have defaults too.
  for (let round = 0, goesOn = true; goesOn; round++) {
    const next =
      after === migrated ? first : plan(after, add && !commented && round < DEEPEST_DEFAULT);
    if (next.unknown.length + next.insertions.length === 0) break;
    after = applied(run, after, next);
    const earlier = new PathSet(added);
    const isNews = (path: Path): boolean => !earlier.covers(path);
    added = added.concat(next.added.map(({ path }) => path).filter(isNews));
    pruned = pruned.concat(next.unknown.filter(isNews));
    goesOn =
      (next.unknown.length > 0 && hasAnchors(after)) ||
      next.added.some(({ value }) => isContainer(value));
  }
  if (add && commented) [after, added] = withComments(run, after);
  // Where only the shipped file has the defaults, adding them is meant to set them.
  if (added.length + pruned.length > 0 && !isKeyedByShipped(definition))
    yield* confirmSameSettings(definition, migrated, after, surroundings);
  const keepsOld = migrated !== stored || pruned.length > 0;
  const backup = dryRun
    ? undefined
    : save(definition, stored, after, keepsOld ? versionOf(definition, stored) : undefined);
  for (const issue of migrated.stepWarnings) definition.warn(issue);
  const nameOf = (path: Path): string =>
    formatPath(hasSecrets(definition.shape) ? maskPath(path, getPath(migrated.data, path)) : path);
  return {
    result: {
      added: added.map(formatPath),
      pruned: pruned.map(nameOf),
      before: stored.text,
      after: after.text,
      backup,
      ...includedChanges(stored, after),
    },
    before: migrated,
    after,
  };
}

/** Adds the missing keys that have a default, and prunes the unknown ones. */
export function sync(definition: Definition, options: SyncOptions = {}): Task<Outcome<SyncResult>> {
  if (!isKeyedByShipped(definition)) confirmShaped(definition, 'sync');
  return options.dryRun
    ? syncOnce(definition, options)
    : transact(definition, () => syncOnce(definition, options));
}
