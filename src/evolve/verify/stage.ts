import type { Mapping } from '../../base/data.js';
import { ConfigError } from '../../base/errors.js';
import { formatPath, type Path, WILDCARD } from '../../base/key-path.js';
import type { Task } from '../../base/task.js';
import type { Definition } from '../../definition/definition.js';
import { MAIN } from '../../definition/scopes.js';
import { editTo, freshNode } from '../../edit/edit-node.js';
import type { Stored } from '../../file/load.js';
import { resolveFormat } from '../../formats/built-in.js';
import type { Reading } from '../../formats/format.js';
import { Document } from '../../layers/document.js';
import type { Finding, Layer } from '../../layers/setting.js';
import type { Listed } from '../../migrate/catalog.js';
import { type Evaluation, evaluateLayers } from '../../read/evaluate.js';
import { versionLayers } from '../../read/surroundings.js';
import { advance } from '../../read/upgrade/advance.js';
import type { Shape } from '../../schema/shape.js';
import { render } from '../../store/commit.js';
import { type Samples, samplesOf } from '../snapshots/samples.js';

/** Receives what a check finds. */
export type Report = (severity: 'error' | 'warning' | 'note', path: Path, message: string) => void;

/** Steps are run one by one through a stamp, so a definition that has none is lent one. */
const LENT_KEY = 'x-dcfg-version';

/** A path as text that holds for every item of its lists. */
export function patternOf(path: Path): string {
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

/** Why a sample was refused, without the advice that is meant for the owner of a file. */
export function reasonOf({ reason }: ConfigError): string {
  return reason.replace(/\. The file has no version, .*/, '');
}

/** A sample's data as a layer. As an override, and no scope's file, it may set the keys of every scope. */
export function layerOf(data: unknown): Layer {
  return { source: 'override', data };
}

/** Treats samples as the app would treat files, apart from all that differs between machines. */
export class Stage {
  readonly definition: Definition;
  private readonly samples = new WeakMap<Shape, Samples>();

  constructor(readonly given: Definition) {
    this.definition = {
      ...given,
      file: given.file.format.edit ? given.file : { ...given.file, format: resolveFormat('json') },
      expandEnv: false,
      unknownKeys: 'warn',
      invalidValues: 'error',
      files: given.files.slice(-1),
      options: {
        ...given.options,
        schemaUrl: undefined,
        baseFiles: undefined,
        detectVersion: undefined,
      },
    };
  }

  /** The samples of a snapshot's shape that the app's format can hold. */
  samplesOf(shape: Shape): Samples {
    const samples =
      this.samples.get(shape) ?? samplesOf(shape, this.definition.file.format.name !== 'toml');
    this.samples.set(shape, samples);
    return samples;
  }

  private documentOf(stored: Stored | undefined, reading: Reading): Document {
    const {
      file: { path, format },
    } = this.definition;
    return Object.assign(new Document(path, format, stored, reading), { scope: MAIN });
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
    const { definition, given } = this;
    // A sample lacks what `detectVersion` may look for, and its version is known.
    const detectVersion = given.options.detectVersion && (() => version);
    return yield* advance(
      { ...definition, options: { ...definition.options, detectVersion } },
      file,
    );
  }

  /** Migrates some data from one version to another. `instead` takes the place of the step of its number. */
  *run(data: Mapping, from: number, to: number, instead?: Listed): Task<Document> {
    const { steps, versionKey = LENT_KEY } = this.definition;
    const definition = {
      ...this.definition,
      versionKey,
      steps: instead
        ? steps.map((step) => (step.number === instead.number ? instead : step))
        : steps,
    };
    return yield* advance(definition, this.fileOf(data, from, versionKey), to);
  }

  /** What `run` has made, without its stamp. */
  dataOf({ data }: Document): Mapping {
    const { [this.definition.versionKey ?? LENT_KEY]: _, ...rest } = data as Mapping;
    return rest;
  }

  /** Reads a file by the latest schema alone. An old name does not reach its new key, and so shows as unknown. */
  *evaluate(file: Document): Task<Evaluation> {
    const layers = [...versionLayers(this.definition), layerOf(file.data)];
    return yield* evaluateLayers({ ...this.definition, steps: [] }, layers, file);
  }
}

/** The findings that make a file invalid or lose it a setting. */
export function faultsOf({ findings }: Evaluation): Finding[] {
  return findings.filter(({ severity, unknown }) => severity === 'error' || unknown);
}
