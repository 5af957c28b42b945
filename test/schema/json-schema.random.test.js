// biome-ignore-all lint/suspicious/noThenProperty: a keyword of JSON Schema
import Ajv from 'ajv/dist/2019.js';
import { parseConfig } from 'dcfg';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { config } from '../support/scratch.js';

const CASES = Number(process.env.DCFG_CASES ?? 100);
const KEYS = ['a', 'b', 'c', 'x1'];
const key = fc.constantFrom(...KEYS);
const scalar = fc.constantFrom(1, 2.5, '1', 'yes', 'text', '', true, null);
const keyed = (value, maxKeys = 3) => fc.dictionary(key, value, { maxKeys, noNullPrototype: true });
const some = (keywords) => fc.record(keywords, { requiredKeys: [], noNullPrototype: true });

const { value: values } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 2 },
    scalar,
    keyed(tie('value')),
    fc.array(tie('value'), { maxLength: 2 }),
  ),
}));

/** A schema for a key or an item. Only these refer to others, so that ajv comes to an end. */
function partOf(depth) {
  const type = fc.constantFrom('string', 'number', 'integer', 'boolean', 'null', 'object', 'array');
  const leaf = fc.oneof(
    fc.record({ type: fc.uniqueArray(type, { minLength: 1, maxLength: 3 }) }),
    fc.record({ enum: fc.uniqueArray(scalar, { minLength: 1, maxLength: 3 }) }),
    fc.record({ const: scalar }),
    fc.record({ default: values }),
    fc.record({ $ref: fc.constantFrom('#', '#/$defs/d', 'app.json#/$defs/d', '#named') }),
    fc.boolean(),
  );
  if (depth === 0) return leaf;
  const inner = partOf(depth - 1);
  const list = some({ type: fc.constant('array'), items: fc.oneof(inner, fc.tuple(inner)) });
  const mapping = mappingOf(depth - 1);
  const union = fc.dictionary(fc.constantFrom('anyOf', 'oneOf'), fc.tuple(mapping, inner), {
    maxKeys: 1,
  });
  return fc.oneof(leaf, mapping, list, union);
}

function mappingOf(depth) {
  const part = partOf(depth);
  const rule = some({
    properties: keyed(part, 2),
    required: fc.uniqueArray(key, { maxLength: 1 }),
  });
  const two = fc.tuple(rule, rule);
  const extra = fc.oneof(
    fc.record({ if: rule, then: rule, else: rule }),
    fc.record({ allOf: two }),
    fc.record({ anyOf: two }),
    fc.record({ oneOf: two }),
    fc.record({ not: rule }),
    fc.record({ dependencies: keyed(fc.oneof(rule, fc.tuple(key)), 1) }),
    fc.record({ patternProperties: fc.record({ '^x': part }) }),
    fc.record({ additionalProperties: part }),
    fc.record({ unevaluatedProperties: part }),
    fc.record({ minProperties: fc.nat(2) }),
    fc.record({ default: keyed(values) }),
  );
  const own = some({ type: fc.constant('object'), properties: keyed(part) });
  return fc.tuple(own, extra, extra).map((all) => Object.assign({}, ...all));
}

const schemas = fc.tuple(mappingOf(1), mappingOf(0), mappingOf(0)).map(([top, d, e]) => ({
  ...top,
  $id: 'http://x.example/app.json',
  $defs: { d, e: { ...e, $anchor: 'named' } },
}));

/** ajv's code for `unevaluatedProperties` throws on a few schemas. */
function verdictOf(schema, data) {
  try {
    return schema(data);
  } catch {
    return undefined;
  }
}

function without(data, [first, ...rest]) {
  if (rest.length === 0) delete data[first];
  else without(data[first], rest);
}

test('data that ajv accepts reads as ajv gives it, but for the keys that are told as unknown', () => {
  let accepted = 0;
  const holds = (json, samples, allErrors) => {
    const options = { strict: false, validateSchema: false, allErrors };
    const schema = new Ajv(options).compile(JSON.parse(JSON.stringify(json)));
    const open = (unknownKeys) => config(undefined, { fileName: 'app.json', schema, unknownKeys });
    const [keeping, warning] = [open('keep'), open('warn')];
    for (const text of samples.map((sample) => JSON.stringify(sample))) {
      const data = JSON.parse(text);
      for (const { write } of [keeping, warning]) write('app.json', text);
      const isValid = verdictOf(schema, data);
      if (isValid === undefined) continue;
      if (!isValid) {
        // It is refused, or put right.
        const isRead = keeping.io.check().every(({ severity }) => severity !== 'error');
        if (isRead) expect(schema(keeping.io.read())).toBe(true);
        continue;
      }
      accepted++;
      expect([keeping.io.read(), keeping.warnings]).toEqual([data, []]);
      expect(parseConfig(keeping.io.sync({ dryRun: true }).after, 'json')).toEqual(data);
      const value = warning.io.read();
      for (const { path } of warning.warnings.splice(0)) without(data, path.split('.'));
      expect(value).toEqual(data);
    }
  };
  const samples = fc.array(keyed(values, 4), { minLength: 8, maxLength: 8 });
  fc.assert(fc.property(schemas, samples, fc.boolean(), holds), { seed: 24, numRuns: CASES });
  expect(accepted).toBeGreaterThan(CASES);
}, 600_000);
