import { getPath } from '../../base/data.js';
import { type Issue, MigrationError } from '../../base/errors.js';
import { formatPath, type Path, pathTo } from '../../base/key-path.js';
import type { Task } from '../../base/task.js';
import type { Position } from '../../base/text.js';
import type { Definition } from '../../definition/definition.js';
import { isBarred, MAIN, mainFile } from '../../definition/scopes.js';
import { type Edit, type EditNode, startEdit } from '../../edit/edit-node.js';
import type { Site } from '../../formats/format.js';
import { Document } from '../../layers/document.js';
import { mayHaveOldKeys, resolve } from '../../layers/resolve.js';
import { type Layer, type Setting, settingNear } from '../../layers/setting.js';
import { shapesAt } from '../../migrate/history/name-changes.js';
import { findNodes } from '../../migrate/rebuild.js';
import { type Progress, type Run, runSteps, stepsBetween } from '../../migrate/run.js';
import { stamp } from '../../migrate/stamp.js';
import { withSchemaKey } from '../../store/schema-hint.js';
import { statedVersion, versionKeyIn, versionOf } from '../../store/version.js';
import { adoptOldKeys } from '../old-names/old-keys.js';
import { StepReader } from './step-reader.js';

/** Decides for `setDefault`, whose value must not hide one from a lower layer. */
function defaultsFor(
  definition: Definition,
  { scope }: Document,
  below: () => Task<Layer[]>,
): Run['takesDefault'] {
  let lower: { layers: Layer[]; root: Setting } | undefined;
  return function* (path, latest): Task<boolean> {
    if (
      scope === undefined ||
      shapesAt(definition.shape, latest).some((shape) => isBarred(shape, scope))
    )
      return false;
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
function confirmNumbers({ edit, changes }: Progress, { file, locate }: Run): void {
  const last = changes.findLast(({ kind }) => kind === 'changed' || kind === 'added');
  const isDone = ({ intact, value }: EditNode): boolean => intact || Number.isNaN(value);
  const bad = last && findNodes(edit.root, isDone).find(({ node }) => !node.intact);
  if (!bad) return;
  const { step } = changes.findLast(({ path }) => path === formatPath(bad.path)) ?? last;
  throw new MigrationError(
    `migration ${step} failed: it computed NaN for "${formatPath(bad.path)}"`,
    {
      file,
      migration: step,
      ...locate(edit, bad.path),
    },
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
  const warnings: Issue[] = [];
  const siteOf = (edit: Edit, path: Path): Site | undefined =>
    path.length > 0 ? document.with(edit).siteNear(path) : undefined;
  const start = startEdit(document.data);
  const run: Run = {
    steps,
    from,
    to,
    file: document.file,
    isMain: document.file === mainFile(definition).path || document.scope === MAIN,
    isForWriting: document.scope !== undefined,
    isUnversioned: statedVersion(definition, document) === undefined,
    shape: options.schema && shape,
    reader: new StepReader(definition, document, isForced),
    takesDefault: defaultsFor(definition, document, below),
    warn: (at, path, message) => {
      warnings.push(document.issue('warning', path, message, siteOf(at, path)));
    },
    locate: (at, path): Position | undefined => {
      const site = siteOf(at, path);
      return site && document.lines.position(site.value.start);
    },
  };
  const progress = yield* runSteps(start, run);
  if (shape.kind === 'any' || to < latest) confirmNumbers(progress, run);
  const { edit, hold } = progress;
  const key = versionKeyIn(definition, edit.root.value) ?? definition.versionKey;
  const stampPath = key === undefined ? undefined : formatPath([key]);
  const changes = progress.changes.filter(({ path }) => path !== stampPath);
  // With no stamp every step runs on every file, and only one that changes something has been applied.
  if (key === undefined && changes.length === 0 && !hold)
    return warnings.length > 0 ? document.with(undefined, warnings) : document;
  const active = new Set(changes.map(({ step }) => step));
  const applied = key === undefined ? names.filter((name) => active.has(name)) : names;
  const hinted = to === latest ? withSchemaKey(definition, edit) : edit;
  return document.with(
    key === undefined ? hinted : stamp(hinted, start.root, key, to, document.text),
    warnings,
    { from, to, applied, changes, hold },
  );
}
