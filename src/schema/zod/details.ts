// zod's checks and issues in no library's terms. A clean read needs neither.

import { describeValue } from '../../base/data.js';
import { count } from '../../base/text.js';
import { tightest } from '../bounds.js';
import { describeFormat } from '../describe.js';
import type { Bounds, Shape } from '../shape.js';
import type { Fault } from '../validate.js';
import { UNWORDED } from '../validate.js';
import type { Zod } from './zod.js';

/** JSON Schema's names for the formats that zod names otherwise. */
const FORMAT_NAMES: Record<string, string> = {
  guid: 'uuid',
  url: 'uri',
  datetime: 'date-time',
  json_string: 'json-string',
};

const NUMBER_FORMATS: Record<string, Bounds> = {
  safeint: { integer: true },
  int32: { integer: true, minimum: -(2 ** 31), maximum: 2 ** 31 - 1 },
  uint32: { integer: true, minimum: 0, maximum: 2 ** 32 - 1 },
  float32: { minimum: -3.4028234663852886e38, maximum: 3.4028234663852886e38 },
  uint64: { minimum: 0 },
};

/** What a string format takes, from its check or from its issue. */
function wordFormat({ format, pattern, prefix, suffix, includes }: Zod): string {
  if (format === 'regex' || format === 'template_literal') return `text that matches ${pattern}`;
  const part = prefix ?? suffix ?? includes;
  if (part === undefined) return describeFormat(FORMAT_NAMES[format] ?? format);
  return `text that ${prefix ? 'starts with' : suffix ? 'ends with' : 'contains'} ${describeValue(part)}`;
}

function formatBounds(check: Zod): Bounds {
  const { format, pattern, local, precision } = check;
  // JSON Schema's times must have seconds and an offset.
  const isNamed = format !== 'regex' && format !== 'time' && !local && precision !== -1;
  return {
    wording: wordFormat(check),
    ...(isNamed && { format: FORMAT_NAMES[format] ?? format }),
    ...(pattern && { patterns: [pattern] }),
  };
}

function checkBounds(check: Zod, isText: boolean): Bounds {
  const [low, high] = isText ? ['minLength', 'maxLength'] : ['minItems', 'maxItems'];
  switch (check.check) {
    case 'greater_than':
      return { [check.inclusive ? 'minimum' : 'exclusiveMinimum']: Number(check.value) };
    case 'less_than':
      return { [check.inclusive ? 'maximum' : 'exclusiveMaximum']: Number(check.value) };
    case 'multiple_of':
      return { multipleOf: Math.abs(Number(check.value)) };
    case 'number_format':
    case 'bigint_format':
      return NUMBER_FORMATS[check.format] ?? {};
    case 'min_length':
    case 'min_size':
      return { [low]: check.minimum };
    case 'max_length':
    case 'max_size':
      return { [high]: check.maximum };
    case 'length_equals':
    case 'size_equals':
      return { [low]: check.length ?? check.size, [high]: check.length ?? check.size };
    case 'string_format':
      return formatBounds(check);
    default:
      return {};
  }
}

/** The bounds of a schema that has no wrappers. An intersection has those of its `sides`. */
export function boundsOf({ _zod: { def, pattern } }: Zod, sides: readonly Shape[] = []): Bounds {
  const checks: Zod[] = [def, ...(def.checks ?? []).map((check: Zod) => check._zod.def)];
  const all = checks.map((check) => checkBounds(check, def.type === 'string'));
  const rewrite = checks.findIndex(({ check }) => check === 'overwrite');
  if (rewrite >= 0 && all.slice(rewrite).some((each) => Object.keys(each).length > 0))
    all.push({ rewritten: true });
  if (def.type === 'template_literal') all.push({ patterns: [pattern] });
  return tightest([...all, ...sides.map(({ bounds }) => bounds)]);
}

/** zod's own English, which dcfg has better words for. */
const STOCK_MESSAGE =
  /^(?:Too (?:big|small): expected |Unrecognized keys?: |Invalid (?:input(?:$|: (?:expected|more than one) )|option: expected one of |(?:string|number): must |(?:key|value) in \w+$|discriminator value\. |(?:\w+ (?:address|range|number)|ISO \w+|\S+ string|[A-Z]{3,}(?:v\d)?)$))/;

/** What the app's `customError` or locale says to each issue. Only the schema's own copy of zod knows those. */
export function globalMessages(unworded: readonly Zod[], schema: Zod): (string | undefined)[] {
  if (unworded.length === 0 || !schema.clone) return unworded.map(() => undefined);
  const probe = schema.clone();
  probe._zod.run = (payload: Zod): Zod => ({ ...payload, issues: unworded });
  return probe
    .safeParse(undefined)
    .error.issues.map(({ message, format }: Zod) =>
      STOCK_MESSAGE.test(message) || message === `Invalid ${format}` ? undefined : message,
    );
}

function sizeFault({ code, origin, exact, inclusive, minimum, maximum }: Zod): Omit<Fault, 'path'> {
  const [isLow, bound] = [code === 'too_small', minimum ?? maximum];
  const unit = { string: 'character', array: 'item', set: 'item' }[origin as string];
  const open = isLow ? 'more than' : 'less than';
  const side = exact ? 'exactly' : inclusive === false ? open : isLow ? 'at least' : 'at most';
  return unit
    ? { code: 'value', expected: `${side} ${count(Number(bound), unit)}`, counts: unit === 'item' }
    : {
        code: 'range',
        expected: `${side} ${describeValue(origin === 'date' ? new Date(bound) : bound)}`,
      };
}

/** Whether a branch only wants another type, which the union's own fault says. Kept, a flood of these would fill the heap. */
function isOtherType([issue, more]: readonly Zod[]): boolean {
  return (
    !more &&
    issue?.code === 'invalid_type' &&
    issue.path.length === 0 &&
    issue.expected !== 'int' &&
    issue.message.startsWith(UNWORDED)
  );
}

function describeIssue(issue: Zod, convert: (issue: Zod) => Fault[]): Omit<Fault, 'path'> {
  switch (issue.code) {
    case 'too_small':
    case 'too_big':
      return sizeFault(issue);
    case 'invalid_format':
      return { code: 'value', expected: wordFormat(issue) };
    case 'not_multiple_of':
      return { code: 'value', expected: `a multiple of ${issue.divisor}` };
    case 'invalid_value':
      return { code: 'value', choices: issue.values };
    case 'invalid_type':
      return {
        code: 'type',
        expected: `a value of the type ${issue.expected}`,
        whole: issue.expected === 'int',
      };
    case 'unrecognized_keys':
      return { code: 'key', message: `unknown key ${describeValue(issue.keys[0])}` };
    case 'invalid_key': {
      const { expected, choices, message } = convert(issue.issues[0])[0] as Fault;
      return { code: 'key', expected, choices, message };
    }
    case 'invalid_union':
      if (issue.inclusive === false && issue.errors.length === 0)
        return {
          code: 'value',
          message: 'this fits more than one of its forms, and must fit just one',
        };
      if (issue.errors.length === 0) return { code: 'type', isTag: true };
      if (issue.errors.every(isOtherType)) return { code: 'type' };
      return { code: 'type', inBranch: (index) => issue.errors[index]?.flatMap(convert) };
    default:
      return { code: 'custom' };
  }
}

/** The faults for zod's issues. `messages` has the app's words for those that the schema does not word itself. */
export function faultsOf(
  issues: readonly Zod[],
  messages: readonly (string | undefined)[],
): Fault[] {
  const convert = (issue: Zod): Fault[] => {
    const { path, message, keys } = issue;
    const isStray = issue.code === 'unrecognized_keys';
    if (isStray && keys.length > 1)
      return keys.flatMap((key: string) => convert({ ...issue, keys: [key] }));
    const own = message.startsWith(UNWORDED) ? messages[message.slice(UNWORDED.length)] : message;
    const fault = describeIssue(issue, convert) as Fault;
    fault.path = isStray ? [...path, keys[0]] : path;
    if (own !== undefined) fault.message = own;
    return [fault];
  };
  return issues.flatMap(convert);
}
