import { parseInteger } from '../../base/data.js';

const INTEGER = /^(?:[-+]?\d+|0o[0-7]+|0x[\da-fA-F]+)$/;
const FLOAT = /^[-+]?(?:\.\d+|\d+(?:\.\d*)?)(?:[eE][-+]?\d+)?$/;

const WORDS = new Map<string, unknown>([
  ['', null],
  ['~', null],
  ['.NaN', Number.NaN],
  ...(
    [
      ['null Null NULL', null],
      ['true True TRUE', true],
      ['false False FALSE', false],
      ['.inf .Inf .INF +.inf +.Inf +.INF', Infinity],
      ['-.inf -.Inf -.INF', -Infinity],
      ['.nan .NAN', Number.NaN],
    ] as const
  ).flatMap(([words, value]) => words.split(' ').map((word): [string, unknown] => [word, value])),
]);

/** The value of an unquoted scalar in the YAML 1.2 core schema. */
export function resolvePlain(source: string): unknown {
  if (source.length <= 5) {
    const word = WORDS.get(source);
    if (word !== undefined) return word;
  }
  if (source.charCodeAt(0) > 57) return source;
  if (INTEGER.test(source)) return parseInteger(source);
  // A hash such as 12e3456 is no number that anyone meant.
  return FLOAT.test(source) && Number.isFinite(Number(source)) ? Number(source) : source;
}

/** The name of a tag of YAML's own (`!!int` gives `int`), or `undefined` for an application's tag. */
export function standardTag(tag: string): string | undefined {
  if (tag === '!') return 'str';
  return /^(?:!!|!<tag:yaml\.org,2002:)(str|int|float|bool|null|map|seq|set|omap|pairs|binary|timestamp|merge)>?$/.exec(
    tag,
  )?.[1];
}

/** The value of a scalar under a standard tag, or `undefined` if its text does not fit the tag. */
export function resolveTagged(source: string, tag: string): unknown {
  const value = resolvePlain(source);
  switch (tag) {
    case 'int':
      return INTEGER.test(source) ? value : undefined;
    case 'float':
      return typeof value === 'number' || typeof value === 'bigint' ? Number(value) : undefined;
    case 'bool':
      return typeof value === 'boolean' ? value : undefined;
    case 'null':
      return value === null ? null : undefined;
    case 'map':
    case 'set':
      return source === '' ? {} : undefined;
    case 'seq':
      return source === '' ? [] : undefined;
    default:
      return source;
  }
}
