import { defineConfig, defineStep, remove, rename, replaceComment, transform } from 'dcfg';
import { field } from 'dcfg/fields';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { chooser } from '../support/edits.js';
import { evolving } from '../support/evolving.js';

const { int, number, boolean, string, object, array } = z;
const LEVEL = z.enum(['debug', 'info', 'warn']).default('info');

/** An author who gives these answers in turn, each a part of a choice. `asked` gets the questions. */
function author(answers, asked = []) {
  return {
    async choose(question, choices) {
      asked.push({ question, choices });
      const answer = answers.shift();
      const index = choices.findIndex((choice) => choice.includes(answer));
      if (answer !== undefined && index < 0) throw new Error(`no "${answer}" in ${choices}`);
      return index < 0 ? undefined : index;
    },
  };
}

/** Generates for a change. `read` gives what the new release makes of an old file. */
async function change(before, after, asker, options = {}) {
  const app = evolving(options);
  await app.generate(object(before));
  const early = await app.problems(object(after));
  const result = await app.generate(object(after), {}, asker);
  const read = (data, env = {}) => {
    app.write('app.yml', JSON.stringify(data));
    const Config = defineConfig({
      fileName: 'app.yml',
      schema: object(after),
      migrationsDir: app.path('m'),
      envPrefix: 'APP',
      env,
      onWarning() {},
      onMigrate() {},
      ...options,
    });
    return new Config(app.dir).read();
  };
  const lines = result.changes.map(({ path, reason, code }) => code ?? `gap ${path}: ${reason}`);
  return { ...app, ...result, early, lines, read, source: () => app.read('m/1_change.mjs') };
}

describe.each([
  [
    'a unit and its default',
    { timeoutSeconds: int().default(30) },
    { timeoutMs: int().default(30_000) },
    ['multiply it by 1000'],
    { timeoutSeconds: 60 },
    { timeoutMs: 60_000 },
  ],
  [
    'a unit, with no default',
    { ttlHours: int() },
    { ttlMinutes: int() },
    ['by 60'],
    { ttlHours: '2' },
    { ttlMinutes: 120 },
  ],
  [
    'a unit, with the same default',
    { waitSec: int().default(0) },
    { waitMs: int().default(0) },
    ['by 1000'],
    { waitSec: 2 },
    { waitMs: 2000 },
  ],
  [
    'a unit, with the old name as an alias',
    { waitSec: int() },
    { waitMs: int().meta({ aliases: ['waitSec'] }) },
    ['by 1000'],
    { waitSec: 2 },
    { waitMs: 2000 },
  ],
  [
    'a larger unit',
    { waitMs: int() },
    { waitSeconds: number() },
    ['divide it by 1000'],
    { waitMs: 1500 },
    { waitSeconds: 1.5 },
  ],
  [
    'a unit and its bounds',
    { waitSeconds: number().min(1).max(9) },
    { waitMs: int().min(1000).max(9000) },
    ['is now', 'by 1000, and round'],
    { waitSeconds: 1.1 },
    { waitMs: 1100 },
  ],
  [
    'a size',
    { cacheMb: int().default(2) },
    { cacheBytes: int().default(2_000_000) },
    ['by 1000000'],
    { cacheMb: 3 },
    { cacheBytes: 3_000_000 },
  ],
  [
    'a binary size',
    { maxSizeMiB: int() },
    { maxSizeKiB: int() },
    ['by 1024'],
    { maxSizeMiB: 3 },
    { maxSizeKiB: 3072 },
  ],
  [
    'a rate',
    { callsPerSecond: int() },
    { callsPerMinute: int() },
    ['multiply it by 60'],
    { callsPerSecond: 2 },
    { callsPerMinute: 120 },
  ],
  [
    'a share',
    { loadPercent: int().default(50) },
    { loadRatio: number().default(0.5) },
    ['divide it by 100'],
    { loadPercent: 7 },
    { loadRatio: 0.07 },
  ],
  [
    'the unit of items',
    { delaysSec: array(int()).default([1]) },
    { delaysMs: array(int()).default([1000]) },
    ['by 1000'],
    { delaysSec: [2, 3] },
    { delaysMs: [2000, 3000] },
  ],
  [
    'a unit in a list',
    { jobs: array(object({ ttlSec: int().nullable() })) },
    { jobs: array(object({ ttlMs: int().nullable() })) },
    ['by 1000'],
    { jobs: [{ ttlSec: null }, { ttlSec: 1 }] },
    { jobs: [{ ttlMs: null }, { ttlMs: 1000 }] },
  ],
  [
    'the default of a section',
    { db: object({ idleTime: int() }).default({ idleTime: 5 }) },
    { db: object({ maxIdleTime: int() }).default({ maxIdleTime: 300 }) },
    ['by 60'],
    { db: { idleTime: 2 } },
    { db: { maxIdleTime: 120 } },
  ],
  [
    'an opposite',
    { disableCache: boolean().default(false) },
    { enableCache: boolean().default(true) },
    ['negate'],
    { disableCache: 'no' },
    { enableCache: true },
  ],
  [
    'a lost negation',
    { noColor: boolean().optional() },
    { color: boolean().optional() },
    ['negate'],
    { noColor: true },
    { color: false },
  ],
  [
    'a negating prefix',
    { inactive: boolean() },
    { active: boolean() },
    ['is now', 'negate'],
    { inactive: true },
    { active: false },
  ],
  [
    'a default and a description',
    { timeout: int().default(30).describe('In seconds') },
    { timeout: int().default(30_000).describe('In milliseconds') },
    ['by 1000'],
    { timeout: 60 },
    { timeout: 60_000 },
  ],
  [
    'the unit in a description',
    { timeout: int().describe('Minutes to wait') },
    { timeout: int().describe('Seconds to wait') },
    ['by 60'],
    { timeout: 2 },
    { timeout: 120 },
  ],
  [
    'a default, by the factor of a unit',
    { timeout: int().default(30) },
    { timeout: int().default(30_000) },
    ['by 1000'],
    { timeout: 60 },
    { timeout: 60_000 },
  ],
  [
    'a flag to an enum',
    { debug: boolean().default(false) },
    { logLevel: LEVEL },
    ['logLevel', 'debug', 'info'],
    { debug: true },
    { logLevel: 'debug' },
  ],
  [
    'a flag to an enum in a new section',
    { debug: boolean().default(false) },
    { log: object({ level: LEVEL }) },
    ['log.level', 'debug', 'warn'],
    { debug: false },
    { log: { level: 'warn' } },
  ],
  [
    'a number to a duration',
    { timeoutSeconds: int().default(30) },
    { timeout: field.duration().default(30_000) },
    ['is now timeout', '"5s"'],
    { timeoutSeconds: 60 },
    { timeout: 60_000 },
  ],
])('a change of %s', (_, before, after, answers, file, settings) => {
  test('fails verify, and is a gap where nobody can be asked', async () => {
    const { early, lines, read } = await change(before, after);
    expect([early[0], lines[0]]).toEqual([
      expect.stringMatching(/^error: /),
      expect.stringMatching(/^gap /),
    ]);
    expect(() => read(file)).toThrow('gap to fill in');
  });

  test('is a question, whose answer keeps the meaning', async () => {
    const { lines, read, problems } = await change(before, after, author([...answers]));
    expect([lines.filter((line) => line.startsWith('gap')), read(file)]).toEqual([[], settings]);
    expect((await problems(object(after))).filter((line) => line.startsWith('error'))).toEqual([]);
  });
});

test.each([
  ['the same default', { title: string().default('x') }, { name: string().default('x') }],
  [
    'a unit that the default confirms',
    { timeout: int().default(30) },
    { timeoutSeconds: int().default(30) },
  ],
  ['another word for a unit', { waitSecs: int().default(5) }, { waitSeconds: int().default(5) }],
  ['another word for a negation', { noCache: boolean() }, { disableCache: boolean() }],
  ['a minimum', { minWorkers: int() }, { workers: int() }],
])('a rename with %s needs no question', async (_, before, after) => {
  expect((await change(before, after)).lines).toEqual([expect.stringMatching(/^rename\(/)]);
});

test('a removal is no question where the new key lies elsewhere', async () => {
  const [db, ui] = [{ url: string() }, { dark: boolean() }];
  const { lines } = await change(
    { db: object({ ...db, pool: int().optional() }), ui: object(ui) },
    { db: object(db), ui: object({ ...ui, font: string().optional() }) },
  );
  expect(lines).toEqual(["remove('db.pool')"]);
});

test('a gap for an unsure rename names the unit, and one for a removal hides no required key', async () => {
  const unsure = await change({ timeoutSeconds: int() }, { waitMs: int() });
  const removal = await change({ debug: boolean() }, { admin: string() });
  expect([...unsure.lines, ...removal.lines]).toEqual([
    'gap timeoutSeconds: it is gone, and may have become "waitMs" (its unit was "seconds" and is now "ms")',
    'gap debug: it is gone, and may have become "admin"',
    'gap admin: it is new and required',
  ]);
});

test('branches that differ only in defaults and descriptions are not taken for each other', async () => {
  const branch = (size, about) => object({ size: int().default(size).describe(about) });
  const keys = { k: z.union([branch(1, 'Small'), branch(9, 'Large')]) };
  expect(await change(keys, keys)).toMatchObject({ early: [], outcome: 'unchanged' });
});

describe('a rename with a new default', () => {
  const [before, after] = [{ workers: int().default(2) }, { maxWorkers: int().default(8) }];

  test('offers the factor that fits, and keeps the value if the author says so', async () => {
    const asked = [];
    const { lines, notices } = await change(before, after, author(['the same'], asked));
    expect([asked, lines, notices]).toEqual([
      [
        {
          question: expect.stringMatching(
            /^workers: as "maxWorkers" .* default was 2 and is now 8/,
          ),
          choices: [
            expect.stringContaining('multiply it by 4'),
            expect.stringContaining('another setting'),
            expect.stringContaining('the same'),
          ],
        },
      ],
      ["rename('workers', 'maxWorkers')"],
      [{ path: 'maxWorkers', reason: 'its default was 2 and is now 8' }],
    ]);
  });

  test('drops the value if it is another setting', async () => {
    expect((await change(before, after, author(['another setting']))).lines).toEqual([
      "remove('workers')",
    ]);
  });
});

describe('a converted key', () => {
  const [before, after] = [{ waitSec: int().default(3) }, { waitMs: int().default(3000) }];

  test('has the conversion ready in its gap', async () => {
    const { source, write, problems } = await change(before, after);
    write(
      'm/1_change.mjs',
      source()
        .replace(/^ +gap\(.*\n/m, '')
        .replace(/\/\/ +(?=transform)/, ''),
    );
    expect(await problems(object(after))).toEqual([]);
  });

  test('is converted from its old variable too, and is left alone in a current file with no version', async () => {
    const { read, warnings } = await change(before, after, author(['by 1000']));
    expect([read({ version: 1 }, { APP_WAIT_SEC: '2' }), read({ waitMs: 5 }), warnings]).toEqual([
      { waitMs: 2000 },
      { waitMs: 5 },
      [],
    ]);
  });

  test.each([[[]], [['pause']]])(
    'is converted under its alias too, if the new key has %j',
    async (aliases) => {
      const now = { waitMs: after.waitMs.meta({ aliases }) };
      const { read, problems } = await change(
        { waitSec: before.waitSec.meta({ aliases: ['pause'] }) },
        now,
        author(['by 1000']),
      );
      expect([read({ pause: 2 }), await problems(object(now))]).toEqual([{ waitMs: 2000 }, []]);
    },
  );

  test('that keeps its name is told of by generate and by verify', async () => {
    const same = { waitSec: int().default(3000).describe('In ms, despite its name') };
    const { warnings, problems } = await change(
      { waitSec: int().default(3) },
      same,
      author(['by 1000']),
    );
    const note = /does not reach variables, nor base and override files that have no version/;
    expect([warnings, await problems(object(same))]).toEqual([
      [{ path: 'waitSec', reason: expect.stringMatching(note) }],
      [expect.stringMatching(note)],
    ]);
  });
});

test('a new default and description need no step if the meaning is the same', async () => {
  const { outcome, notices, list } = await change(
    { port: int().default(80).describe('Port') },
    { port: int().default(8081).describe('The port') },
    author(['the same']),
  );
  expect([outcome, notices.length, list('m')]).toEqual(['refreshed', 1, ['_snapshots']]);
});

describe('a step that is written by hand', () => {
  async function warningsOf(before, after, step) {
    const app = evolving();
    await app.generate(object(before));
    const { outcome, warnings } = await app.generate(object(after), {
      migrations: { '1_step': step },
    });
    expect(outcome).toBe('recorded');
    return warnings.map(({ path, reason }) => `${path}: ${reason}`);
  }
  const SECONDS = [{ waitSec: int().default(3) }, { waitMs: int().default(3000) }];
  const FLAG = [{ noColor: boolean().default(false) }, { color: boolean().default(true) }];
  const DEBUG = [{ debug: boolean().default(false) }, { logLevel: LEVEL }];
  const WORDS = [{ a: int().describe('Old') }, { a: int().describe('New') }];
  const computing = (from, to, compute) => (data) => {
    if (from in data) data[to] = compute(data[from]);
    delete data[from];
  };

  test.each([
    [
      'a bare rename',
      SECONDS,
      [rename('waitSec', 'waitMs')],
      /^waitSec: .*unit was "sec" and is now "ms".*keep its value/,
    ],
    [
      'a function that only moves',
      FLAG,
      computing('noColor', 'color', (on) => on),
      /^noColor: .*lost a negation/,
    ],
    [
      'a wrong factor',
      SECONDS,
      computing('waitSec', 'waitMs', (n) => n * 100),
      /^waitSec: its default was 3, which the steps turn into 300, .* is 3000/,
    ],
    [
      'a dropped value',
      DEBUG,
      [remove('debug')],
      /^debug: .*"logLevel", and no step takes its value/,
    ],
    [
      'a wrong member',
      DEBUG,
      computing('debug', 'logLevel', (on) => (on ? 'debug' : 'warn')),
      /^debug: .*turn into "warn"/,
    ],
    [
      'a conversion under one key',
      [{ wait: int().default(3) }, { wait: int().default(3000) }],
      [transform('wait', (n) => n * 1000)],
      /^wait: .*does not reach variables/,
    ],
    ['an outdated comment', WORDS, [], /^a: .* add replaceComment\('a', 'Old'\)/],
  ])('is told of for %s', async (_, [before, after], step, warning) => {
    expect(await warningsOf(before, after, step)).toEqual([expect.stringMatching(warning)]);
  });

  test.each([
    [SECONDS, [transform('waitSec', (n) => n * 1000), rename('waitSec', 'waitMs')]],
    [FLAG, defineStep({ reads: object(FLAG[0]), up: computing('noColor', 'color', (on) => !on) })],
    [DEBUG, computing('debug', 'logLevel', (on) => (on ? 'debug' : 'info'))],
    [
      [{ waitSec: int().default(60) }, { wait: field.duration().default(60_000) }],
      computing('waitSec', 'wait', (n) => `${n}s`),
    ],
    [WORDS, [replaceComment('a', 'Old')]],
  ])('passes in silence if it is right (%#)', async ([before, after], step) => {
    expect(await warningsOf(before, after, step)).toEqual([]);
  });
});

describe('keys that are renamed, scaled and negated at random', () => {
  const CASES = Number(process.env.DCFG_CASES ?? 80);
  const NOUNS = ['cache', 'retry', 'upload', 'session', 'index', 'backup', 'queue', 'audit'];
  const UNITS = [
    ['Ms', 1],
    ['Seconds', 1000],
    ['Minutes', 60_000],
    ['Hours', 3_600_000],
  ];
  const POLARITIES = [
    ['', 1],
    ['enable', 1],
    ['use', 1],
    ['no', -1],
    ['disable', -1],
    ['skip', -1],
  ];
  const camel = (first, second) =>
    first ? first + second[0].toUpperCase() + second.slice(1) : second;

  /** One setting in two releases, with the user's value in each. A name or a default shows any change. */
  function settingFor(noun, random) {
    const isNamed = random.below(3) > 0;
    const hasDefault = !isNamed || random.below(2) > 0;
    const isFlag = random.below(2) > 0;
    const [fallback, value] = isFlag
      ? [random.pick([1, -1]), random.pick([1, -1])]
      : [(1 + random.below(50)) * 3_600_000, (51 + random.below(50)) * 3_600_000];
    const forms = isFlag ? POLARITIES : UNITS;
    const first = random.pick(forms);
    const second = random.below(2) ? first : random.pick(forms);
    const ends = ['Limit', !isNamed || random.below(3) === 0 ? 'MaxLimit' : 'Limit'];
    const sections = [random.pick(['', 'app']), random.pick(['', 'app', 'app'])];
    return [first, second].map(([word, size], release) => {
      const [name, mark] = [noun + ends[release], isNamed ? word : ''];
      const typed = (meaning) => (isFlag ? meaning * size > 0 : meaning / size);
      const schema = isFlag ? boolean() : int();
      return {
        section: sections[release],
        key: isFlag ? camel(mark, name) : name + mark,
        schema: hasDefault ? schema.default(typed(fallback)) : schema.optional(),
        value: typed(value),
        size,
      };
    });
  }

  function assemble(settings, part, wrap) {
    const entries = (section) =>
      settings.filter((each) => each.section === section).map((each) => [each.key, each[part]]);
    return { ...Object.fromEntries(entries('')), app: wrap(Object.fromEntries(entries('app'))) };
  }

  /** An author who knows what has become of each key, and takes the right choice if it is offered. */
  const knowing = (pairs) => ({
    async choose(question, choices) {
      const [old, now] = pairs.find(([{ key }]) =>
        new RegExp(`^(app\\.)?${key}\\b`).test(question),
      );
      const factor = old.size / now.size;
      const conversion =
        factor === 1
          ? 'the same'
          : factor === -1
            ? 'negate'
            : factor > 1
              ? `multiply it by ${factor}$`
              : `divide it by ${now.size / old.size},`;
      const wanted = new RegExp(
        question.includes(' is gone') ? `now (app\\.)?${now.key}$` : conversion,
      );
      const index = choices.findIndex((choice) => wanted.test(choice));
      return index < 0 ? undefined : index;
    },
  });

  test('keep their meaning through each draft that has no gap', { timeout: 600_000 }, async () => {
    const seen = { gaps: 0, silent: 0, answered: 0 };
    for (let seed = 1; seed <= CASES; seed++) {
      const random = chooser(seed);
      const start = random.below(NOUNS.length - 3);
      const pairs = NOUNS.slice(start, start + 1 + random.below(3)).map((noun) =>
        settingFor(noun, random),
      );
      const releases = [0, 1].map((release) => pairs.map((pair) => pair[release]));
      const [before, after] = releases.map((each) => assemble(each, 'schema', object));
      const [file, meant] = releases.map((each) => assemble(each, 'value', (data) => data));
      for (const asker of [undefined, knowing(pairs)]) {
        const { lines, read } = await change(before, after, asker);
        const hasGap = lines.some((line) => line.startsWith('gap'));
        seen[hasGap ? 'gaps' : asker ? 'answered' : 'silent']++;
        if (!hasGap)
          expect(
            read(file),
            `seed ${seed}: ${JSON.stringify(file)} by ${lines.join(', ')}`,
          ).toEqual(meant);
        if (!hasGap) break;
      }
    }
    expect(Math.min(...Object.values(seen))).toBeGreaterThan(CASES / 5);
  });
});
