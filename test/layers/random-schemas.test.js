import { inspect, isDeepStrictEqual } from 'node:util';
import Ajv from 'ajv';
import Ajv2020 from 'ajv/dist/2020.js';
import Ajv04 from 'ajv-draft-04';
import { defineConfig, parseConfig } from 'dcfg';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { z as oldest } from 'zod-oldest';
import { chooser } from '../support/edits.js';
import { randomSchema } from '../support/schemas.js';
import { scratch } from '../support/scratch.js';
import { CASES } from '../support/trial.js';

const FLAT = { depth: 9, breakLength: Infinity, compact: true };
const isMapping = (value) => value?.constructor === Object;
const isContainer = (value) => isMapping(value) || Array.isArray(value);

/** Whether the schema has dropped a key, which is when dcfg may look for another reading. */
function dropsKey(data, parsed) {
  if (!isContainer(data) || !isContainer(parsed)) return false;
  return Object.keys(data).some((key) => !(key in parsed) || dropsKey(data[key], parsed[key]));
}

/** Whether two results agree on all that the data sets. The rest may come from the default of a section. */
function agreesOn(data, read, parsed) {
  if (data === undefined) return isContainer(parsed) || isDeepStrictEqual(read, parsed);
  if (!isContainer(data) || !isContainer(parsed) || !isContainer(read))
    return isDeepStrictEqual(read, parsed);
  return Object.keys(data).every((key) => agreesOn(data[key], read[key], parsed[key]));
}

/** Spreads data over a base file, the file, and `overrides`, and puts some of its texts behind references and tags. */
function spread(data, random, env) {
  const layers = [{}, {}, {}];
  const hide = (value) => {
    if (typeof value !== 'string' || !random.chance(0.2)) return value;
    if (random.chance(0.5)) return `!reversed ${[...value].reverse().join('')}`;
    env[`V${Object.keys(env).length}`] = value;
    return `\${V${Object.keys(env).length - 1}}`;
  };
  for (const [key, value] of Object.entries(data)) {
    const [first, second] = [random.below(3), random.below(3)];
    const put = (index, each) => (index < 2 ? hide(each) : each);
    layers[first][key] = isMapping(value) ? {} : put(first, value);
    for (const [name, each] of isMapping(value) ? Object.entries(value) : []) {
      const index = random.pick([first, second]);
      layers[index][key] = { ...layers[index][key], [name]: put(index, each) };
    }
  }
  return layers;
}

/** Data as JSON, which is YAML too, with the tags that `spread` has put in its texts. */
const textOf = (data) => JSON.stringify(data, null, 1).replaceAll('"!reversed ', '!reversed "');

/** Runs `judge` on the random schema and data of each seed. It gives a fault, `true` if it could judge, or nothing. */
function eachCase(cases, without, judge) {
  const folder = scratch();
  const faults = [];
  let judged = 0;
  for (let seed = Number(process.env.DCFG_SEED ?? 0); judged < cases; seed++) {
    const random = chooser(seed);
    let catches = 0;
    const { schema, text, sample } = randomSchema(random, {
      z: seed % 4 === 3 ? oldest : z,
      without,
      onCatch: () => catches++,
    });
    const data = JSON.parse(JSON.stringify(sample(random)));
    const open = (file, options) => {
      const fileName = options?.fileName ?? 'app.yml';
      folder.write(fileName, textOf(file));
      return new (defineConfig({ fileName, schema, env: {}, ...options }))(folder.dir);
    };
    const byZod = () => {
      catches = 0;
      return { parsed: schema.safeParse(structuredClone(data)), isCaught: catches > 0 };
    };
    const verdict = judge({ random, byZod, text, data, open, folder });
    if (verdict && verdict !== true) faults.push(inspect({ seed, text, data, ...verdict }, FLAT));
    if (verdict) judged++;
  }
  expect(faults.sort((a, b) => a.length - b.length).slice(0, 5)).toEqual([]);
}

test('data that zod accepts whole reads as zod reads it, over any layers', {
  timeout: CASES * 100,
}, () => {
  eachCase(CASES, [], ({ random, byZod, text, data, open, folder }) => {
    // A value that `catch` would throw away is coerced first, which is a listed exception.
    const { parsed, isCaught } = byZod();
    if (!parsed.success || dropsKey(data, parsed.data) || isCaught) return;
    const env = {};
    const [base, file, overrides] = random.chance(0.5) ? [{}, data] : spread(data, random, env);
    folder.write('base.yml', textOf(base));
    const io = open(file, {
      baseFiles: ['base.yml'],
      tags: { reversed: (text) => [...text].reverse().join('') },
      afterRead: (value) => ({ value }),
      overrides,
      env,
      expandEnv: true,
    });
    const issues = io.check();
    if (issues.length > 0) return { issues };
    const read = io.read().value;
    const hasSectionDefault = /\.(?:default|prefault)\([[{].*\}/.test(text);
    const agrees = hasSectionDefault
      ? agreesOn(data, read, parsed.data)
      : isDeepStrictEqual(read, parsed.data);
    return agrees || { read, parsed: parsed.data };
  });
});

test('the JSON Schema accepts each cleanly typed file that read accepts, and the template', {
  timeout: CASES * 100,
}, () => {
  const validators = { 'draft-2020-12': Ajv2020, 'draft-07': Ajv, 'draft-04': Ajv04 };
  const ajvs = Object.entries(validators).map(([target, Validator]) => [
    target,
    new Validator({
      allowUnionTypes: true,
      strictTuples: false,
      strictTypes: false,
      validateFormats: false,
      addUsedSchema: false,
    }),
  ]);
  // A number in quotes is not cleanly typed, even if it is zod that converts it.
  eachCase(CASES / 4, ['coerce'], ({ random, data, open, folder }) => {
    const fileName = random.pick(['app.yml', 'app.json5']);
    const io = open(data, {
      fileName,
      unknownKeys: 'error',
      coerce: false,
      migrations: { '1_a': [] },
    });
    if (io.check().length > 0) return;
    const [target, ajv] = random.pick(ajvs);
    const json = io.jsonSchema({ target });
    const isValid = ajv.compile(json);
    ajv.removeSchema(json);
    if (!isValid(data)) return { errors: isValid.errors };
    const template = io.template();
    folder.write(fileName, template);
    const isRead = io.check().length === 0;
    return (
      !isRead ||
      isValid(parseConfig(template, fileName.slice(4))) || { template, errors: isValid.errors }
    );
  });
});
