// Opens a config's files for reading. A preset is a base file that another file names with `extendsKey`.

import { getOwn, type Mapping } from '../base/data.js';
import { ConfigError, type Issue, ValidationError } from '../base/errors.js';
import { isSameName } from '../base/key-names.js';
import { formatPath, type Path } from '../base/key-path.js';
import type { Task } from '../base/task.js';
import { withSentence } from '../base/text.js';
import { type ConfigFile, identify, isPresent } from '../definition/config-file.js';
import type { Definition } from '../definition/definition.js';
import { Budget, type Directive, filesNamed, missingFile } from '../definition/named-files.js';
import { inScope, layerFiles, readAs } from '../definition/scopes.js';
import { peek } from '../file/attempt.js';
import { NOT_TRUSTED } from '../layers/admission.js';
import type { Document } from '../layers/document.js';
import type { Layer } from '../layers/setting.js';
import { hasReference } from '../layers/sources/references.js';
import { openDocument, openMain, toDocument } from '../store/open.js';
import lazy from './lazy.cjs';
import { needsSteps } from './needs-steps.js';

/** A file that is there, and what has come of opening it. */
export interface Opened {
  file: ConfigFile;
  /** As it is on disk, if it could be parsed. */
  stored?: Document | undefined;
  /** At the latest version. A file that is skipped has none. */
  document?: Document | undefined;
  /** Why it is skipped, or why the presets that it names are. */
  faults: Issue[];
}

const SKIPPED = 'The file is skipped';

/** An error about a whole file as an issue. */
export function issueOf({ reason, file, line, column, frame }: ConfigError): Issue {
  const place = Object.entries({ file, line, column, frame }).filter(
    ([, value]) => value !== undefined,
  );
  return {
    severity: 'error',
    path: '',
    message: reason,
    source: 'file',
    ...Object.fromEntries(place),
  };
}

/** An error as issues, of which a `ValidationError` has its own. */
export function issuesIn(error: ConfigError): Issue[] {
  return error instanceof ValidationError ? error.issues : [issueOf(error)];
}

/** Whether an error is the fault of a file, and not of the app. */
export function isFileFault(error: unknown): error is ConfigError {
  return error instanceof ConfigError && error.code !== 'DEFINITION';
}

/** A file's fault as issues. With `onError: 'warn'` they are warnings, and `outcome` says what is done about it. */
function faultsOf(error: ConfigError, { onError }: ConfigFile, outcome: string): Issue[] {
  const issues = issuesIn(error);
  if (onError !== 'warn') return issues;
  return issues.map((issue) => ({
    ...issue,
    severity: 'warning',
    message: withSentence(issue.message, outcome),
  }));
}

/** The file at hand, for a call that only reads. One that is skipped counts as empty, and has a warning. */
export function openOrSkip(definition: Definition, open = openMain): Document {
  const file = readAs(definition, definition.file);
  try {
    return open(definition);
  } catch (error) {
    const isMissing =
      isFileFault(error) && error.code === 'NOT_FOUND' && !isPresent(file, definition.disk);
    if (!isFileFault(error) || file.onError !== 'warn' || isMissing) throw error;
    return toDocument(definition, undefined).with(undefined, faultsOf(error, file, SKIPPED));
  }
}

/** Whether `openOrSkip` has skipped a file. */
export function isSkipped({ stored, stepWarnings }: Document): boolean {
  return !stored && stepWarnings.length > 0;
}

/** The warning for a reference or a tag that is dropped. */
export function notTrusted(document: Document, path: Path): Issue {
  return document.issueAt('warning', path, `"${formatPath(path)}" is ignored here: ${NOT_TRUSTED}`);
}

/** The place where a file names its presets, if it names any. `above` are the files that have led to it. */
function extendsIn(
  { options, shape }: Definition,
  { file, document }: Opened,
  above: readonly ConfigFile[],
): Directive | undefined {
  const { extendsKey } = options;
  if (extendsKey === undefined || !document) return undefined;
  const key =
    getOwn(document.data, extendsKey) === undefined
      ? Object.keys(document.data as Mapping).find(
          (each) => isSameName(each, extendsKey) && !shape.fields.has(each),
        )
      : extendsKey;
  const value = key === undefined ? undefined : getOwn(document.data, key);
  if (key === undefined || value === undefined || value === null) return undefined;
  const path = [key];
  // An included file may have the key, and then the names start from there.
  const holder = document.holderOf(path).file;
  const included = holder === file.path ? [] : [{ ...file, path: holder, section: undefined }];
  const chain = [...above, file, ...included];
  return { chain, path, value, position: () => document.locate(path), takesPackages: true };
}

/** Opens files with their presets, and migrates them in memory. */
export class FileOpener {
  /** With `isLenient`, no fault of a file is thrown, whatever its `onError`. */
  constructor(
    private readonly definition: Definition,
    private readonly isLenient = false,
  ) {}

  private recover(error: unknown, file: ConfigFile, outcome: string): Issue[] {
    if (!isFileFault(error) || !(this.isLenient || file.onError === 'warn')) throw error;
    return faultsOf(error, file, outcome);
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

  /**
   * The presets under a file, lowest first. One that is named twice lies at its higher place, where it hides all that
   * it would set at the lower. So the walk goes from the highest down, and opens each once.
   */
  *presetsOf(top: Opened): Task<Opened[]> {
    const walk = { found: new Map<string, Opened>(), budget: new Budget(this.definition.limits) };
    yield* this.openPresets(top, [], walk);
    return [...walk.found.values()].reverse();
  }

  private *openPresets(
    holder: Opened,
    above: readonly ConfigFile[],
    walk: { found: Map<string, Opened>; budget: Budget },
  ): Task<void> {
    const directive = extendsIn(this.definition, holder, above);
    if (!directive) return;
    const document = holder.document as Document;
    if (!holder.file.trusted && hasReference(directive.value, this.definition, document)) {
      holder.faults.push(notTrusted(document, directive.path));
      return;
    }
    const spend = ({ file, texts, data }: Document): void =>
      walk.budget.spend(file, Buffer.byteLength(texts.join('')), data, directive);
    let presets: ConfigFile[] = [];
    try {
      if (above.length === 0) spend(document);
      presets = filesNamed(this.definition, directive);
    } catch (error) {
      holder.faults.push(...this.recover(error, holder.file, 'Its presets are skipped'));
    }
    for (const preset of presets.reverse()) {
      const identity = identify(preset);
      if (walk.found.has(identity) || walk.budget.isSpent) continue;
      const opened = (yield* this.openOne(preset, (stored) => {
        if (!stored.stored) throw missingFile(directive, preset);
        spend(stored);
      })) as Opened;
      walk.found.set(identity, opened);
      yield* this.openPresets(opened, directive.chain, walk);
    }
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
