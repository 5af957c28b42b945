import { remove, rename } from 'dcfg';
import { field } from 'dcfg/fields';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { inProcess } from '../support/in-process.js';
import { config } from '../support/scratch.js';

const login = z.object({ user: z.string().optional(), pin: field.secret().optional() });
const schema = z.object({ port: z.int().default(80), db: login, all: z.array(login).optional() });
const valuesOf = (io) => Object.fromEntries(io.explain().map(({ path, value }) => [path, value]));

test.each([
  ['hidden by a variable', 'app.yml', 'all: [{user: u, pin: abc}]', 'all: [{user: u, pin: ***}]'],
  [
    'duplicated',
    'app.json',
    '{"db": {"pin": "abc", "pin": 1},',
    '{"db": {"pin": ***, "pin": ***},',
  ],
  ['stuck to its key', 'app.yml', 'db: {pin:abc}', 'db: {pin:***}'],
  ['in place of its section', 'app.yml', 'db: pin=abc', 'db: ***'],
  ['taken for a tag', 'app.yml', 'db:\n  pin: &a !abc\n    x', '    ***'],
  ['commented out', 'app.yml', '# pin: abc', '# pin: ***'],
  [
    'overridden in a merge',
    'app.yml',
    'db: {<<: {pin: abc}, pin: x}',
    'db: {<<: {pin: ***}, pin: ***}',
  ],
])('a frame masks a short secret that is %s', (_, fileName, line, shown) => {
  const rest = fileName === 'app.json' ? '"port": "x"}' : 'port: x';
  const { io } = config(`${line}\n${rest}\n`, {
    schema,
    fileName,
    envPrefix: 'A',
    env: { A_ALL: '[]' },
  });
  const issues = io.check();
  expect(issues.find(({ path }) => path === 'port').frame).toContain(` | ${shown}\n`);
  expect(JSON.stringify(issues.map(({ file, ...issue }) => issue))).not.toContain('abc');
});

test("the schema's own message does not quote a value that is stuck to its key", () => {
  const all = z.preprocess((value) => value, z.array(z.strictObject(login.shape)));
  const { io } = config('all: [{pin:abc}]\n', { schema: z.object({ all }) });
  expect(io.check()).toMatchObject([{ path: 'all.0.pin:***', message: 'unknown key "pin:***"' }]);
});

test('a weak secret garbles neither a message nor a key', () => {
  const weak = z.object({ number: field.secret(), port: z.int() });
  expect(config('number: number\nport: x\n', { schema: weak }).io.check()).toMatchObject([
    {
      message: 'expected a number, found "x"',
      frame: '  1 | number: ***\n  2 | port: x\n    |       ^',
    },
  ]);
});

test('explain masks what a transform or a hook makes of a secret, and shows the rest', () => {
  const db = login.transform(({ user, pin }) => ({ name: user, auth: btoa(pin), size: 3 }));
  const afterRead = (value) => ({ ...value, header: `Basic ${value.db.auth}` });
  const { io } = config('db: {user: u, pin: abc}\n', { schema: schema.extend({ db }), afterRead });
  expect(valuesOf(io)).toEqual({
    port: 80,
    'db.name': 'u',
    'db.auth': '***',
    'db.size': 3,
    header: '***',
  });
});

test('a key that is secret in another branch of a union is shown', () => {
  const item = z.discriminatedUnion('type', [
    z.object({ type: z.literal('open'), value: z.string() }),
    z.object({ type: z.literal('shut'), value: field.secret() }),
  ]);
  const { io } = config('a: {type: open, value: Text1}\nb: {type: shut, value: Text2}\n', {
    schema: z.object({ a: item, b: item }),
  });
  expect(valuesOf(io)).toMatchObject({ 'a.value': 'Text1', 'b.value': '***' });
});

test.each([
  ['has secrets', schema, '-old: ***\n-apiKey: ***\n'],
  ['has none left', z.object({ port: z.int() }), '-old: abc\n-apiKey: ***\n'],
])('a diff masks what a step drops where the schema %s', async (_, schema, dropped) => {
  const migrations = { '1_a': [remove('old'), remove('apiKey'), rename('p', 'port')] };
  const { io } = config('old: abc\napiKey: def\np: 8080\n', { schema, migrations });
  const { output } = await inProcess()(io, 'migrate', '--dry-run');
  expect(output).toContain(`${dropped}-p: 8080\n`);
});
