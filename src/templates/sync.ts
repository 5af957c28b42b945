import { getPath, isContainer } from '../base/data.js';
import { formatPath, type Path } from '../base/key-path.js';
import { PathSet } from '../base/path-set.js';
import type { Task } from '../base/task.js';
import { confirmShaped, type Definition } from '../definition/definition.js';
import type { SyncOptions, SyncResult } from '../definition/options.js';
import { textOptions } from '../definition/text-options.js';
import { type Amendment, amend } from '../edit/amend.js';
import { readText } from '../formats/read-text.js';
import { withLineFeeds } from '../formats/splice/line-ends.js';
import type { Document } from '../layers/document.js';
import { editOf } from '../layers/edit-of.js';
import { type Resolution, resolve } from '../layers/resolve.js';
import { maskPath } from '../layers/secrets/classify.js';
import { allSettings, type Layer } from '../layers/setting.js';
import { currentOf } from '../read/current.js';
import { evaluate } from '../read/evaluate.js';
import { confirmSameSettings } from '../read/read-back.js';
import { confirmValid } from '../read/report.js';
import type { Surroundings } from '../read/surroundings.js';
import { hasSecrets } from '../schema/shape.js';
import { type Outcome, render, save, transact, withText } from '../store/commit.js';
import { openMain } from '../store/open.js';
import { versionOf } from '../store/version.js';
import { pathsIn } from '../write/file-path.js';
import { spellingFor } from '../write/spell.js';
import { addAsComments } from './add-as-comments.js';
import { type Additions, additionsTo } from './additions.js';

/** How many defaults deep to go into an added one. A recursive schema may have no end. */
const DEEPEST_DEFAULT = 5;

/** The settings of a file among the layers under it, and then among all. They differ in the branches that they take. */
function viewsOf(
  definition: Definition,
  document: Document,
  { below, above }: Surroundings,
): [own: Resolution, layered: Resolution] {
  const view = (layers: Layer[]): Resolution => resolve(definition.shape, layers, definition);
  const own = view([...below, document]);
  return [own, above.length > 0 ? view([...below, document, ...above]) : own];
}

/** The keys that no view has a use for. What an alias brings along goes only if it goes from the anchor too. */
function prunable(document: Document, [own, layered]: [Resolution, Resolution]): Path[] {
  const used = new PathSet(
    allSettings(layered.root).flatMap((setting) =>
      setting.children ? [] : pathsIn(document, setting),
    ),
  );
  const paths = own.findings.flatMap(({ unknown, cell, path }) =>
    unknown && cell?.layer === document && !used.touches(path) ? [path] : [],
  );
  if (!document.text.includes('&')) return paths;
  const sites = new Map(paths.map((path) => [path, document.siteAt(path)]));
  const going = new Set(
    [...sites.values()].flatMap((site) =>
      site && !site.shared && !site.anchored ? [site.key.start] : [],
    ),
  );
  return paths.filter(
    (path) => !sites.get(path) || going.has(sites.get(path)?.key.start as number),
  );
}

function amended(definition: Definition, document: Document, amendments: Amendment[]): Document {
  const edit = editOf(document);
  return document.with({ ...edit, root: amend(edit.root, amendments, definition.reserved) });
}

function missingFrom(
  definition: Definition,
  document: Document,
  [own, layered]: [Resolution, Resolution],
): Additions {
  return additionsTo(
    own.root,
    layered.root,
    document,
    spellingFor(definition),
    definition.reserved,
  );
}

/** A rendered document with the keys that it lacks as comments, and their paths. */
function withComments(
  definition: Definition,
  document: Document,
  surroundings: Surroundings,
): [Document, Path[]] {
  const additions = missingFrom(definition, document, viewsOf(definition, document, surroundings));
  const {
    file: { format },
    latest,
  } = definition;
  if (additions.added.length === 0) return [document, []];
  if (!format.comment || !format.locate) {
    const message = `${format.name} has no comments, so no key was added`;
    definition.warn(document.issue('warning', [], message));
    return [document, []];
  }
  const reread = (text: string): Document =>
    withText(document, text, readText(text, format, textOptions(definition)));
  // Once a key loses its marker, a file with no version would be taken for the oldest.
  const needsFrame =
    document.reading.empty && (latest > 0 || format.comment === '//' || !document.stored);
  const framed = needsFrame ? render(definition, amended(definition, document, [])) : document;
  const opened =
    format.comment === '//' && /^\{\}\r?$/m.test(framed.text)
      ? reread(withLineFeeds(framed.text, (text) => text.replace(/^\{\}$/m, '{\n}')))
      : framed;
  const { text, added } = addAsComments(opened, additions, textOptions(definition));
  return added.length > 0 ? [reread(text), added] : [document, []];
}

function* syncOnce(
  definition: Definition,
  { add = true, prune = true, commented, dryRun }: SyncOptions,
): Task<Outcome<SyncResult>> {
  const stored = openMain(definition);
  const { migrated, surroundings } = yield* currentOf({ ...definition, repairs: true }, stored);
  let [added, pruned]: [Path[], Path[]] = [[], []];
  let after = migrated;
  // Pruning the last user of an anchor frees its holder, and the items of an added list have defaults too.
  for (let round = 0, goesOn = true; goesOn; round++) {
    const views = viewsOf(definition, after, surroundings);
    const unknown = prune ? prunable(after, views) : [];
    const additions =
      add && !commented && round < DEEPEST_DEFAULT
        ? missingFrom(definition, after, views)
        : undefined;
    const amendments = unknown
      .map((path): Amendment => ({ path: path.slice(0, -1), remove: path.at(-1) }))
      .concat(additions?.amendments ?? []);
    if (amendments.length > 0) after = amended(definition, after, amendments);
    const earlier = new PathSet(added);
    const isNews = (path: Path): boolean => !earlier.covers(path);
    added = added.concat(additions?.added.filter(isNews) ?? []);
    pruned = pruned.concat(unknown.filter(isNews));
    if (round === 0)
      confirmValid(
        definition,
        yield* evaluate({ ...definition, unknownKeys: 'ignore' }, after, surroundings),
      );
    after = render(definition, after);
    goesOn =
      (unknown.length > 0 && after.text.includes('&')) ||
      Boolean(additions?.added.some((path) => isContainer(getPath(after.data, path))));
  }
  if (add && commented) [after, added] = withComments(definition, after, surroundings);
  if (added.length + pruned.length > 0)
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
    },
    before: migrated,
    after,
  };
}

/** Adds the missing keys that have a default, and prunes the unknown ones. */
export function sync(definition: Definition, options: SyncOptions = {}): Task<Outcome<SyncResult>> {
  confirmShaped(definition, 'sync');
  return options.dryRun
    ? syncOnce(definition, options)
    : transact(definition, () => syncOnce(definition, options));
}
