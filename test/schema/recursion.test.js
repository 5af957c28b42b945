import { defineConfig, rename, transform } from 'dcfg';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { definition } from '../support/app.js';
import { project, scratch } from '../support/scratch.js';

// Each value here can be reached in millions of ways through its schema.

const range = (count) => Array.from({ length: count }, (_, i) => i);
const DEPTH = 30;
const PATH = range(DEPTH).map(() => 'a');
const nested = (leaf, depth = DEPTH) => range(depth).reduce((a) => ({ a }), leaf);

function open(schema, data, options) {
  const { dir, write } = scratch();
  write('app.yml', JSON.stringify(data));
  const warnings = [];
  const onWarning = ({ message }) => warnings.push(message);
  const io = new (defineConfig({ fileName: 'app.yml', schema, onWarning, ...options }))(dir);
  return Object.assign(io, { warnings });
}

const Twins = z.lazy(() =>
  z.union([
    z.int(),
    z.object({ a: Twins, p: z.int().optional() }),
    z.object({ a: Twins, q: z.string().optional() }),
  ]),
);

describe.each([
  ['z.json()', z.object({ a: z.json() })],
  ['a union whose branches share a key', z.object({ a: Twins })],
])('deep in %s', (_, schema) => {
  test('set changes one value', () => {
    const io = open(schema, nested(1));
    io.set(PATH, 2);
    expect(io.read()).toEqual(nested(2));
  });

  test('the option secrets hides one value', () => {
    const io = open(schema, nested(4711), { secrets: [PATH] });
    expect(JSON.stringify(io.explain())).not.toContain('4711');
    expect(io.read()).toEqual(nested(4711));
  });

  test('steps rename and change a key', () => {
    const steps = [rename([...PATH.slice(1), 'old'], 'a'), transform(PATH, (value) => value + 1)];
    const io = open(schema, nested({ old: 1 }, DEPTH - 1), { migrations: { '1_step': steps } });
    expect(io.read()).toEqual(nested(2));
  });
});

test('a variable sets a deep key, and one that names no key is passed over', () => {
  const name = `APP_${PATH.join('_').toUpperCase()}`;
  const env = { [name]: '2', [`${name}_NONE`]: '3' };
  const io = open(z.object({ a: Twins }), nested(1), { envPrefix: 'APP', env });
  expect(io.read()).toEqual(nested(2));
});

test('set makes the mappings on the way to a new key, in a union that has a list first', () => {
  const io = open(z.object({ extra: z.json().optional() }), {});
  io.set('extra.cache.size', 5);
  expect(io.read()).toEqual({ extra: { cache: { size: 5 } } });
});

/** Twelve sections, each of which may hold any of them. */
const MUTUAL = `(() => {
  const parts = Array.from({ length: 12 }, (_, own) => z.lazy(() => z.object({
    size: z.int().meta({ aliases: ['length' + own] }).optional(),
    token: z.string().meta({ secret: true }).optional(),
    ...Object.fromEntries(parts.map((part, i) => ['k' + i, part.optional()])),
  })));
  return parts[0];
})()`;

describe('sections that all hold each other', () => {
  const shop = () =>
    project({
      'dcfg.config.mjs': definition(
        `top: ${MUTUAL}, port: z.int().meta({ env: 'THE_PORT' }).optional()`,
        "envPrefix: 'APP'",
      ),
      'm/README.md': '',
      'app.yml':
        'top:\n  k3:\n    k7:\n      # token: hunter2\n      length7: 4\n      colour: red\n',
    });

  test('a read finds aliases, variables and unknown keys', () => {
    const env = { THE_PORT: '80', APP_TOP_K5_SIZE: '6', APP_TOP_K5_SIZR: '7' };
    const { dcfg } = shop();
    expect(JSON.parse(dcfg('get', { env }).stdout)).toEqual({
      top: { k3: { k7: { size: 4 } }, k5: { size: 6 } },
      port: 80,
    });
    const { stdout, stderr } = dcfg('check', { env });
    const told = stdout + stderr;
    expect(told).toContain('unknown key "top.k3.k7.colour"');
    expect(told).toContain('Did you mean APP_TOP_K5_SIZE?');
    expect(told).not.toContain('hunter2');
  });

  test('docs lists the keys that are nearest to the top', () => {
    const { stdout } = shop().dcfg('docs');
    for (const key of ['top.size', 'top.k11.size', 'top.k11.k10.size'])
      expect(stdout).toContain(`\`${key}\``);
  });

  test('the template shows two levels of them', () => {
    const { stdout } = shop().dcfg('init', '--stdout');
    expect(stdout.match(/\bsize:/g)).toHaveLength(12);
  });

  test('Tab offers one level more than has been typed', () => {
    const env = { DCFG_LINE: 'dcfg get top.k1.s' };
    const { stdout } = shop().dcfg('completion', 'zsh', { env });
    expect(stdout.match(/(?<=^word\t)[^\t]*/gm)).toEqual(['top.k1.size']);
  });
});
