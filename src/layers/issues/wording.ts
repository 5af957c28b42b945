import { describeValue, entriesOf, getPath, isContainer } from '../../base/data.js';
import { hasSecretName, nearest } from '../../base/key-names.js';
import { type Path, pathTo } from '../../base/key-path.js';
import { listOf } from '../../base/text.js';
import { isRequired } from '../../schema/accepts.js';
import { describeRange, describeShape } from '../../schema/describe.js';
import { shapesUnder, withBranches } from '../../schema/navigate.js';
import { holdsSecret } from '../../schema/secret-values.js';
import { hasSecrets, type Shape } from '../../schema/shape.js';
import type { Fault } from '../../schema/validate.js';
import { spellingOf } from '../coerce.js';
import { cellsAlong } from '../pass-on.js';
import { type Finding, isSecret, type Setting, settingNear } from '../setting.js';

/** A fault, with the setting that it is in, and the way from there to its value. */
interface Case {
  fault: Fault;
  setting: Setting;
  rest: Path;
  value: unknown;
}

/** The values that would do: the rule's own, or those by which a union tells its branches apart. */
function choicesFor({ fault, setting, rest }: Case): readonly unknown[] {
  if (fault.choices) return fault.choices;
  if (!fault.isTag) return [];
  const union = rest.length === 0 ? setting.parent?.declared : setting.declared;
  const tags = union ? shapesUnder([union], String(fault.path.at(-1))) : [];
  return [...new Set(tags.flatMap(({ values }) => values))].filter((value) => value !== undefined);
}

function expectation({ fault, setting, rest }: Case): string {
  const { shape, declared } = setting;
  const isKnown = rest.length === 0 && !shape.opaque && (shape.kind !== 'any' || shape.field);
  if (isKnown && (fault.code === 'type' || fault.code === 'foreign'))
    return describeShape(declared, fault.whole ?? fault.code === 'foreign');
  if (isKnown && fault.code === 'range' && !shape.conversion) {
    const bound = fault.expected?.split(' ').at(-1) ?? '';
    if (describeRange(shape).includes(bound)) return describeShape(shape);
  }
  return fault.expected ?? 'another value';
}

/** Whether the value at fault is a secret, by a mark or by the name of its key. */
function isHidden({ setting, rest, value }: Case): boolean {
  return (
    isSecret(setting) ||
    (typeof value !== 'boolean' && hasSecretName([...pathTo(setting), ...rest]))
  );
}

/** A scalar where a section or a list belongs, such as broken JSON, may be that with its secrets. */
function isGuarded(each: Case): boolean {
  return isHidden(each) || hasSecrets(each.setting.shape);
}

function found(each: Case): string {
  const { fault, setting, value, rest } = each;
  if (Array.isArray(value) && fault.counts) return String(value.length);
  const isTag = rest.length > 0 && fault.isTag && !isHidden(each);
  if (value !== undefined && !isContainer(value) && isGuarded(each) && !isTag)
    return 'a secret value';
  const cell = setting.top;
  return cell && typeof value === 'number' && cell.value === value
    ? spellingOf(cell)
    : describeValue(value);
}

/** Whether a message has a secret from a value in it, be that escaped or cut short. */
function quotesSecret(message: string, shape: Shape | undefined, value: unknown): boolean {
  if (value === undefined || value === null || (shape && !holdsSecret(shape, value))) return false;
  if (isContainer(value)) {
    const partOf = shape?.isSecret || shape?.opaque ? undefined : shape;
    return entriesOf(value).some(([key, part]) => quotesSecret(message, partOf?.child(key), part));
  }
  const text = String(value);
  return [text, JSON.stringify(text).slice(1, -1)].some((form) => {
    const start = form
      .trim()
      .slice(0, 8)
      .replace(/[^\w\s]/g, '\\$&');
    return (
      start !== '' &&
      new RegExp(`(?<![a-z\\d])${start}${form.length > 8 ? '' : '(?![a-z\\d])'}`, 'i').test(message)
    );
  });
}

/** The schema's own message, unless it would tell a secret or is only a library's word for a missing key. */
function ownMessage(each: Case): string | undefined {
  const { setting, rest, value } = each;
  const { message, code } = each.fault;
  const isMissing = value === undefined && rest.length === 0 && isRequired(setting.declared);
  if (message === undefined || (code === 'foreign' && isMissing)) return undefined;
  if (!isGuarded(each)) return message;
  const shape = isHidden(each) || rest.length > 0 ? undefined : setting.shape;
  return quotesSecret(message, shape, value) ? undefined : message;
}

function word(each: Case): string {
  const { fault, setting, value } = each;
  const message = ownMessage(each);
  if (fault.code === 'thrown')
    return `a check of the schema failed on ${found(each)}${message ? `: ${message}` : ''}`;
  if (message !== undefined) {
    // The field types word what they expect, and leave it to us whether the value may be shown.
    const isHalf = fault.code !== 'foreign' && /^expected (?!.*, found )/.test(message);
    return isHalf ? `${message}, found ${found(each)}` : message;
  }
  if (fault.code === 'custom' || (fault.code === 'foreign' && isContainer(value)))
    return `${found(each)} is not allowed here`;
  const choices = choicesFor(each);
  const listed = listOf(choices.map(describeValue), 'or');
  if (fault.code === 'key')
    return `this key is not allowed: expected ${listed || (fault.expected ?? 'another name')}`;
  if (typeof value === 'bigint' && setting.shape.kind === 'number')
    return `expected ${describeShape(setting.shape)}, found ${found(each)}, which is too large to be held exactly`;
  const expected = listed || expectation(each);
  if (value === undefined) {
    const isKey = typeof fault.path.at(-1) === 'string';
    return `${isKey ? 'this key is required: ' : ''}expected ${expected}, found nothing`;
  }
  const meant = typeof value === 'string' && !isHidden(each) && nearest(value, choices.map(String));
  return `expected ${expected}, found ${found(each)}${meant ? `. Did you mean "${meant}"?` : ''}`;
}

/** The cell to point at: the value itself, or the nearest thing around it that some layer has. */
function pointerTo(setting: Setting, rest: Path): Pick<Finding, 'cell' | 'points'> {
  const cell = cellsAlong(setting, rest).at(-1) ?? setting.top;
  if (cell && (cell.layer.source !== 'default' || !setting.children))
    return { cell, points: isContainer(cell.value) ? 'key' : 'value' };
  for (let at: Setting | undefined = setting; at; at = at.parent) {
    const around = at.cells.findLast(({ layer }) => layer.source === 'file');
    if (around) return { cell: around, points: 'key' };
  }
  return { cell: undefined, points: 'key' };
}

/** A check that throws ends the whole parse, and says not where. Each part is run by itself to find out. */
function faultsOfParts({ children = [] }: Setting): Fault[] {
  const faults = children.flatMap(({ key, declared, input }) => {
    const parsed = declared.tryParse(input);
    return parsed?.success === false
      ? parsed.error.issues.map((fault) => ({ ...fault, path: [key, ...fault.path] }))
      : [];
  });
  return faults.some(({ code }) => code === 'thrown') ? faults : [];
}

/** A schema's faults in the words of a config file, each with the value that it is about. */
export function toFindings(faults: readonly Fault[], root: Setting, prefix: Path = []): Finding[] {
  const findings: Finding[] = [];
  let mistyped: Setting | undefined;
  const add = (fault: Fault, before: Path, union?: Shape): void => {
    const path = before.length > 0 ? [...before, ...fault.path] : fault.path;
    const setting = settingNear(root, path);
    const rest = path.slice(pathTo(setting).length);
    // zod goes on to measure a list that stands where text belongs.
    const isEcho = setting === mistyped && rest.length === 0 && fault.code === 'value';
    if (setting.failed || isEcho) return;
    if (rest.length === 0) {
      const { options } = (fault.path.length === 0 && union) || setting.declared;
      const leadsThere = (option: Shape): boolean => withBranches(option).includes(setting.shape);
      const taken = fault.message === undefined ? options.findIndex(leadsThere) : -1;
      const inner = fault.code === 'thrown' ? faultsOfParts(setting) : fault.inBranch?.(taken);
      for (const each of inner ?? []) add(each, path, options[taken]);
      if (inner?.length) return;
    }
    const given =
      rest.length === 0 && typeof setting.input !== 'bigint' && !setting.children
        ? (setting.top?.value ?? setting.input)
        : getPath(setting.input, rest);
    if (fault.code === 'type' && rest.length === 0) mistyped = setting;
    const { cell, points } = pointerTo(setting, rest);
    findings.push({
      severity: 'error',
      path,
      message: word({ fault, setting, rest, value: given ?? undefined }),
      missing: given === undefined && fault.code !== 'custom' && fault.code !== 'thrown',
      custom: (fault.code === 'custom' || fault.code === 'thrown') && !setting.shape.field,
      cell,
      points: fault.code === 'key' ? 'key' : points,
    });
  };
  for (const fault of faults) add(fault, prefix);
  return findings;
}
