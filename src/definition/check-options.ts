import { describeValue, isMapping } from '../base/data.js';
import { ConfigError, type Issue } from '../base/errors.js';
import { formatPath } from '../base/key-path.js';
import { listOf } from '../base/text.js';
import { declaredKeys } from '../schema/declared-keys.js';
import { withBranches } from '../schema/navigate.js';
import { wrongMarks } from '../schema/notes.js';
import { isSchema } from '../schema/schema.js';
import { hasNote, type Shape } from '../schema/shape.js';
import { isZodSchema } from '../schema/zod/zod.js';
import { type GivenOptions, MAIN, type OptionName, type ScopeOptions } from './options.js';

/** Says what is wrong with the value of the option of some name, if anything is. */
type Check = (value: unknown, name: string) => string | undefined;

function must(wanted: string, fits: (value: unknown) => boolean): Check {
  return (value, name) =>
    fits(value)
      ? undefined
      : `the option ${name} must be ${wanted}, and is ${describeValue(value)}`;
}

function oneOf(...choices: string[]): Check {
  return must(listOf(choices, 'or'), (value) => choices.includes(value as string));
}

function firstFault(checks: [name: string, value: unknown, check: Check][]): string | undefined {
  return checks.map(([name, value, check]) => check(value, name)).find(Boolean);
}

const isPath = (value: unknown): boolean => typeof value === 'string' || value instanceof URL;
const isObject = (value: unknown): boolean => typeof value === 'object' && !Array.isArray(value);

const path = must('a path', isPath);
const filePath = must('a path', (value) => isPath(value) && value !== '');
const text = must('a text', (value) => typeof value === 'string');
const flag = must('true or false', (value) => typeof value === 'boolean');
const hook = must('a function', (value) => typeof value === 'function');
const mapping = must('a mapping', isObject);
const key = must('the name of a key', (value) => typeof value === 'string' && value !== '');
const amount = must('a number from 0 up', (value) => typeof value === 'number' && value >= 0);

const pathList: Check = (value, name) =>
  Array.isArray(value)
    ? firstFault(value.map((item, index) => [`${name}.${index}`, item, path]))
    : must('a list of paths', Array.isArray)(value, name);

const SCOPE_CHECKS: Record<keyof ScopeOptions, Check> = {
  path: (value, name) =>
    Array.isArray(value) && value.length > 0 ? pathList(value, name) : filePath(value, name),
  root: path,
  trusted: flag,
  writeBack: flag,
  onError: oneOf('error', 'warn'),
};

/** A mistyped `trusted` must not pass for an absent one, so a scope takes no other keys. */
function scopeFault(scope: unknown, name: string, isMain: boolean): string | undefined {
  if (isMain && (!isMapping(scope) || scope.path !== undefined))
    return `the option ${name} stands for the file that fileName names, so it must be an object with no path`;
  if (!isMapping(scope)) return filePath(scope, name);
  const other = Object.keys(scope).find((each) => !Object.hasOwn(SCOPE_CHECKS, each));
  if (other !== undefined)
    return `there is no option "${name}.${other}". A scope has ${listOf(Object.keys(SCOPE_CHECKS), 'and')}`;
  return firstFault(
    Object.entries(SCOPE_CHECKS)
      .filter(([each]) => scope[each] !== undefined || (each === 'path' && !isMain))
      .map(([each, check]) => [`${name}.${each}`, scope[each], check]),
  );
}

/** The options that a config cannot work with in another form. */
const STRICT: Partial<Record<OptionName, Check>> = {
  // zod builds its Standard Schema when that is first asked for, which a start can do without.
  schema: must('a zod schema or a Standard Schema', (each) => isZodSchema(each) || isSchema(each)),
  inputSchema: must('a JSON Schema', isMapping),
  secrets: must(
    'a list of key paths',
    (value) =>
      Array.isArray(value) &&
      value.every((each) => typeof each === 'string' || Array.isArray(each)),
  ),
  onMissing: oneOf('defaults', 'create', 'error'),
  unknownKeys: oneOf('warn', 'error', 'ignore', 'keep'),
  invalidValues: oneOf('error', 'warn'),
  keyCase: oneOf('snake', 'kebab', 'camel'),
  baseFiles: pathList,
  overrideFiles: pathList,
  otherNames: pathList,
  root: path,
  migrationsDir: path,
  templateFile: filePath,
  extendsKey: key,
  includeKey: key,
  versionKey: must(
    'the name of a key, or false',
    (value) => value === false || (typeof value === 'string' && value !== ''),
  ),
  scopes: (value, name) =>
    isMapping(value)
      ? Object.entries(value)
          .map(([scope, each]) => scopeFault(each, `${name}.${scope}`, scope === MAIN))
          .find(Boolean)
      : must('a mapping of names to paths', isMapping)(value, name),
  afterRead: hook,
  beforeWrite: hook,
  onWarning: hook,
  onMigrate: hook,
  detectVersion: hook,
  lockTimeout: amount,
  limits: (value, name) =>
    firstFault(
      Object.entries(isObject(value) ? (value as object) : {})
        .filter(([, limit]) => limit !== undefined)
        .map(([each, limit]) => [`${name}.${each}`, limit, amount]),
    ),
};

/** A `1` or a `'true'`, as from a variable, can mean only one thing. */
const isOn = (value: unknown): boolean => [true, 1, '1', 'true'].includes(value as string);
const toggle = must('true or false', isOn);

/** The options that released programs may give in any form. A wrong one is ignored, with a warning. */
const LENIENT: Partial<Record<OptionName, Check>> = {
  expandEnv: must('true, false or a function', (each) => isOn(each) || typeof each === 'function'),
  searchUp: toggle,
  writeBack: toggle,
  backup: toggle,
  coerce: toggle,
  envPrefix: text,
  schemaUrl: path,
  env: mapping,
  overrides: mapping,
  tags: mapping,
  limits: mapping,
};

/** What is wrong with the form of one option, if anything is. */
export function faultIn(name: OptionName, value: unknown): string | undefined {
  if (value === undefined || value === null) return undefined;
  return STRICT[name]?.(value, name) ?? (value ? LENIENT[name]?.(value, name) : undefined);
}

/** A warning about the definition itself. */
export function optionWarning(message: string): Issue {
  return { severity: 'warning', path: '', message, source: 'default' };
}

/** The options without those that are ignored for their form. It throws for one that cannot be. */
export function checkOptions(given: GivenOptions): { options: GivenOptions; warnings: Issue[] } {
  const options = { ...given };
  for (const [name, check] of Object.entries(STRICT) as [OptionName, Check][]) {
    const isGiven = name === 'schema' ? name in given : (given[name] ?? null) !== null;
    const fault = isGiven && check(given[name], name);
    if (fault) throw new ConfigError('DEFINITION', fault);
    if (given[name] === null) delete options[name];
  }
  const warnings: Issue[] = [];
  for (const name of Object.keys(LENIENT) as OptionName[]) {
    const fault = faultIn(name, given[name]);
    if (!fault) continue;
    warnings.push(optionWarning(`${fault}, so it is ignored`));
    delete options[name];
  }
  return { options, warnings };
}

/** Warnings for the marks in a schema that mean nothing. It throws for a `generate` that has no one key to write. */
export function checkMarks(shape: Shape, { scopes }: GivenOptions): Issue[] {
  const generates = (each: Shape): boolean => hasNote(each, 'generate');
  const repeatsOne = (each: Shape): boolean =>
    withBranches(each).some(({ parts, fields }) => parts.slice(fields.size).some(generates));
  const misplaced =
    generates(shape) &&
    [{ path: [], shape }, ...declaredKeys(shape, generates)].find((key) => repeatsOne(key.shape));
  if (misplaced) {
    const where = misplaced.path.length > 0 ? `"${formatPath(misplaced.path)}"` : 'the schema';
    throw new ConfigError(
      'DEFINITION',
      `${where} has generate inside a list or a record, where there is no one key to make`,
    );
  }
  // A config of one file may share its schema with one that has scopes, whose names it cannot know.
  const known = scopes && Object.keys({ ...scopes, [MAIN]: {} });
  return wrongMarks(shape, known).map(({ path, message }) => ({
    ...optionWarning(message),
    path: formatPath(path),
  }));
}
