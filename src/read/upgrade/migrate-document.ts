import { getPath } from '../../base/data.js';
import { type Issue, MigrationError } from '../../base/errors.js';
import { formatPath, pathTo } from '../../base/key-path.js';
import type { Task } from '../../base/task.js';
import { listOf } from '../../base/text.js';
import type { Definition } from '../../definition/definition.js';
import { isBarred } from '../../definition/scopes.js';
import type { EditNode } from '../../edit/edit-node.js';
import { editOf } from '../../edit/edit-node.js';
import { findNodes } from '../../edit/find-node.js';
import { NOT_TRUSTED } from '../../layers/admission.js';
import { Document } from '../../layers/document.js';
import { mayHaveOldKeys, resolve } from '../../layers/resolve.js';
import { type Layer, type Setting, settingNear } from '../../layers/setting.js';
import { type Progress, type Run, runSteps, stepsBetween } from '../../migrate/run.js';
import type { Indirect } from '../../migrate/running/reader.js';
import { shapesAt } from '../../schema/navigate.js';
import { withSchemaKey } from '../../store/schema-hint.js';
import { stamp } from '../../store/stamp.js';
import { statedVersion, versionKeyIn, versionOf } from '../../store/version.js';
import { adoptOldKeys } from '../old-names/old-keys.js';
import { presentComments } from './present-comments.js';
import { isMainFile, StepReader } from './step-reader.js';

/** Decides for `setDefault`, whose value must not hide one from a lower layer. */
function defaultsFor(
  definition: Definition,
  { scope, isScopeFile }: Document,
  below: () => Task<Layer[]>,
): Run['takesDefault'] {
  let lower: { layers: Layer[]; root: Setting } | undefined;
  return function* (path, latest): Task<boolean> {
    if (scope === undefined || !isScopeFile) return false;
    // A section's scopes hold inside it.
    const shapes = latest.flatMap((_, i) => shapesAt(definition.shape, latest.slice(0, i + 1)));
    if (shapes.some((shape) => isBarred(shape, scope))) return false;
    // A list replaces a list, so its items lie over nothing.
    if (path.some((key) => typeof key === 'number')) return true;
    if (!lower) {
      const layers = yield* below();
      const first = resolve(definition.shape, layers, definition);
      const { resolution } = mayHaveOldKeys(first)
        ? yield* adoptOldKeys(definition, layers, first)
        : { resolution: first };
      lower = { layers, root: resolution.root };
    }
    const setting = settingNear(lower.root, latest);
    const isSet = pathTo(setting).length === latest.length && setting.top?.layer.source === 'file';
    // A function may take the key on to where no path can follow it.
    const isSetAsTyped = (layer: Layer): boolean =>
      layer instanceof Document &&
      (getPath(layer.reading.data, path) ?? getPath(layer.data, latest) ?? null) !== null;
    return !isSet && !lower.layers.some(isSetAsTyped);
  };
}

/** Where no schema looks at the result, arithmetic on text such as `30s` would be written as NaN. */
function confirmNumbers({ edit, changes }: Progress, { locate }: Run): void {
  const last = changes.findLast(({ kind }) => kind === 'changed' || kind === 'added');
  const isDone = ({ intact, value }: EditNode): boolean => intact || Number.isNaN(value);
  const bad = last && findNodes(edit.root, isDone).find(({ node }) => !node.intact);
  if (!bad) return;
  const { step } = changes.findLast(({ path }) => path === formatPath(bad.path)) ?? last;
  throw new MigrationError(
    `migration ${step} failed: it computed NaN for "${formatPath(bad.path)}"`,
    {
      migration: step,
      ...locate(edit, bad.path),
    },
  );
}

/** How many keys the warning about references names. */
const MOST_NAMED = 20;

/** The one warning for the references and tags that some steps have read, to be told if their result is written. */
function noticesOf(document: Document, assumed: Progress['assumed']): Issue[] {
  const [first] = assumed;
  if (!first) return [];
  const steps = [...new Set(assumed.map(({ step }) => step))];
  const keys = [...new Set(assumed.map(({ path }) => `"${formatPath(path)}"`))];
  const more = keys.length > MOST_NAMED ? [`${keys.length - MOST_NAMED} more`] : [];
  const names = listOf([...keys.slice(0, MOST_NAMED), ...more], 'and');
  const [what, values] =
    keys.length > 1
      ? ['references or tags', 'their present values']
      : ['a reference or a tag', 'its present value'];
  const who = `${steps.length > 1 ? 'migrations' : 'migration'} ${listOf(steps, 'and')}`;
  const message = `${who} read ${names}, ${what}. The result holds for ${values}; check it for any other`;
  return [document.with(first.edit).issueAt('warning', first.path, message)];
}

/** Steps have not seen what was dropped from a file that is not trusted, so to write their result would delete that. */
function holdForDropped(document: Document, { path }: Indirect, step: string): MigrationError {
  return new MigrationError(
    `migration ${step} cannot carry "${formatPath(path)}" over, since ${NOT_TRUSTED}. So the file is left as it is. To migrate it, take that value out for a moment`,
    { ...document.locate(path), migration: step },
  );
}

/** One file migrated in memory. `below` reads the layers under it, should a step need to know them. */
export function* runStepsOn(
  definition: Definition,
  document: Document,
  to: number,
  below: () => Task<Layer[]>,
  isForced = false,
): Task<Document> {
  const { steps, options, shape, latest } = definition;
  const from = versionOf(definition, document);
  const names = stepsBetween(steps, from, to).map(({ name }) => name);
  if (names.length === 0) return document;
  const reader = new StepReader(definition, document, isForced);
  const original = editOf(document);
  const { edit: start, dropped } = reader.admitted(original);
  const warnings: Issue[] = [];
  const run: Run = {
    steps,
    from,
    to,
    // A text that is given to `editConfig` has no path.
    file: document.file || undefined,
    isMain: isMainFile(definition, document),
    isForWriting: document.isScopeFile,
    isUnversioned: statedVersion(definition, document) === undefined,
    shape: options.schema && shape,
    reader,
    commentAt: presentComments(definition),
    takesDefault: defaultsFor(definition, document, below),
    warn: (at, path, message) => {
      warnings.push(
        path.length > 0
          ? document.with(at).issueAt('warning', path, message)
          : document.issue('warning', path, message),
      );
    },
    locate: (at, path) => document.with(at).locate(path),
  };
  const progress = yield* runSteps(start, run);
  if (shape.kind === 'any' || to < latest) confirmNumbers(progress, run);
  const { edit, hold } = progress;
  const key = versionKeyIn(definition, edit.root.value) ?? definition.versionKey;
  const stampPath = key === undefined ? undefined : formatPath([key]);
  const changes = progress.changes.filter(({ path }) => path !== stampPath);
  // With no stamp every step runs on every file, and only one that changes something has been applied.
  if (key === undefined && changes.length === 0 && !hold)
    return warnings.length > 0 ? document.with(document.edit, warnings) : document;
  const active = new Set(changes.map(({ step }) => step));
  const applied = key === undefined ? names.filter((name) => active.has(name)) : names;
  const notices = noticesOf(
    document,
    progress.assumed.filter(({ step }) => applied.includes(step)),
  );
  const ignored = dropped.map(({ path }) =>
    document.issueAt('warning', path, `"${formatPath(path)}" is ignored here: ${NOT_TRUSTED}`),
  );
  const withheld = dropped[0] && holdForDropped(document, dropped[0], applied[0] ?? '');
  const hinted = to === latest ? withSchemaKey(definition, edit) : edit;
  return document.with(
    key === undefined ? hinted : stamp(hinted, original.root, key, to, document.text),
    [...ignored, ...warnings],
    { from, to, applied, changes, hold: hold ?? withheld, notices },
  );
}
