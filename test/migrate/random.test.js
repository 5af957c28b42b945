import { append, defineStep, move, prune, remove, rename, setDefault, transform } from 'dcfg';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { chooser } from '../support/edits.js';
import { config } from '../support/scratch.js';

const CASES = Number(process.env.DCFG_CASES ?? 300);

/** For each type: its schema, its values, what a step computes from one, and the ways to type one. */
const TYPES = {
  boolean: {
    schema: z.boolean(),
    values: [true, false],
    compute: (value) => !value,
    typings: (value) => [
      `${value}`,
      `"${value}"`,
      value ? '"yes"' : '"No"',
      value ? '"ON"' : '"off"',
    ],
  },
  number: {
    schema: z.number(),
    values: [0, 1, 30, 2.5],
    compute: (value) => value + 1,
    typings: (value) => [`${value}`, `"${value}"`],
  },
  string: {
    schema: z.string(),
    values: ['fast', 'no', '1.10', '30'],
    compute: (value) => `${value.toUpperCase()}!`,
    typings: (value) => [`"${value}"`, ...(Number(value) ? [value] : [])],
  },
  list: {
    schema: z.array(z.number()),
    values: [[], [1], [2, 3]],
    compute: (items) => items.map((item) => item + 1),
    typings: (items) => [`[${items}]`, `[${items.map((item) => `"${item}"`)}]`],
  },
};
const NAMES = [
  'logLevel',
  'maxConns',
  'port',
  'useTls',
  'title',
  'retryWait',
  'mode',
  'dirs',
  'hostName',
  'depth',
];
const SECTIONS = ['', '', 'webServer', 'db'];

const pathOf = ({ section, name }) => (section ? `${section}.${name}` : name);
const holderOf = (data, { section }) => (section ? data[section] : data);

function schemaOf(keys) {
  const fieldsIn = (section) =>
    Object.fromEntries(
      keys
        .filter((key) => key.section === section)
        .map(({ name, type }) => [name, TYPES[type].schema.optional()]),
    );
  const sections = [...new Set(keys.map(({ section }) => section))].filter(Boolean);
  return z.object({
    ...fieldsIn(''),
    ...Object.fromEntries(sections.map((name) => [name, z.object(fieldsIn(name))])),
  });
}

/** A step's parts, and the keys with the values that they must leave. The keys are the oracle. */
function randomStep({ pick, chance }, old, fresh, isWritten) {
  let keys = old;
  const parts = [];
  let computes = false;
  for (const key of old.filter(() => chance(0.6))) {
    const others = keys.filter((each) => each !== key);
    const renamed = { ...key, name: fresh() };
    const moved = { ...renamed, section: pick([...SECTIONS, 'extra']) };
    const { compute, values } = TYPES[key.type];
    const computed = key.value === undefined ? undefined : compute(key.value);
    const list = others.find(({ type }) => type === 'list' && key.type === 'list');
    const kind = pick(['rename', 'move', 'remove', 'transform', 'function', 'default', 'append']);
    computes ||= kind === 'transform' || kind === 'function';
    if (!keys.includes(key)) continue;
    if (kind === 'append' && list) {
      const value = key.value === undefined ? list.value : [...(list.value ?? []), ...key.value];
      keys = [...others.filter((each) => each !== list), { ...list, value }];
      parts.push(append(pathOf(key), pathOf(list)));
    } else if (kind === 'remove') {
      keys = others;
      parts.push(remove(pathOf(key)), ...(key.section ? [prune(key.section)] : []));
    } else if (kind === 'transform') {
      keys = [...others, { ...key, value: computed }];
      parts.push(transform(pathOf(key), compute));
    } else if (kind === 'default') {
      keys = [...others, { ...key, value: key.value ?? (isWritten ? values[0] : undefined) }];
      parts.push(setDefault(pathOf(key), values[0]));
    } else if (kind === 'function') {
      keys = [...others, { ...renamed, value: computed }];
      parts.push((data) => {
        const holder = holderOf(data, key);
        if (holder?.[key.name] !== undefined) holder[renamed.name] = compute(holder[key.name]);
        delete holder?.[key.name];
      });
    } else {
      keys = [...others, kind === 'rename' ? renamed : moved];
      parts.push(
        kind === 'rename' ? rename(pathOf(key), renamed.name) : move(pathOf(key), pathOf(moved)),
      );
    }
  }
  return {
    keys,
    step: computes || chance(0.3) ? defineStep({ reads: schemaOf(old), up: parts }) : parts,
  };
}

/** The keys as someone might type them, and the variables that the text refers to. */
function typeOut({ pick, chance }, keys, format) {
  const env = {};
  const spell = (name) =>
    pick([
      name,
      name.toUpperCase(),
      name.replace(/[A-Z]/, (c) => `_${c.toLowerCase()}`),
      name.replace(/[A-Z]/, '-$&'),
    ]);
  const textOf = ({ type, value, name }) => {
    if (value === undefined) return format !== 'toml' && chance(0.4) ? 'null' : undefined;
    if (type === 'list' || !chance(0.15)) return pick(TYPES[type].typings(value));
    env[name] = String(value);
    return `"\${${name}}"`;
  };
  const pair = (name, text) =>
    format === 'toml' ? `${spell(name)} = ${text}` : `"${spell(name)}": ${text}`;
  const pairsIn = (section) =>
    keys.flatMap((key) => {
      const text = key.section === section ? textOf(key) : undefined;
      return text === undefined ? [] : pair(key.name, text);
    });
  const sections = [...new Set(keys.map(({ section }) => section))].filter(Boolean);
  const pairs = [
    pair('version', pick(['0', '"0"'])),
    ...pairsIn(''),
    ...sections.map((name) => pair(name, `{ ${pairsIn(name).join(', ')} }`)),
  ];
  return { env, text: format === 'json' ? `{${pairs.join(',\n')}}\n` : `${pairs.join('\n')}\n` };
}

test('however a file is typed, and in whichever format and layer, migration gives the same settings', () => {
  for (let seed = 1; seed <= CASES; seed++) {
    const random = chooser(seed);
    const { pick, chance } = random;
    const [format, layer] = [
      pick(['yml', 'toml', 'json']),
      pick(['main', 'scopes', 'baseFiles', 'overrideFiles']),
    ];
    let keys = NAMES.filter(() => chance(0.6)).map((name) => {
      const type = pick(Object.keys(TYPES));
      return {
        name,
        type,
        section: pick(SECTIONS),
        value: chance(0.75) ? pick(TYPES[type].values) : undefined,
      };
    });
    const { text, env } = typeOut(random, keys, format);
    const [migrations, fresh] = [
      {},
      (
        (count) => () =>
          `newKey${count++}`
      )(0),
    ];
    for (const name of ['1_a', '2_b'])
      ({ keys, step: migrations[name] } = randomStep(
        random,
        keys,
        fresh,
        !layer.endsWith('Files'),
      ));
    const name = `typed.${format}`;
    const place = { main: { fileName: name }, scopes: { scopes: { user: name } } }[layer] ?? {
      [layer]: [name],
    };
    const file = config(
      undefined,
      { schema: schemaOf(keys), migrations, expandEnv: true, env, ...place },
      { [name]: text },
    );
    const settings = () => {
      const value = file.io.read();
      return keys.map((key) => [pathOf(key), holderOf(value, key)[key.name]]);
    };
    const expected = keys.map((key) => [pathOf(key), key.value]);
    const label = `seed ${seed}, ${layer}:\n${text}`;
    expect(
      () => expect([settings(), settings()], label).toEqual([expected, expected]),
      label,
    ).not.toThrow();
  }
});
