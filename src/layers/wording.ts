import { describeValue, getPath, isContainer } from '../base/data.js';
import { nearest } from '../base/key-names.js';
import { type Path, pathTo } from '../base/key-path.js';
import { count, listOf } from '../base/text.js';
import { describeFormat, describeShape } from '../schema/describe.js';
import { UNWORDED } from '../schema/validate.js';
import type { Zod } from '../schema/zod.js';
import { spellingOf } from './coerce.js';
import { type Cell, type Finding, isSecret, type Setting, settingNear } from './setting.js';

function expectation(issue: Zod, setting: Setting | undefined): string | undefined {
  const bound = issue.minimum ?? issue.maximum;
  const unit = { string: 'character', array: 'item', set: 'item' }[issue.origin as string];
  if (unit && bound !== undefined) {
    return `${issue.exact ? 'exactly' : issue.code === 'too_small' ? 'at least' : 'at most'} ${count(Number(bound), unit)}`;
  }
  if (issue.code === 'invalid_format') return describeFormat(issue);
  if (issue.code === 'not_multiple_of') return `a multiple of ${issue.divisor}`;
  if (issue.code === 'invalid_value') return listOf(issue.values.map(describeValue), 'or');
  if (issue.discriminator) return undefined;
  if (
    setting &&
    !setting.shape.opaque &&
    setting.shape.kind !== 'any' &&
    !(setting.shape.conversion && bound !== undefined)
  ) {
    return describeShape(
      issue.code === 'invalid_type' ? setting.declared : setting.shape,
      issue.expected === 'int',
    );
  }
  if (bound !== undefined)
    return `${issue.code === 'too_small' ? (issue.inclusive ? 'at least' : 'more than') : issue.inclusive ? 'at most' : 'less than'} ${bound}`;
  return setting?.shape.field
    ? describeShape(setting.shape)
    : issue.expected && `a value of the type ${issue.expected}`;
}

function found(value: unknown, setting: Setting, issue: Zod): string {
  if (isSecret(setting) && value !== undefined && !isContainer(value)) return 'a secret value';
  if (Array.isArray(value) && issue.origin === 'array') return String(value.length);
  const cell = setting.top;
  return cell && typeof value === 'number' && cell.value === value
    ? spellingOf(cell)
    : describeValue(value);
}

function word(issue: Zod, setting: Setting, exact: boolean, value: unknown): string {
  if (issue.message !== UNWORDED) {
    // The field types word what they expect, and leave it to us whether the value may be shown.
    return /^expected (?!.*, found )/.test(issue.message)
      ? `${issue.message}, found ${found(value, setting, issue)}`
      : issue.message;
  }
  if (issue.code === 'custom') return `${found(value, setting, issue)} is not allowed here`;
  if (issue.code === 'unrecognized_keys')
    return `unknown key ${listOf(issue.keys.map(describeValue), 'and')}`;
  if (issue.code === 'invalid_key')
    return `this key is not allowed: expected ${expectation(issue.issues[0], undefined) ?? 'another name'}`;
  if (typeof value === 'bigint' && setting.shape.kind === 'number') {
    return `expected ${describeShape(setting.shape)}, found ${found(value, setting, issue)}, which is too large to be held exactly`;
  }
  const choices = issue.discriminator
    ? setting.shape.options.flatMap(
        (option) => option.fields.get(issue.discriminator)?.values ?? [],
      )
    : (issue.values ?? []);
  const expected =
    expectation(issue, exact ? setting : undefined) ??
    (listOf(choices.map(describeValue), 'or') || 'another value');
  const isKey = typeof issue.path.at(-1) === 'string';
  if (value === undefined)
    return `${isKey ? 'this key is required: ' : ''}expected ${expected}, found nothing`;
  const meant =
    typeof value === 'string' && !isSecret(setting) && nearest(value, choices.map(String));
  return `expected ${expected}, found ${found(value, setting, issue)}${meant ? `. Did you mean "${meant}"?` : ''}`;
}

/** The cell to point at: the value itself, or the nearest thing around it that some layer has. */
function placeOf(setting: Setting, rest: Path): Pick<Finding, 'cell' | 'points'> {
  let cell: Cell | undefined = setting.top;
  for (const key of rest) {
    const value = getPath(cell?.value, [key]);
    if (!cell || value === undefined) break;
    cell = { layer: cell.layer, parent: cell, key, value };
  }
  if (cell && (cell.layer.source !== 'default' || !setting.children))
    return { cell, points: isContainer(cell.value) ? 'key' : 'value' };
  for (let at: Setting | undefined = setting; at; at = at.parent) {
    const around = at.cells.findLast(({ layer }) => layer.source === 'file');
    if (around) return { cell: around, points: 'key' };
  }
  return { cell: undefined, points: 'key' };
}

/** zod's issues in the words of a config file, each with the value that it is about. */
export function toFindings(issues: readonly Zod[], root: Setting, prefix: Path = []): Finding[] {
  return issues.flatMap((issue) => {
    const path = [...prefix, ...issue.path];
    const setting = settingNear(root, path);
    const rest = path.slice(pathTo(setting).length);
    if (setting.failed) return [];
    const branch = issue.errors?.[setting.declared.options.indexOf(setting.shape)];
    if (branch?.length > 0 && rest.length === 0 && issue.message === UNWORDED)
      return toFindings(branch, root, path);
    const given =
      rest.length === 0 && !setting.children && typeof setting.input !== 'bigint'
        ? (setting.top?.value ?? setting.input)
        : getPath(setting.input, rest);
    const message = word(issue, setting, rest.length === 0, given ?? undefined);
    const place = placeOf(setting, rest);
    return [
      {
        severity: 'error' as const,
        path,
        message,
        custom: issue.code === 'custom' && !setting.shape.field,
        ...place,
        ...(issue.code === 'invalid_key' && { points: 'key' as const }),
      },
    ];
  });
}
