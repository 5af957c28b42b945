import { type Mapping, withPath } from '../../base/data.js';
import { ConfigError } from '../../base/errors.js';
import { formatPath, type Path, pathTo, startsWith, WILDCARD } from '../../base/key-path.js';
import type { Task } from '../../base/task.js';
import { type Definition, redefine } from '../../definition/definition.js';
import type { GivenOptions } from '../../definition/options.js';
import { editTo, freshNode } from '../../edit/edit-node.js';
import type { Stored } from '../../file/load.js';
import type { Reading } from '../../formats/format.js';
import { Document } from '../../layers/document.js';
import { type Finding, type Layer, type Setting, settingNear } from '../../layers/setting.js';
import { loadHistory } from '../../migrate/history/name-changes.js';
import { needAt, neededKeysOf } from '../../migrate/history/needed-keys.js';
import { stepsBetween } from '../../migrate/run.js';
import type { Step } from '../../migrate/steps.js';
import { evaluateLayers } from '../../read/evaluate.js';
import type { Evaluation } from '../../read/evaluation.js';
import { layersBelow, versionLayers } from '../../read/files.js';
import { runStepsOn } from '../../read/upgrade/migrate-document.js';
import { generatorOf } from '../../schema/notes.js';
import { placeholder } from '../../schema/samples.js';
import type { Shape } from '../../schema/shape.js';
import { render } from '../../store/render.js';
import { type Samples, samplesOf } from './samples.js';

/** Receives what a check finds. */
export type Report = (severity: 'error' | 'warning' | 'note', path: Path, message: string) => void;

/** Steps are run one by one through a stamp, which goes under this key if the definition has none. */
const SPARE_KEY = 'x-dcfg-version';

/** A path as text that holds for every item of its lists. */
export function patternText(path: Path): string {
  return formatPath(path.map((key) => (typeof key === 'number' ? WILDCARD : key)));
}

/** What a task gives, or the error with which it refuses a file. A broken definition is still thrown. */
export function* orRefusal<T>(task: Task<T>): Task<T | ConfigError> {
  try {
    return yield* task;
  } catch (error) {
    if (error instanceof ConfigError && error.code !== 'DEFINITION') return error;
    throw error;
  }
}

/** The same config in one file at a path, with other options. Its other files differ between machines. */
export function aloneAt(given: Definition, path: string, changes: GivenOptions): Definition {
  const alone = {
    scopes: undefined,
    baseFiles: undefined,
    overrideFiles: undefined,
    extendsKey: undefined,
    otherNames: undefined,
  };
  return redefine(given, { ...alone, ...changes }, { path });
}

/** A sample's data as a layer. As an override, and no scope's file, it may set the keys of every scope. */
export function layerOf(data: unknown): Layer {
  return { source: 'override', data };
}

/** Whether a finding is that a key is required and has no value. */
export function isMissing({ severity, path }: Finding, { root }: Evaluation): boolean {
  const setting = settingNear(root, path);
  const isOwn = pathTo(setting).length === path.length;
  return severity === 'error' && isOwn && setting.top === undefined && !setting.children?.length;
}

function isGenerated(setting: Setting | undefined): boolean {
  return (
    setting !== undefined &&
    (generatorOf(setting.declared) !== undefined || isGenerated(setting.parent))
  );
}

/** A setting's path as a sample spells it, as far as the sample has it. */
function pathInData({ top, parent, key }: Setting): Path {
  if (top?.layer.source === 'override') return pathTo(top);
  return parent ? [...pathInData(parent), key] : [];
}

/** Treats samples as the app would treat files, apart from all that differs between machines. */
export class Stage {
  readonly definition: Definition;
  private readonly samples = new WeakMap<Shape, Samples>();
  /** The same with a version key in any case. */
  private readonly stamped: Definition;

  constructor(readonly given: Definition) {
    this.definition = this.variant({});
    this.stamped = this.variant({ versionKey: given.versionKey ?? SPARE_KEY });
  }

  private variant(changes: GivenOptions): Definition {
    const { path, format } = this.given.file;
    return aloneAt(this.given, path, {
      format: format.edit ? format : 'json',
      expandEnv: false,
      includeKey: undefined,
      // A key that a step leaves behind is lost to the app, whatever users are told of it.
      unknownKeys: 'warn',
      invalidValues: 'error',
      schemaUrl: undefined,
      detectVersion: undefined,
      ...changes,
    });
  }

  /** The samples of a snapshot's shape that the app's format can hold. */
  samplesOf(shape: Shape): Samples {
    const samples =
      this.samples.get(shape) ?? samplesOf(shape, this.definition.file.format.name !== 'toml');
    this.samples.set(shape, samples);
    return samples;
  }

  private documentOf(stored: Stored | undefined, reading: Reading): Document {
    const { path, format, scope } = this.definition.file;
    return Object.assign(new Document(path, format, stored, reading), { scope, isScopeFile: true });
  }

  /** Some data as a file of a version, with no text. At version 0 it has no version key. */
  fileOf(
    data: Mapping,
    version: number,
    key: string | undefined = this.definition.versionKey,
  ): Document {
    if (key === undefined || this.definition.latest === 0)
      return this.documentOf(undefined, { data });
    const { [key]: _, ...rest } = data;
    return this.documentOf(undefined, { data: version > 0 ? { ...rest, [key]: version } : rest });
  }

  /** The same file with a text in the app's own format, so that its edit can be tried. */
  withText({ data }: Document): Document {
    const blank = this.documentOf(undefined, { data: {} });
    const { stored, reading } = render(this.definition, blank.with(editTo(freshNode('', data))));
    return this.documentOf(stored, { ...reading, empty: false });
  }

  /** Migrates a file of a version to the latest, as a read would. */
  *migrate(file: Document, version: number): Task<Document> {
    // A sample lacks what `detectVersion` may look for, and its version is known.
    const definition = this.given.options.detectVersion
      ? this.variant({ detectVersion: () => version })
      : this.definition;
    return yield* runStepsOn(definition, file, definition.latest, () => layersBelow(definition));
  }

  /** Migrates some data from one version to another. */
  *run(data: Mapping, from: number, to: number): Task<Document> {
    const { stamped } = this;
    const file = this.fileOf(data, from, stamped.versionKey);
    return yield* runStepsOn(stamped, file, to, () => layersBelow(stamped));
  }

  /** A stage on which `step` takes the place of the step of that name. */
  *withStep(name: string, step: Step): Task<Stage> {
    const history = yield* loadHistory(this.given.steps);
    const migrations = Object.fromEntries(history.map(({ name, ...loaded }) => [name, loaded]));
    return new Stage(
      this.variant({ migrations: { ...migrations, [name]: step }, migrationsDir: undefined }),
    );
  }

  /** What `run` has made, without its stamp. */
  dataOf({ data }: Document): Mapping {
    const { [this.definition.versionKey ?? SPARE_KEY]: _, ...rest } = data as Mapping;
    return rest;
  }

  /**
   * Reads a file by the latest schema alone. An old name does not reach its new key, and so shows as unknown.
   * A missing key is supplied if the app generates it, or if a step after the version `since` needs it.
   */
  *evaluate(file: Document, since = this.definition.latest): Task<Evaluation> {
    const { definition } = this;
    const needed = yield* neededKeysOf(stepsBetween(definition.steps, since, Infinity));
    const supplied: Path[] = [];
    const isSupplied = ({ path }: Finding): boolean =>
      supplied.some((each) => startsWith(path, each));
    // A validator may stop at the first missing key.
    for (let { data } = file; ; ) {
      const layers = [...versionLayers(definition), layerOf(data)];
      const evaluation = yield* evaluateLayers(definition, layers, file, { asTyped: true });
      const findings = evaluation.findings.filter((each) => !isSupplied(each));
      const count = supplied.length;
      for (const finding of findings) {
        const setting = settingNear(evaluation.root, finding.path);
        const isGiven = needAt(needed, finding.path) !== undefined || isGenerated(setting);
        if (!isGiven || !isMissing(finding, evaluation) || isSupplied(finding)) continue;
        supplied.push(finding.path);
        data = withPath(data, pathInData(setting), placeholder(setting.declared));
      }
      if (supplied.length === count) return { ...evaluation, findings };
    }
  }
}

/** The findings that make a file invalid or lose it a setting. */
export function seriousFindings({ findings }: Evaluation): Finding[] {
  return findings.filter(({ severity, unknown }) => severity === 'error' || unknown);
}
