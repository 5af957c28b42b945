// biome-ignore-all lint/suspicious/noTemplateCurlyInString: config files have references in this syntax
import { defineStep, move, rename, transform } from 'dcfg';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { outcomeOf, sameInDisguise, withFunctions } from '../support/disguises.js';
import { chooser } from '../support/edits.js';
import { negate } from '../support/one-step.js';

const CASES = Number(process.env.DCFG_CASES ?? 60);

const env = { YES: 'true', NO: 'no', N: '30', WORD: 'prod', HOST: 'Db.lan' };
const tags = { vault: (name) => `${name}-pw` };

/** For each key, the ways to type it, each with all that a step may be shown for it. `undefined` is absent. */
const TYPINGS = {
  quiet: {
    true: [true],
    '"no"': ['no', false],
    '': [null, undefined],
    '${YES}': ['${YES}', 'true', true],
    '${NO}': ['${NO}', 'no', false],
    '${UNSET}': ['${UNSET}'],
  },
  wait: { 5: [5], '"30"': ['30', 30], '1.10': [1.1, '1.10'], '${N}': ['${N}', '30', 30] },
  mode: { dev: ['dev'], '${WORD}': ['${WORD}', 'prod'], '${UNSET:-dev}': ['${UNSET:-dev}', 'dev'] },
  host: {
    admin: ['admin'],
    '${HOST}': ['${HOST}', 'Db.lan'],
    '!vault admin': ['admin', 'admin-pw'],
    '!other admin': ['admin'],
  },
  logLevel: { info: ['info'], admin: ['admin'] },
};
const SPELLINGS = { logLevel: ['logLevel', 'log_level'], quiet: ['quiet', 'Quiet'] };
const NEW_KEYS = ['loud', 'strict', 'url', 'server', 'login', 'key', 'level'];

const PROD = 'prod';
const STEPS = [
  negate,
  defineStep({ reads: z.object({ quiet: z.boolean(), wait: z.number() }), up: negate }),
  (data) => {
    data.strict = data.mode === 'prod';
  },
  (data) => {
    data.strict = data.mode === PROD;
    delete data.mode;
  },
  (data) => {
    if (data.wait) data.server = { wait: data.wait };
    delete data.wait;
  },
  (data) => {
    data.url = `${data.host}:${data.wait}`;
    delete data.host;
    delete data.wait;
  },
  (data) => {
    data.level = data.logLevel;
    delete data.logLevel;
  },
  (data) => {
    if (!data.quiet) delete data.quiet;
    data.loud = false;
  },
  ({ host, logLevel, ...rest }) => ({ ...rest, key: host, login: logLevel }),
  (data) => ({ server: structuredClone(data) }),
  (data) => JSON.parse(JSON.stringify(data).replace('"mode"', '"level"')),
  [(data) => ({ ...data, wait: data.wait && data.wait + 1 }), rename('quiet', 'loud')],
  [transform('host', (host) => `mqtt://${host}`), move('host', 'server.host')],
  [transform('mode', (mode) => mode.toUpperCase()), transform('wait', (wait) => wait * 1000)],
];

const schema = z
  .object(Object.fromEntries([...Object.keys(TYPINGS), ...NEW_KEYS].map((key) => [key, z.any()])))
  .partial();

function randomCase(seed) {
  const { pick, chance } = chooser(seed);
  const keys = Object.keys(TYPINGS)
    .filter(() => chance(0.8))
    .map((name) => {
      const text = pick(Object.keys(TYPINGS[name]));
      return { name, text, spelled: pick(SPELLINGS[name] ?? [name]), allowed: TYPINGS[name][text] };
    });
  const lines = keys.map(({ spelled, text }) => `# About ${spelled}\n${spelled}: ${text}\n`);
  const text = `version: 0\n${lines.join('')}`;
  const options = { schema, env, tags, expandEnv: true, backup: false };
  return { keys, text, options, step: pick(STEPS), label: `seed ${seed}:\n${text}` };
}

test('wrapped or bound, a step gives the same file, value, warnings and errors', () => {
  for (let seed = 1; seed <= CASES; seed++) {
    const { text, options, step, label } = randomCase(seed);
    sameInDisguise(text, options, step, label);
  }
});

test('a step sees each value as typed, resolved or in its other reading, and nothing else', () => {
  let reruns = 0;
  for (let seed = 1; seed <= CASES; seed++) {
    const { keys, text, options, step, label } = randomCase(seed);
    const seen = [];
    // Recording reads every key, so that all of them are tried in every way.
    const recording = withFunctions(step, (run) => (data, context) => {
      seen.push(structuredClone(data));
      return run(data, context);
    });
    outcomeOf(text, options, recording);
    reruns += Number(seen.length > 1);
    for (const data of seen) {
      if (typeof data !== 'object' || data === null) {
        expect(
          keys.flatMap(({ allowed }) => allowed),
          label,
        ).toContain(data);
        continue;
      }
      const { version, ...rest } = data;
      expect(version, label).toBe(0);
      for (const { name, spelled, allowed } of keys) {
        const key = name in rest ? name : spelled;
        expect(allowed, label).toContain(rest[key]);
        delete rest[key];
      }
      expect(rest, label).toEqual({});
    }
  }
  expect(reruns).toBeGreaterThan(CASES / 2);
});
