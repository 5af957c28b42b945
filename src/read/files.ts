// Opens a config's files for reading.

import type { Issue } from '../base/errors.js';
import type { Task } from '../base/task.js';
import { type ConfigFile, isPresent } from '../definition/config-file.js';
import type { Definition } from '../definition/definition.js';
import { inScope, layerFiles, readAs } from '../definition/scopes.js';
import { peek } from '../file/attempt.js';
import type { Document } from '../layers/document.js';
import type { Layer } from '../layers/setting.js';
import { openDocument, openMain, toDocument } from '../store/open.js';
import lazy from './lazy.cjs';
import { needsSteps } from './needs-steps.js';
import { faultAsIssues, isFileFault, type Opened } from './opened.js';

const SKIPPED = 'The file is skipped';

/** The file at hand, for a call that only reads. One that is skipped counts as empty, and has a warning. */
export function openOrSkip(definition: Definition, open = openMain): Document {
  const file = readAs(definition, definition.file);
  try {
    return open(definition);
  } catch (error) {
    const isMissing =
      isFileFault(error) && error.code === 'NOT_FOUND' && !isPresent(file, definition.disk);
    if (!isFileFault(error) || file.onError !== 'warn' || isMissing) throw error;
    return toDocument(definition, undefined).with(undefined, faultAsIssues(error, file, SKIPPED));
  }
}

/** Whether `openOrSkip` has skipped a file. */
export function isSkipped({ stored, stepWarnings }: Document): boolean {
  return !stored && stepWarnings.length > 0;
}

/** Opens files with their presets, and migrates them in memory. */
export class FileOpener {
  /** With `isLenient`, no fault of a file is thrown, whatever its `onError`. */
  constructor(
    readonly definition: Definition,
    private readonly isLenient = false,
  ) {}

  /** A file's fault as issues, if it is one that is not thrown. */
  recover(error: unknown, file: ConfigFile, outcome: string): Issue[] {
    if (!isFileFault(error) || !(this.isLenient || file.onError === 'warn')) throw error;
    return faultAsIssues(error, file, outcome);
  }

  /** One file without its presets. `confirm` may refuse a preset once it is parsed, or found missing. */
  *openOne(file: ConfigFile, confirm?: (stored: Document) => void): Task<Opened | undefined> {
    const { definition } = this;
    let stored: Document;
    try {
      stored = openDocument(definition, file);
      confirm?.(stored);
    } catch (error) {
      return {
        file,
        faults: this.recover(error, file, confirm ? 'The preset is skipped' : SKIPPED),
      };
    }
    if (!stored.stored) return undefined;
    try {
      return { file, stored, document: yield* this.migrated(file, stored), faults: [] };
    } catch (error) {
      // `onError` does not cover a file that is too new, or that a step fails on: its settings are meant to hold.
      return { file, stored, faults: this.recover(error, { ...file, onError: 'error' }, SKIPPED) };
    }
  }

  private *migrated(file: ConfigFile, stored: Document): Task<Document> {
    const { definition, isLenient } = this;
    if (!(yield* needsSteps(definition, stored))) return stored;
    function* below(): Task<Layer[]> {
      if (!file.isScopeFile) return [];
      return yield* layersBelow(inScope(definition, file.scope as string), stored, isLenient);
    }
    return yield* lazy.upgrading().runStepsOn(definition, stored, definition.latest, below);
  }

  /** Some files, each after its presets. */
  *open(files: readonly ConfigFile[]): Task<Opened[]> {
    const all: Opened[] = [];
    for (const file of files) {
      const opened = yield* this.openOne(file);
      if (opened) all.push(...(yield* this.presetsOf(opened)), opened);
    }
    return all;
  }

  /** The presets under a file, lowest first. */
  *presetsOf(top: Opened): Task<Opened[]> {
    if (this.definition.options.extendsKey === undefined) return [];
    return yield* lazy.presets().presetsOf(this, top);
  }
}

/** The documents among some files. */
export function documentsOf(files: readonly Opened[]): Document[] {
  return files.flatMap(({ document }) => document ?? []);
}

/** The files under the one at hand and over it, each lowest first. */
export function filesAround(definition: Definition): { below: ConfigFile[]; above: ConfigFile[] } {
  const files = layerFiles(definition);
  const { scope } = readAs(definition, definition.file);
  const place = files.findIndex((file) => file.scope === scope);
  return { below: files.slice(0, place), above: files.slice(place + 1) };
}

/** A layer that gives the latest version to a schema that declares the version key. */
export function versionLayers({ shape, versionKey, latest }: Definition): Layer[] {
  return latest > 0 && versionKey !== undefined && shape.fields.has(versionKey)
    ? [{ source: 'default', data: { [versionKey]: latest } }]
    : [];
}

/**
 * The layers under the file at hand, for its steps to ask about. `own` is that file before they run. Since a step may
 * be about to correct the name of one of its presets, those that cannot be opened are left out.
 */
export function* layersBelow(
  definition: Definition,
  own?: Document,
  isLenient = false,
): Task<Layer[]> {
  const { file, options } = definition;
  const others = yield* new FileOpener(definition, isLenient).open(filesAround(definition).below);
  const document =
    options.extendsKey === undefined ? undefined : (own ?? peek(() => openDocument(definition)));
  const presets = yield* new FileOpener(definition, true).presetsOf({
    file: readAs(definition, file),
    document,
    faults: [],
  });
  return [...versionLayers(definition), ...documentsOf([...others, ...presets])];
}
