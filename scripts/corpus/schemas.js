// Reads each tool's examples under its JSON Schema, and compares dcfg with ajv.
import { cpSync, existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import Ajv from 'ajv';
import Ajv2019 from 'ajv/dist/2019.js';
import Ajv2020 from 'ajv/dist/2020.js';
import Ajv04 from 'ajv-draft-04';
import { ConfigError, defineConfig, parseConfig } from 'dcfg';
import { filesUnder } from './suites.js';

const DRAFTS = { 'draft-04': Ajv04, '2019-09': Ajv2019, '2020-12': Ajv2020 };

function compile(json, useDefaults) {
  const draft = Object.keys(DRAFTS).find((name) => json.$schema?.includes(name));
  const options = { strict: false, validateSchema: false, validateFormats: false, allErrors: true };
  return new (DRAFTS[draft] ?? Ajv)({ ...options, useDefaults }).compile(json);
}

/** Whether a value has all that another has. */
function contains(value, part) {
  if (typeof part !== 'object' || part === null) return Object.is(value, part);
  return Object.keys(part).every((key) => contains(value?.[key], part[key]));
}

/** Runs a test on a copy of a file, and gives its fault, if it has one. */
function withCopy(file, schema, test) {
  const folder = mkdtempSync(join(tmpdir(), 'dcfg-corpus-'));
  const fileName = basename(file);
  cpSync(file, join(folder, fileName));
  const onWarning = () => {};
  const open = (options) => new (defineConfig({ fileName, schema, onWarning, ...options }))(folder);
  try {
    return test(open);
  } catch (error) {
    return error.message.split('\n')[0].replace(folder, '');
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function faultOfValid(open, format, text, isValid) {
  const expected = parseConfig(text, format);
  // ajv's own defaults can make an example invalid.
  if (!isValid(expected)) return undefined;
  open().read();
  const io = open({ unknownKeys: 'keep' });
  const { $schema, ...value } = io.read();
  delete expected.$schema;
  if (!isDeepStrictEqual(value, expected)) return "the value is not ajv's";
  const { pruned, after } = io.sync({ dryRun: true });
  const isWhole =
    pruned.length === 0 && contains(parseConfig(after, format), parseConfig(text, format));
  return isWhole ? undefined : 'sync has taken something out';
}

/** A mistake that dcfg forgives has been put right in the value, which ajv then accepts. */
function outcomeOfInvalid(open, format, text, isValid) {
  try {
    const value = open({ unknownKeys: 'keep' }).read();
    const isForgiven = !isDeepStrictEqual(value, parseConfig(text, format)) && isValid(value);
    return isForgiven ? 'forgiven' : 'it was accepted as it is';
  } catch (error) {
    if (error instanceof ConfigError && error.code === 'VALIDATION') return undefined;
    throw error;
  }
}

/** Whether a folder has a folder for each tool, with its `schema.json`. */
export function hasSchemas(folder) {
  const isTool = (name) => existsSync(join(folder, name, 'schema.json'));
  return existsSync(folder) && readdirSync(folder).some(isTool);
}

/** The result for each example in the `valid` and `invalid` folders, with ajv's defaults and without. */
export function* runSchemas(folder, formatOf) {
  for (const tool of hasSchemas(folder) ? readdirSync(folder) : []) {
    const path = join(folder, tool, 'schema.json');
    if (!existsSync(path)) continue;
    for (const useDefaults of [true, false]) {
      const isValid = compile(JSON.parse(readFileSync(path, 'utf8')), useDefaults);
      const tests = { valid: faultOfValid, invalid: outcomeOfInvalid };
      for (const [kind, test] of Object.entries(tests)) {
        for (const file of filesUnder(join(folder, tool, kind)).filter(formatOf)) {
          const text = readFileSync(file, 'utf8');
          const fault = withCopy(file, isValid, (open) =>
            test(open, formatOf(file), text, isValid),
          );
          const group = `${kind}${fault === 'forgiven' ? ', forgiven' : ''}${useDefaults ? ' (useDefaults)' : ''}`;
          const name = `${tool}/${basename(file)}`;
          if (fault === 'forgiven') console.log(`FORGIVEN ${name}`);
          yield { group, name, fault: fault === 'forgiven' ? undefined : fault };
        }
      }
    }
  }
}
