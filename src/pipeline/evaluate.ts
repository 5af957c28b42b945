import { paths } from '../builtins.js';
import { getOwn, isContainer } from '../data.js';
import { ConfigError, type Issue, ValidationError } from '../errors.js';
import { resolvePath } from '../file/places.js';
import { formatOfFile } from '../formats/built-in.js';
import { pathTo } from '../key-path.js';
import { resolve } from '../schema/resolve.js';
import type { Finding, Layer, Setting } from '../schema/setting.js';
import { type Shape, someShape } from '../schema/shape.js';
import { validate } from '../schema/validate.js';
import { Document } from '../sources/document.js';
import { settle, type Task } from '../task.js';
import type { Definition } from './definition.js';
import lazy from './lazy-stages.cjs';
import { openDocument, versionOf } from './open.js';

/** The layers under the file and over it, each lowest first. */
export interface Surroundings {
  below: Layer[];
  above: Layer[];
  issues: Issue[];
}

/** What some layers come to. */
export interface Evaluation {
  /** The schema's output, if there is no error. */
  value: unknown;
  root: Setting;
  findings: Finding[];
  /** Issues that have their place already. */
  issues: Issue[];
  main: Document | undefined;
}

/** The absolute paths of a definition's base or override files. */
export function extraFiles(
  { options, path }: Definition,
  option: 'baseFiles' | 'overrideFiles',
): string[] {
  return options[option]?.map((file) => resolvePath(file, paths.dirname(path))) ?? [];
}

function* openExtras(
  definition: Definition,
  option: 'baseFiles' | 'overrideFiles',
): Task<Document[]> {
  const documents: Document[] = [];
  for (const file of extraFiles(definition, option)) {
    const document = openDocument(definition, file, formatOfFile(file, definition.format));
    const isBehind =
      getOwn(document.data, definition.versionKey) !== undefined &&
      versionOf(definition, document) < definition.latest;
    if (document.stored)
      documents.push(isBehind ? yield* lazy.migrating().advance(definition, document) : document);
  }
  return documents;
}

/** A layer that gives the latest version to a schema that declares the version key. */
export function versionLayers({ shape, versionKey, latest }: Definition): Layer[] {
  return latest > 0 && shape.fields.has(versionKey)
    ? [{ source: 'default', data: { [versionKey]: latest } }]
    : [];
}

/** Reads the other files and the environment. */
export function* surroundingsOf(definition: Definition): Task<Surroundings> {
  const { shape, env, options, limits } = definition;
  const below = [...versionLayers(definition), ...(yield* openExtras(definition, 'baseFiles'))];
  const lead = options.envPrefix?.replace(/_+$/, '');
  const isSet = ({ meta }: Shape): boolean =>
    meta.env !== undefined && (env[meta.env] ?? env[`${meta.env}_FILE`]) !== undefined;
  const hasVariables =
    (lead && Object.keys(env).some((name) => name.startsWith(`${lead}_`))) ||
    someShape(shape, isSet);
  const { layers, issues } = hasVariables
    ? lazy.variables().readEnv(shape, env, lead, limits.size)
    : { layers: [], issues: [] };
  const above: Layer[] = [...(yield* openExtras(definition, 'overrideFiles')), ...layers];
  if (options.overrides) above.push({ source: 'override', data: options.overrides });
  return { below, above, issues };
}

function remarksOn(layer: Document): Finding[] {
  const isBlank = layer.stored && layer.reading.empty && !layer.edit && layer.text.trim() === '';
  const message = 'the file is empty, so the defaults apply';
  return isBlank
    ? [
        {
          severity: 'warning',
          path: [],
          message,
          cell: { layer, parent: undefined, key: '', value: {} },
          points: 'key',
        },
      ]
    : [];
}

/** Merges layers and validates the result. */
export function* evaluateLayers(
  definition: Definition,
  layers: readonly Layer[],
  main?: Document,
  issues: Issue[] = [],
): Task<Evaluation> {
  const { root, findings } = resolve(definition.shape, layers, definition);
  const parsed = yield* validate(definition.shape, root.input, main?.text.length ?? 0);
  const faults = parsed.success ? [] : lazy.wording().toFindings(parsed.error.issues, root);
  const matters = ({ unknown, severity, cell }: Finding): boolean =>
    !unknown ||
    !(
      (severity === 'warning' && definition.unknownKeys === 'ignore') ||
      cell?.layer.isAnchored?.(pathTo(cell))
    );
  const documents = layers.filter((layer) => layer instanceof Document);
  return {
    value: parsed.success ? parsed.data : undefined,
    root,
    findings: [...(main ? remarksOn(main) : []), ...findings.filter(matters), ...faults],
    issues: [...documents.flatMap((document) => document.warnings), ...issues],
    main,
  };
}

/** Evaluates a file among its surroundings. */
export function* evaluate(
  definition: Definition,
  main: Document,
  given?: Surroundings,
): Task<Evaluation> {
  const { below, above, issues } = given ?? (yield* surroundingsOf(definition));
  return yield* evaluateLayers(definition, [...below, main, ...above], main, issues);
}

/** Whether an evaluation has no error. */
export function isValid({ findings, issues }: Evaluation): boolean {
  return [...findings, ...issues].every(({ severity }) => severity !== 'error');
}

/** Every issue of an evaluation, with its line and frame. */
export function issuesOf(evaluation: Evaluation): Issue[] {
  const { findings, issues, root, main } = evaluation;
  return findings.length === 0
    ? issues
    : [...lazy.locating().locateFindings(findings, root, main), ...issues];
}

/** Throws a `ValidationError` with all the errors, if there is one. Its warnings may explain them, so they are told. */
export function confirmValid(definition: Definition, evaluation: Evaluation): void {
  if (isValid(evaluation)) return;
  const issues = issuesOf(evaluation);
  for (const issue of issues) if (issue.severity === 'warning') definition.warn(issue);
  throw new ValidationError(
    issues.filter(({ severity }) => severity === 'error'),
    { file: evaluation.main?.file },
  );
}

/** Runs a hook, or the function of an `update`, which mutates a value or returns another. */
export function* applyHook(
  hook: ((value: unknown) => unknown) | undefined,
  value: unknown,
): Task<unknown> {
  if (!hook) return value;
  const refusal = (): Error =>
    new ConfigError(
      'DEFINITION',
      'a hook or change is async, so it needs the async calls, such as readAsync()',
    );
  const result = yield* settle(hook(value), refusal);
  // An arrow function of one statement returns that statement's value.
  const holds = (holder: unknown): boolean =>
    isContainer(holder) && Object.values(holder).some((each) => each === result || holds(each));
  return typeof result === typeof value && result !== null && !holds(value) ? result : value;
}

/** The value of a valid evaluation, after its warnings have been told. */
export function* conclude(definition: Definition, evaluation: Evaluation): Task<unknown> {
  confirmValid(definition, evaluation);
  for (const issue of issuesOf(evaluation)) definition.warn(issue);
  return yield* applyHook(definition.options.afterRead, evaluation.value);
}
