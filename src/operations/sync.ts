import { formatPath, type Path } from '../base/key-path.js';
import type { Task } from '../base/task.js';
import { additionsTo } from '../changes/additions.js';
import { spellingFor } from '../changes/spell.js';
import { type Amendment, amend } from '../edit/amend.js';
import type { Document } from '../layers/document.js';
import { editOf } from '../layers/document.js';
import { resolve } from '../layers/resolve.js';
import type { Finding } from '../layers/setting.js';
import { advance } from '../pipeline/advance.js';
import { type Outcome, render, save, transact } from '../pipeline/commit.js';
import type { Definition } from '../pipeline/definition.js';
import { confirmValid, evaluate } from '../pipeline/evaluate.js';
import { openMain, versionOf } from '../pipeline/open.js';
import type { SyncOptions, SyncResult } from '../pipeline/options.js';
import { surroundingsOf } from '../pipeline/surroundings.js';

/** The unknown keys that can go. What an alias brings along goes only if it goes from the anchor too. */
function prunable(document: Document, findings: readonly Finding[]): Path[] {
  const paths = findings.flatMap(({ unknown, cell, path }) =>
    unknown && cell?.layer === document ? [path] : [],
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

function* syncOnce(
  definition: Definition,
  { add = true, prune = true, dryRun }: SyncOptions,
): Task<Outcome<SyncResult>> {
  const stored = openMain(definition);
  const surroundings = yield* surroundingsOf(definition);
  const migrated = yield* advance(definition, stored);
  const [added, pruned]: [string[], string[]] = [[], []];
  let after = migrated;
  // Pruning the last user of an anchor frees its holder, so one round may not be the last.
  for (let round = 0; ; round++) {
    const { root, findings } = resolve(
      definition.shape,
      [...surroundings.below, after],
      definition,
    );
    const unknown = prune ? prunable(after, findings) : [];
    const additions =
      add && round === 0
        ? additionsTo(root, after, spellingFor(definition), definition.reserved)
        : { amendments: [], added: [] };
    const removals = unknown.map(
      (path): Amendment => ({ path: path.slice(0, -1), remove: path.at(-1) }),
    );
    const edit = editOf(after);
    if (unknown.length + additions.added.length > 0)
      after = after.with({
        ...edit,
        root: amend(edit.root, [...removals, ...additions.amendments], definition.reserved),
      });
    for (const path of additions.added) added.push(formatPath(path));
    for (const path of unknown) pruned.push(formatPath(path));
    if (round === 0)
      confirmValid(
        definition,
        yield* evaluate({ ...definition, unknownKeys: 'ignore' }, after, surroundings),
      );
    after = render(definition, after);
    if (unknown.length === 0 || !after.text.includes('&')) break;
  }
  const keepsOld = migrated !== stored || pruned.length > 0;
  const backup = dryRun
    ? undefined
    : save(definition, stored, after, keepsOld ? versionOf(definition, stored) : undefined);
  for (const issue of migrated.stepWarnings) definition.warn(issue);
  return {
    result: { added, pruned, before: stored.text, after: after.text, backup },
    before: migrated,
    after,
  };
}

/** Adds the missing keys that have a default, and prunes the unknown ones. */
export function sync(definition: Definition, options: SyncOptions = {}): Task<Outcome<SyncResult>> {
  return options.dryRun
    ? syncOnce(definition, options)
    : transact(definition, () => syncOnce(definition, options));
}
