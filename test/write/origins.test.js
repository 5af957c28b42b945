// biome-ignore-all lint/suspicious/noTemplateCurlyInString: config files have references in this syntax
import { field } from 'dcfg/fields';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { config, thrown } from '../support/scratch.js';

const text = z.string().optional();
const user = () => z.object({ name: z.string(), key: field.secret() });
const schema = z.object({
  n: z.int().default(0),
  db: text,
  bind: text,
  key: field.secret().optional(),
  tokens: z.array(field.secret()).default([]),
  ports: z.array(z.int()).default([]),
  admins: z.array(user()).default([]),
  guests: z.array(user()).default([]),
  roles: field.set(field.secret()).optional(),
  ids: z.set(z.string()).optional(),
  extra: z.any().optional(),
});

function setUp(content, env = {}, others = {}) {
  const vault = { a: 'hunter-a', b: 'hunter-b' };
  const options = {
    schema,
    env,
    envPrefix: 'APP',
    expandEnv: true,
    tags: { vault: (name) => vault[name] },
  };
  return {
    vault,
    ...config(
      content,
      { ...options, baseFiles: ['base.yml'], overrideFiles: ['over.yml'] },
      others,
    ),
  };
}

test.each([
  [
    'an equal value picks up no reference',
    'db: ${H:-localhost}\n',
    (c) => {
      c.bind = 'localhost';
    },
    'db: ${H:-localhost}\nbind: localhost\n',
  ],
  [
    'nor one that a variable gives',
    'db: ${HOST}\n',
    (c) => {
      c.bind = 'example.org';
    },
    'db: ${HOST}\nbind: example.org\n',
  ],
  [
    'a moved value keeps its reference',
    'db: ${HOST}\n',
    (c) => {
      [c.bind, c.db] = [c.db, 'x'];
    },
    'db: x\nbind: ${HOST}\n',
  ],
  [
    'swapped values keep their tags',
    'db: !vault a # one\nbind: a # two\n',
    (c) => {
      [c.bind, c.db] = [c.db, c.bind];
    },
    'db: a # one\nbind: !vault a # two\n',
  ],
  [
    'a value that is set loses its tag',
    'db: !vault a\n',
    (c) => {
      c.db = 'a';
    },
    'db: a\n',
  ],
  [
    'a tagged item is not its plain twin',
    'tokens: [!vault a, a]\n',
    (c) => c.tokens.shift(),
    'tokens: [a]\n',
  ],
  [
    'an item keeps its tag in another list',
    'admins: [{name: x, key: !vault a}]\n',
    (c) => c.guests.push(c.admins.pop()),
    'admins: []\nguests:\n  - {name: x, key: !vault a}\n',
  ],
  [
    'a copied item keeps its tag',
    'admins:\n  - name: x\n    key: !vault a\n',
    (c) => c.admins.push({ ...c.admins[0], name: 'z' }),
    'admins:\n  - name: x\n    key: !vault a\n  - name: z\n    key: !vault a\n',
  ],
  [
    'a set keeps its tags',
    'roles: [!vault a, !vault b]\n',
    (c) => c.roles.add('x').delete('hunter-a'),
    'roles: [!vault b, x]\n',
  ],
  [
    'so does a set of zod, with an item twice',
    'ids: [q, q, !vault a]\n',
    (c) => c.ids.add('x'),
    'ids: [q, !vault a, x]\n',
  ],
  [
    'references under z.any stay',
    'extra:\n  l: ["${HOST}", !vault a]\n',
    (c) => c.extra.l.unshift(1),
    'extra:\n  l: [1, "${HOST}", !vault a]\n',
  ],
  [
    'a list from a reference is replaced',
    'tokens: ${KEYS}\n',
    (c) => {
      c.tokens = ['x'];
    },
    'tokens:\n  - x\n',
  ],
])('%s', (_, before, change, after) => {
  const { io, text } = setUp(before, { HOST: 'example.org', KEYS: 's1,s2' });
  io.update(change);
  expect(text()).toBe(after);
});

describe.each([
  ['a variable', 'n: 1\n', { APP_TOKENS: 's1,s2' }, {}, 'APP_TOKENS'],
  ['a reference', 'tokens: ${KEYS}\n', { KEYS: 's1,s2' }, {}, '${KEYS}'],
  ['an override file', 'n: 1\n', {}, { 'over.yml': 'tokens: [s1, s2]\n' }, 'over.yml'],
  ['a base file', 'n: 1\n', {}, { 'base.yml': 'tokens: [s1, s2]\n' }, 'base.yml'],
])('a list of secrets from %s', (_, content, env, others, source) => {
  test.each([
    ['push', (io) => io.update((c) => c.tokens.push('x'))],
    ['pop', (io) => io.update((c) => c.tokens.pop())],
    ['set', (io) => io.set('tokens', [...io.read().tokens, 'x'])],
    [
      'a copy to another key',
      (io) =>
        io.update((c) => {
          c.db = c.tokens[0];
        }),
    ],
  ])('is not written by %s', (_, change) => {
    const { io, text } = setUp(content, env, others);
    const { code, message } = thrown(() => change(io));
    expect([code, text()]).toEqual(['EDIT', content]);
    expect(message).toContain(source);
    expect(message.replace(/\/\S+/g, '')).not.toMatch(/s[12]/);
  });
});

test("a variable's numbers are not written either, and a base file's are", () => {
  expect(thrown(() => setUp('', { APP_PORTS: '1,2' }).io.update((c) => c.ports.push(3))).code).toBe(
    'EDIT',
  );
  const { io } = setUp('', {}, { 'base.yml': 'ports: [1]\ntokens: ["${T:-t}"]\n' });
  expect(io.update((c) => c.ports.push(3) + c.tokens.push('x'))).toMatchObject({
    ports: [1, 3],
    tokens: ['t', 'x'],
  });
});

test('a secret that is built into other text, or into a key, is refused', () => {
  const { io } = setUp('key: ${KEY}\nextra: {}\n', { KEY: 'hunter2' });
  for (const change of [
    (c) => {
      c.db = `pg://u:${c.key}@h`;
    },
    (c) => {
      c.extra[c.key] = 1;
    },
  ]) {
    const { code, message } = thrown(() => io.update(change));
    expect([code, message.includes('hunter2')]).toEqual(['EDIT', false]);
  }
});

test("a variable's value is not written in a copy of its section, nor a secret number in another key", () => {
  const db = z.object({ host: z.string() });
  const { io } = config('n: 1\n', {
    schema: z.object({
      db,
      spares: z.array(db).default([]),
      n: z.int(),
      pin: z.int().meta({ secret: true }),
    }),
    envPrefix: 'APP',
    env: { APP_DB_HOST: 'internal', APP_PIN: '482913' },
  });
  for (const change of [(c) => c.spares.push(c.db), (c) => ({ ...c, n: c.pin })])
    expect(thrown(() => io.update(change)).message).toMatch(/cannot be written: .* APP_/);
});

describe('a value from an earlier read', () => {
  test.each([
    [
      'a reference',
      'key: ${KEY}\n',
      { KEY: 'old-secret' },
      (env) => {
        env.KEY = 'new-secret';
      },
    ],
    [
      'a reference that is no secret',
      'db: ${H}\n',
      { H: 'a' },
      (env) => {
        env.H = 'b';
      },
    ],
    [
      'a reference in a list',
      'tokens: [x, "${KEY}"]\n',
      { KEY: 'old' },
      (env) => {
        env.KEY = 'new';
      },
    ],
    [
      'a variable',
      'db: x\n',
      { APP_KEY: 'old-secret' },
      (env) => {
        env.APP_KEY = 'new-secret';
      },
    ],
    ['a variable that is gone', 'db: x\n', { APP_TOKENS: 's1,s2' }, (env) => delete env.APP_TOKENS],
    [
      'a tag',
      'key: !vault a\n',
      {},
      (_, vault) => {
        vault.a = 'rotated';
      },
    ],
  ])('is not written once %s has changed', (_, content, given, rotate) => {
    const env = { ...given };
    const { io, text, vault, warnings } = setUp(content, env);
    const earlier = io.read();
    rotate(env, vault);
    io.read();
    io.write({ ...earlier, n: 2 });
    expect(text()).toBe(`${content}n: 2\n`);
    expect(warnings).toMatchObject([{ message: expect.stringContaining('earlier read') }]);
  });

  test('is not written with a new item beside it', () => {
    const env = { APP_TOKENS: 's1,s2' };
    const { io, text } = setUp('n: 1\n', env);
    const earlier = io.read();
    delete env.APP_TOKENS;
    earlier.tokens.push('x');
    expect([thrown(() => io.write(earlier)).code, text()]).toEqual(['EDIT', 'n: 1\n']);
  });

  test('that the app has changed since is written', () => {
    const { io, text } = setUp('extra:\n  a: ${H}\n', { H: 'example.org' });
    const value = io.read();
    value.extra.a = 'other';
    io.write(value);
    expect(text()).toBe('extra:\n  a: other\n');
  });

  test('does not keep update from assigning the same on purpose', () => {
    const env = { APP_N: '5' };
    const { io, text } = setUp('n: 1\n', env);
    io.read();
    delete env.APP_N;
    io.update((c) => {
      c.n = 5;
    });
    expect(text()).toBe('n: 5\n');
  });
});

test.each([
  ['shift', (list) => void list.shift(), '[a, "${B}"]'],
  ['splice', (list) => void list.splice(1, 1), '["${A}", "${B}"]'],
  ['filter', (list) => list.filter((_, index) => index > 0), '[a, "${B}"]'],
])('of equal items, the one that %s takes out goes', (_, change, after) => {
  const { io, read } = setUp('tokens: ["${A}", a, "${B}"]\n', { A: 'a', B: 'a' });
  io.update((draft) => {
    draft.tokens = change(draft.tokens) ?? draft.tokens;
  });
  expect(read('app.yml')).toBe(`tokens: ${after}\n`);
});
