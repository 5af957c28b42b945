// What a write may read back rightly and still do wrong: to other layers, other projects or other users.

import { fs, paths } from '../base/builtins.js';
import { getOwn, getPath, isContainer, isMapping, leavesIn } from '../base/data.js';
import { equal } from '../base/equality.js';
import { formatPath, type Path, pathTo } from '../base/key-path.js';
import { PathSet } from '../base/path-set.js';
import type { Task } from '../base/task.js';
import { MAIN } from '../definition/options.js';
import { mainFile } from '../definition/scopes.js';
import { resolvePath } from '../file/places.js';
import { NOT_TRUSTED } from '../layers/admission.js';
import { rootAt } from '../layers/prepare.js';
import type { Finding, Layer } from '../layers/setting.js';
import { evaluateLayers } from '../read/evaluate.js';
import { misread } from '../read/read-back.js';
import { hasSecrets } from '../schema/shape.js';
import type { FileChange } from './changes.js';
import { layerName, Origin, rawOf } from './origin.js';
import { type Checked, newAmong } from './read-back.js';
import type { Destination, KeyNote, Target } from './target.js';

function targetsOf(changes: readonly FileChange[]): Target[] {
  return changes.flatMap((change) => (change.kind === 'write' ? change.target : []));
}

/** The paths in the file of the values that the app was not given, for some of the reasons that findings tell. */
function unseenIn({ file, current }: Destination, counts: (finding: Finding) => boolean): Path[] {
  return current.evaluation.findings.flatMap((finding) =>
    finding.passedOver?.layer === file && counts(finding) ? [pathTo(finding.passedOver)] : [],
  );
}

/** Whether a new value still has a part of the old one that some layer sets. */
function keepsPart(origin: Origin, old: unknown, next: unknown): boolean {
  if (!isMapping(next)) return origin.isSet && equal(old, next);
  return Object.keys(next).some((key) => keepsPart(origin.child(key), getOwn(old, key), next[key]));
}

/** Throws for changes to a part of what can only be written whole, unless the caller `isGiving` all of that. */
export function confirmWhole(
  to: Destination,
  changes: readonly FileChange[],
  isGiving: (path: Path) => boolean,
): void {
  const dropped = new PathSet(unseenIn(to, ({ why }) => why === NOT_TRUSTED));
  for (const { path, filePath, origin, old, next } of targetsOf(changes)) {
    const refuse = (why: string): Error => misread(to.file.file, path, `${why}. Set all of it`);
    if (dropped.covers(filePath.slice(0, -1)))
      throw refuse('it lies under a tag, which is not read as the file is not trusted');
    if (!(isContainer(next) || next instanceof Set) || isGiving(path)) continue;
    // The changed keys alone would take away the others, and to add those would copy another file's values.
    const lower = to.replacedBy(origin);
    if (lower && keepsPart(origin, old, next))
      throw refuse(`it would replace the one in ${layerName(lower)}, and not merge with it`);
    if (dropped.touches(filePath))
      throw refuse(
        'it would overwrite a reference or a tag, which is not read as the file is not trusted',
      );
  }
}

/** Whether changes overwrite values that the app has not seen, such as the good items of a list with a bad one. */
export function overwritesUnseen(to: Destination, changes: readonly FileChange[]): boolean {
  const passed = unseenIn(to, ({ tolerated, why }) => tolerated === true || why === NOT_TRUSTED);
  const [unseen, exactly] = [new PathSet(passed), new Set(passed.map(formatPath))];
  return changes
    .flatMap((change) =>
      change.kind === 'write'
        ? [change.target.filePath]
        : change.kind === 'remove'
          ? change.filePaths
          : [],
    )
    .some((path) => {
      const old = unseen.touches(path) ? to.dataAt(path) : undefined;
      // To replace just the one bad value is a repair.
      return isContainer(old) || (old !== undefined && !exactly.has(formatPath(path)));
    });
}

function leavesOf(origin: Origin): Origin[] {
  return isContainer(origin.input) ? origin.children.flatMap(leavesOf) : [origin];
}

/** The single values that have been written in clear, as the changed file gives them. */
function writtenIn({ definition }: Destination, { patch, unhidden }: Checked): Origin[] {
  const origin = Origin.of(unhidden.root, definition);
  return targetsOf(patch.changes)
    .flatMap(({ path }) => leavesOf(origin.at(path)))
    .filter(
      (each) => each.top?.layer.file === patch.document.file && !each.indirectAround(each.top),
    );
}

function exposedSecrets(to: Destination, checked: Checked): KeyNote[] {
  // Windows has no such modes, and a new file with secrets in its schema is made private.
  if (process.platform === 'win32' || !hasSecrets(to.definition.shape)) return [];
  const old = new Set(leavesIn(to.file.data));
  return writtenIn(to, checked).flatMap(({ isSecret, top, way }) => {
    if (!isSecret || !top || !rawOf(top) || old.has(rawOf(top))) return [];
    const { file } = checked.after.holderOf(pathTo(top));
    const mode = fs.statSync(file, { throwIfNoEntry: false })?.mode ?? 0;
    const why = 'it is a secret, and other users can read the file. Run chmod 600 on it';
    return mode & 0o044 ? { path: pathTo(way.at(-1) as Origin), why } : [];
  });
}

/** Relative paths start from the project's folder, also in the file of a scope that every project reads. */
function wanderingPaths(to: Destination, checked: Checked): KeyNote[] {
  const { definition } = to;
  const { file, files, options } = definition;
  const isLower =
    files.findIndex(({ scope }) => scope === file.scope) <
    files.findIndex(({ scope }) => scope === MAIN);
  if (!isLower || to.root !== definition.root) return [];
  const folder = paths.dirname(mainFile(definition).path);
  return writtenIn(to, checked).flatMap(({ setting, top }) => {
    const field = setting?.shape.field;
    if (!setting || field?.kind !== 'path' || typeof top?.value !== 'string') return [];
    const [here, elsewhere] = [folder, paths.join(folder, 'other')].map((project) => {
      const root = rootAt(setting, resolvePath(options.root ?? '.', project));
      return resolvePath(top.value as string, resolvePath(field.root ?? '.', root));
    });
    const why = `it is a relative path, so in each project it will start from that project's folder, unless the scope "${file.scope}" has a root of its own`;
    return here === elsewhere ? [] : { path: pathTo(setting), why };
  });
}

/** The faults that the file would newly have where the files of the higher scopes are not there, as in another project. */
function* faultsAlone(to: Destination, { evaluation }: Checked): Task<KeyNote[]> {
  const { below, above } = to.current.surroundings;
  const higher = above.filter(({ scope }) => scope !== undefined);
  if (higher.length === 0 || !evaluation.main) return [];
  const others = above.filter((layer) => !higher.includes(layer));
  function* faultsOf(file: Layer): Task<Finding[]> {
    const { findings } = yield* evaluateLayers(to.definition, [...below, file, ...others]);
    return findings.filter(({ severity, tolerated }) => severity === 'error' || tolerated);
  }
  const alone = newAmong(evaluation.findings, yield* faultsOf(evaluation.main));
  if (alone.size === 0) return [];
  const names = higher.map(layerName).join(' and ');
  // A schema's own message may quote a secret, so only the key is named.
  return [...newAmong(yield* faultsOf(to.file), [...alone])].map(({ path, missing }) => ({
    path,
    why: `without ${names} it would be ${missing ? 'missing' : 'invalid'}, so this file is no longer valid by itself`,
  }));
}

/** With no `includeKey`, an include is a tag like any other, and a new value takes its place. */
function lostIncludes(to: Destination, { patch }: Checked): KeyNote[] {
  const written = new PathSet(targetsOf(patch.changes).map(({ filePath }) => filePath));
  const { document } = patch;
  return (to.file.reading.tags ?? []).flatMap(({ path, name }) => {
    const isReplaced =
      written.touches(path) &&
      getPath(document.data, path) !== undefined &&
      !document.tagAt?.(path);
    const why = `its value is now in this file, in place of the tag "${name}", so the file that was included is no longer read here`;
    return /^!?include/i.test(name) && isReplaced ? { path, why } : [];
  });
}

/** Records whose keys were given in an order, and are read in another. */
function lostOrders({ patch, value }: Checked): KeyNote[] {
  return patch.changes.flatMap((change) => {
    const found = change.kind === 'order' && getPath(value?.value, change.path);
    if (change.kind !== 'order' || !isMapping(found)) return [];
    const given = new Set(change.keys);
    const [wanted, read] = [
      change.keys.filter((key) => Object.hasOwn(found, key)),
      Object.keys(found).filter((key) => given.has(key)),
    ];
    const why =
      'its keys are read in another order than they were given in, which a lower layer or the format decides';
    return equal(wanted, read) ? [] : { path: change.path, why };
  });
}

/** What there is to warn of in a write that reads back rightly. */
export function* warningsFor(to: Destination, checked: Checked): Task<KeyNote[]> {
  if (checked.patch.changed.length === 0) return [];
  return [
    ...exposedSecrets(to, checked),
    ...wanderingPaths(to, checked),
    ...(yield* faultsAlone(to, checked)),
    ...lostIncludes(to, checked),
    ...lostOrders(checked),
  ];
}
