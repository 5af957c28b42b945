import { describe, expect, test } from 'vitest';
import { definition } from '../support/app.js';
import { project } from '../support/scratch.js';

/** Records one schema, changes it to another, and generates. */
function evolve(before, after) {
  const folder = project({ 'dcfg.config.mjs': definition(before) });
  expect(folder.dcfg('generate', 'first').stdout).toContain('Recorded the schema of version 0');
  folder.write('dcfg.config.mjs', definition(after));
  const early = folder.dcfg('verify');
  return {
    ...folder,
    early,
    result: JSON.parse(folder.dcfg('generate', 'change', '--json').stdout),
  };
}

const text = (fallback) => `z.string().default('${fallback}')`;

test('harmless changes refresh the snapshot and need no step', () => {
  const { result, early, list, dcfg } = evolve(
    "a: z.int().min(5).default(5), b: z.enum(['x']), c: z.string(), old: z.string().optional()",
    "c: z.string().nullable().optional(), b: z.enum(['x', 'y']), a: z.number().default(6), d: z.object({ e: z.int().default(1) }), fresh: z.string().optional().meta({ aliases: ['old'] })",
  );
  expect([early.status, result, list('m')]).toMatchObject([
    0,
    { outcome: 'refreshed', notices: [{ path: 'a', reason: 'its default was 5 and is now 6' }] },
    ['_snapshots'],
  ]);
  expect([dcfg('generate').stdout, dcfg('verify').stdout]).toEqual([
    expect.stringContaining('has not changed'),
    expect.stringMatching(/^1 snapshot, \d+ samples, 0 fixtures: no errors\n$/),
  ]);
});

test.each([
  [
    'a rename, by its default',
    `title: ${text('x')}`,
    `name: ${text('x')}`,
    ["rename('title', 'name')"],
  ],
  [
    'a rename, by its description',
    "a: z.int().describe('Port'), c: z.int().describe('Size')",
    "d: z.int().describe('Size'), b: z.int().describe('Port')",
    ["rename('a', 'b')", "rename('c', 'd')"],
  ],
  [
    'moves that strip a prefix',
    'log_on: z.boolean(), stats_on: z.boolean()',
    'log: z.object({ on: z.boolean() }), stats: z.object({ on: z.boolean() })',
    ["move('log_on', 'log.on')", "move('stats_on', 'stats.on')"],
  ],
  [
    'a section and a key in it',
    `db: z.object({ host: z.string(), port: z.int(), user: ${text('u')} })`,
    `store: z.object({ host: z.string(), port: z.int(), login: ${text('u')} })`,
    ["rename('db', 'store')", "rename('store.user', 'login')"],
  ],
  [
    'renames in list items and records',
    'l: z.array(z.object({ addr_ip: z.string() })), m: z.record(z.string(), z.object({ max: z.int() }))',
    'l: z.array(z.object({ ip: z.string() })), m: z.record(z.string(), z.object({ maxSize: z.int() }))',
    ["rename('l.*.addr_ip', 'ip')", "rename('m.*.max', 'maxSize')"],
  ],
  [
    'a wrapped value',
    'tls: z.boolean()',
    'tls: z.object({ enabled: z.boolean(), cert: z.string().optional() })',
    ["move('tls', 'tls.enabled')"],
  ],
  [
    'a removed key with an awkward name',
    `a: z.int(), "it's.\\n": z.string()`,
    'a: z.int()',
    [String.raw`remove('["it\'s.\\n"]')`],
  ],
  [
    'a scalar turned into a list',
    'host: z.string()',
    'hosts: z.array(z.string())',
    ["rename('host', 'hosts')", expect.stringContaining("transform('hosts'")],
  ],
])('it finds %s, and the step passes verify', (_, before, after, codes) => {
  const { result, early, list, dcfg } = evolve(before, after);
  expect([early.status, early.stdout]).toEqual([
    1,
    expect.stringContaining('no migration covers that'),
  ]);
  expect([result.changes.map(({ code }) => code), list('m'), list('m/_snapshots')]).toEqual([
    codes,
    ['1_change.mjs', '_snapshots'],
    ['0.json', '1.json'],
  ]);
  expect(dcfg('verify')).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^2 snapshots/),
  });
});

test.each([
  ['a changed type', 'a: z.string()', 'a: z.int()', 'it was text and is now a whole number'],
  [
    'a number that is now a duration',
    'a: z.int()',
    'a: field.duration()',
    'it was a whole number and is now a duration',
  ],
  ['a dropped member', "a: z.enum(['x', 'y'])", "a: z.enum(['x'])", '"y" is no longer allowed'],
  ['a new required key', '', 'a: z.string()', 'it is new and required'],
  ['a key that is now required', 'a: z.string().optional()', 'a: z.string()', 'it is now required'],
  ['a tighter bound', 'a: z.int().max(9)', 'a: z.int().max(5)', 'its maximum is now 5'],
  [
    'two equal candidates',
    `a: ${text('x')}`,
    `b: ${text('x')}, c: ${text('x')}`,
    'it is gone, and may have become "b" or "c"',
  ],
])('%s leaves a gap that fails the step', (_, before, after, reason) => {
  const { result, dcfg, write } = evolve(before, after);
  write('app.yml', '{}\n');
  expect(result.changes).toEqual([{ path: 'a', reason }]);
  expect([dcfg('verify').status, dcfg('migrate')]).toMatchObject([
    1,
    { status: 1, stderr: expect.stringContaining(`gap to fill in. a: ${reason}`) },
  ]);
});

describe('verify', () => {
  /** Verifies a step that was written by hand. */
  function verify(before, after, step, files = {}) {
    const folder = project({ 'dcfg.config.mjs': definition(before) });
    folder.dcfg('generate');
    for (const [name, content] of Object.entries({
      'dcfg.config.mjs': definition(after),
      'm/1_step.mjs': `import { rename } from 'dcfg'; ${step}`,
      ...files,
    }))
      folder.write(name, content);
    folder.dcfg('generate');
    return folder.dcfg('verify');
  }
  const [OLD, NEW] = [`title: ${text('x')}`, `name: ${text('x')}`];

  test('a misspelt destination fails', () => {
    expect(verify(OLD, NEW, "export const migrate = [rename('title', 'nmae')]")).toMatchObject({
      status: 1,
      stdout: expect.stringContaining(
        'unknown key "nmae". Did you mean "name"?\n  in the full sample of version 0',
      ),
    });
  });

  test('each branch of an enum and of a union is tried', () => {
    const union = (key) =>
      `s: z.discriminatedUnion('k', [z.object({ k: z.literal('a') }), z.object({ k: z.literal('b'), ${key}: z.int().optional() })])`;
    const { stdout } = verify(
      `e: z.enum(['a', 'b', 'c']), ${union('old')}`,
      `e: z.enum(['a', 'b']), ${union('fresh')}`,
      'export const migrate = []',
    );
    expect(stdout).toMatch(/e: expected "a" or "b", found "c"[\s\S]*unknown key "s.old"/);
  });

  test('a value that vanishes is a warning, and what cannot be sampled a note', () => {
    const rest = String.raw`id: z.string().regex(/^[a-f]{4}-\d+$/), odd: z.string().regex(/^(a|b)x\1$/), even: z.int().refine((n) => n === 2, 'not two'), wait: field.duration()`;
    const { status, stdout } = verify(
      `${OLD}, ${rest}`,
      `${NEW}, ${rest}`,
      'export const migrate = (data) => { delete data.title }',
    );
    expect([status, stdout.split('\n').slice(0, -2).sort()]).toEqual([
      0,
      [
        expect.stringMatching(/^note: even: the check "not two" could not be sampled/),
        expect.stringMatching(/^note: odd: the pattern/),
        expect.stringMatching(/^warning: title: its value vanishes in 1_step/),
      ],
    ]);
  });

  test('a way down that does not give the data back fails', () => {
    expect(
      verify(
        OLD,
        NEW,
        "export const migrate = [rename('title', 'name')], down = [rename('name', 'titel')]",
      ),
    ).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('title: up and then down 1_step'),
    });
  });

  test('fixtures are compared byte for byte', () => {
    const files = {
      'm/_fixtures/a.before.toml': 'title = "x" # c\n',
      'm/_fixtures/a.after.toml': 'version = 1\nname = "x"  # c\n',
      'm/_fixtures/b/before.yml': '',
    };
    expect(
      verify(OLD, NEW, "export const migrate = [rename('title', 'name')]", files),
    ).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(
        /\+name = "x" # c\n.*b\/after.yml: this half of a fixture is missing\n.*2 errors/,
      ),
    });
  });
});
