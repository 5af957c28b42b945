// biome-ignore-all lint/suspicious/noTemplateCurlyInString: config files have references in this syntax
import fs from 'node:fs';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { defineConfig, editConfig, remove, rename } from 'dcfg';
import { field } from 'dcfg/fields';
import { expect, onTestFinished, test } from 'vitest';
import { z } from 'zod';
import { chooser } from '../support/edits.js';
import { inProcess } from '../support/in-process.js';
import { randomSchema } from '../support/schemas.js';
import { scratch } from '../support/scratch.js';

const CASES = Number(process.env.DCFG_CASES ?? 150);
const FIRST = Number(process.env.DCFG_SEED ?? 0);
const MARK = 'Zq7Mk';
const isMapping = (value) => value?.constructor === Object;
const isMarked = (value) => typeof value === 'string' && value.includes(MARK);

/** Each place in some data, as its holder and key. */
const placesIn = (holder) =>
  Object.entries(holder).flatMap(([key, value]) => [
    [holder, key],
    ...(typeof value === 'object' && value ? placesIn(value) : []),
  ]);

/** Ways for a schema's own code to move or quote the secret `pin`. */
const AROUND = [
  (base) => base,
  (base) => base,
  (base) => base.transform(({ pin, ...rest }) => ({ ...rest, url: `pg://u:${pin}@h`, all: [pin] })),
  (base) => base.transform((value) => new Map(Object.entries(value))),
  (base) => base.superRefine(({ pin }, context) => context.addIssue(`"${pin}" is too weak`)),
  (base) =>
    base.refine(({ pin }) => {
      throw new Error(`cannot check ${pin}`);
    }),
  (base) => z.preprocess((value) => value, base),
];

/** Accidents in a file's text. Each gets the text, a new secret and the format. */
const ACCIDENTS = [
  (text) => text,
  (text) => text,
  (text) => text,
  (text, _, __, random) =>
    text.replace(/^|(?=Zq7)/gm, () =>
      random.chance(0.15) ? random.pick(['] "', '@', '\\q']) : '',
    ),
  (text, secret) => text.replace(/^( *)("?pin"?)( ?[:=] )(.*?)(,?)$/m, `$1$2$3"${secret}"$5\n$&`),
  (text, secret, format) =>
    text.replace(/^ *"?pin\b/m, `${format.startsWith('json') ? '//' : '#'} pin: ${secret}\n$&`),
  (text, secret) => text.replace(/^pin: .*/m, `pin: !${secret}`),
  (text, secret) => text.replace(/^pin: .*/m, `pin: *${secret}`),
  (text, secret) => text.replace(/^pin: .*/m, `pin: !vault ${secret}`),
  (text, secret) => text.replace(/^login:.*(?:\n .*)*/m, `login: {user: u, code:${secret}}`),
  (text, secret) => text.replace(/^login:.*(?:\n .*)*/m, `login:\n  code:${secret}`),
  (text, secret) =>
    text.replace(/^login:.*(?:\n .*)*/m, `login: {<<: {code: ${secret}}, code: c, x: 1}`),
];

function textOf(data, format) {
  try {
    return editConfig('', format, () => data);
  } catch {
    // TOML has no null.
    return '';
  }
}

/** A definition with secrets, and its files. */
function setUp(random, dir) {
  let serial = 0;
  const plain = () => `${MARK}${serial++}`;
  const secret = () =>
    random.pick([
      plain,
      plain,
      () => `a "b ${plain()}`,
      () => `${plain()}\n${plain()}`,
      () => plain().repeat(12),
    ])();
  const { schema: base, text: about, sample } = randomSchema(random, { secret });
  const pin = random.pick([
    field.secret().default(secret()),
    field.secret().max(3).optional(),
    z.string().pipe(field.secret()).optional(),
    z.union([z.literal(false), field.secret()]).optional(),
    field.secret().transform(encodeURI).optional(),
  ]);
  const login = z.object({ user: z.string(), code: field.secret() });
  const own = {
    pin,
    login: login.default({ user: 'u', code: secret() }),
    count: z.int().default(1),
  };
  const dataOf = () => ({ ...sample(random), pin: secret(), login: { user: 'u', code: secret() } });
  const [data, env, format] = [
    dataOf(),
    {},
    random.pick(['yaml', 'yaml', 'toml', 'jsonc', 'json']),
  ];
  for (const [holder, key] of placesIn(data)) {
    if (random.chance(0.04) && isMapping(holder)) holder[`${key}x`] = 1;
    if (!isMarked(holder[key])) {
      if (random.chance(0.03)) holder[key] = random.pick(['x', 5, [true]]);
    } else if (random.chance(0.1)) holder[key] = `\${UNSET:-${plain()}}`;
    else if (random.chance(0.12))
      [env[`V${serial}`], holder[key]] = [holder[key], `\${V${serial}}`];
  }
  if (random.chance(0.3)) data.stray = secret();
  for (const [key, value] of Object.entries(dataOf())) {
    const text = typeof value === 'string' ? value : JSON.stringify(value);
    const name = `APP_${key.replace(/[A-Z]/g, '_$&').toUpperCase()}`;
    if (random.chance(0.12)) env[name] = random.chance(0.7) ? text : text.slice(0, -1);
  }
  const isOld = random.chance(0.4);
  const { pin: oldPin, ...rest } = data;
  const stored = isOld ? { ...rest, old: oldPin, gone: secret() } : { version: 1, ...data };
  const fileName = `app.${format}`;
  const text = random.pick(ACCIDENTS)(textOf(stored, format), plain(), format, random);
  fs.writeFileSync(join(dir, fileName), text);
  for (const name of ['base.yml', 'over.json'])
    if (random.chance(0.2)) fs.writeFileSync(join(dir, name), JSON.stringify(dataOf(), null, 1));
  const warnings = [];
  const Config = defineConfig({
    fileName,
    schema: random.pick(AROUND)(base.extend(own)),
    migrations: { '1_a': [rename('old', 'pin'), remove('gone')] },
    baseFiles: ['base.yml'],
    overrideFiles: ['over.json'],
    env,
    envPrefix: 'APP',
    expandEnv: true,
    tags: {
      vault(name) {
        if (random.chance(0.5)) throw new Error(`no entry ${name}`);
        return plain();
      },
    },
    onWarning: (issue) => warnings.push(issue),
    ...(random.chance(0.2) && {
      afterRead: (value) =>
        isMapping(value) ? { ...value, header: `Bearer ${value.pin}` } : value,
    }),
  });
  const keys = Object.keys(data);
  return {
    io: new Config(dir),
    warnings,
    secret,
    keys,
    about: `${about}\n${text}\n${inspect(env)}`,
  };
}

/** The calls. The value that `read` or `update` gives, and the texts of `migrate` and `sync`, are the caller's own. */
function callsOn(io, secret) {
  const withoutTexts = ({ before, after, ...rest }) => rest;
  return {
    check: () => io.check(),
    explain: () => io.explain(),
    template: () => [io.template(), io.template({ commented: true })],
    jsonSchema: () => io.jsonSchema(),
    parse: () => void io.parse({ pin: secret(), login: secret() }),
    migrate: () => withoutTexts(io.migrate({ dryRun: true })),
    sync: () => withoutTexts(io.sync({ dryRun: true })),
    read: () => void io.read(),
    update: () => void io.update((draft) => Object.assign(draft, { count: 2, pin: secret() })),
    write: () => io.write({ pin: secret(), login: { user: 1, code: [secret()] } }),
  };
}

function commandsOn({ path }, dir, key, secret) {
  return [
    ['check'],
    ['check', '--json'],
    ['status'],
    ['get'],
    ['get', key],
    ['explain'],
    ['explain', key, '--json'],
    ['migrate', '--dry-run'],
    ['migrate', '--dry-run', '--json'],
    ['sync', '--dry-run'],
    ['sync', '--dry-run', '--commented', '--json'],
    ['set', 'pin', secret(), '--dry-run'],
    ['set', 'login', JSON.stringify({ user: 'u', code: secret() }).slice(0, -1)],
    ['set', 'login', JSON.stringify({ user: 'u', code: secret() }), '--dry-run'],
    ['set', 'count', '3'],
    ['unset', 'login', '--dry-run'],
    ['unset', key, '--dry-run'],
    ['convert', path, join(dir, 'out.toml')],
    ['docs'],
    ['schema'],
    ['init', '--stdout'],
    ['migrate'],
    ['sync'],
  ];
}

test('a marker in each secret is in no output of any call or command', async () => {
  const [dcfg, root] = [inProcess(), scratch()];
  const leaks = [];
  // A stack has no values in it, and mapping thousands of them to their sources would take most of the time.
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 0;
  onTestFinished(() => void Object.assign(Error, { stackTraceLimit }));
  let [valid, masked] = [0, 0];
  for (let seed = FIRST; seed < FIRST + CASES && leaks.length < 5; seed++) {
    const [random, dir] = [chooser(seed), root.path(String(seed))];
    fs.mkdirSync(dir);
    const { io, warnings, secret, keys, about } = setUp(random, dir);
    const see = (what, output) => {
      const text =
        typeof output === 'string'
          ? output
          : inspect(output, { depth: null, maxStringLength: null });
      if (text.includes('***')) masked++;
      if (text.includes(MARK) && !leaks.at(-1)?.startsWith(`seed ${seed},`))
        leaks.push(`seed ${seed}, ${what}:\n${text}\nfrom ${about}`);
    };
    if (io.check().every(({ severity }) => severity !== 'error')) valid++;
    for (const args of commandsOn(io, dir, random.pick(keys), secret))
      if (random.chance(0.12)) see(args.join(' '), (await dcfg(io, '--verbose', ...args)).output);
    for (const [name, call] of Object.entries(callsOn(io, secret))) {
      try {
        see(name, call());
      } catch (error) {
        see(name, error);
      }
    }
    see('onWarning', warnings);
    fs.rmSync(dir, { recursive: true });
  }
  expect(leaks.join('\n\n')).toBe('');
  // Neither only errors nor only silence would prove anything.
  expect(valid).toBeGreaterThan(CASES / 10);
  expect(masked).toBeGreaterThan(CASES);
});
