// node growth.js WORK FOLDER FORMAT SIZE: one piece of work whose size is a parameter.
// It is done once on a tiny input first, since loading dcfg would hide the growth.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { defineConfig, move, rename } from 'dcfg';
import { configCommand } from 'dcfg/commander';
import { secret } from 'dcfg/fields';
import { z } from 'zod';
import { range, WRITERS } from './samples.js';
import { report } from './stopwatch.js';

const [name, folder, format, size] = process.argv.slice(2);
const { flat, list, nested } = WRITERS[format];
const keysOf = (count) => range(count).map((i) => `k${i}`);

function open(text, options) {
  const fileName = `grow.${format}`;
  writeFileSync(join(folder, fileName), text);
  return new (defineConfig({ fileName, schema: z.looseObject({}), onWarning() {}, ...options }))(
    folder,
  );
}

const withSteps = (text, steps) =>
  open(text, { migrations: Object.fromEntries(steps.map((step, i) => [`${i + 1}_step`, step])) });

function dryRun(text, steps) {
  const io = withSteps(text, steps);
  return () => io.migrate({ dryRun: true }).after.includes('version');
}

const renameAll = (data) =>
  Object.fromEntries(Object.entries(data).map(([key, value]) => [`new_${key}`, value]));

function reverse(data) {
  data.list = data.list.map(({ id }) => ({ name: id })).reverse();
}

function count(data) {
  data.count = (data.count ?? 0) + 1;
}

const nest = (depth, leaf, wrap) => range(depth).reduce(wrap, leaf);

/** Each prepares its files, and gives the work, which says whether its result is right. */
const WORKS = {
  keys: (size) => dryRun(flat(keysOf(size)), [renameAll]),
  items: (size) => dryRun(list(range(size)), [reverse]),
  moves: (size) =>
    dryRun(flat(keysOf(size)), [keysOf(size).map((key, i) => move(key, `group${i % 10}.${key}`))]),
  pending: (size) =>
    dryRun(
      flat(keysOf(20)),
      range(size).map(() => count),
    ),

  'deep-update'(depth) {
    const io = open(nested(nest(depth, 1, (a) => ({ a }))), { schema: z.object({ a: z.json() }) });
    const innermost = (config) => nest(depth - 1, config, ({ a }) => a);
    return () => {
      io.update((config) => {
        innermost(config).a = 2;
      });
      return innermost(io.read()).a === 2;
    };
  },

  'deep-set'(depth) {
    const path = range(depth).map(() => 'a');
    const schema = z.object({ a: z.json() });
    const io = open(nested(nest(depth, 1, (a) => ({ a }))), { schema, secrets: [path] });
    return () => {
      io.set(path, 2);
      return nest(depth, io.read(), ({ a }) => a) === 2;
    };
  },

  variables(size) {
    const keys = keysOf(size);
    const field = (key) => [key, z.boolean().meta({ aliases: [`old_${key}`] })];
    const env = Object.fromEntries(keys.map((key) => [`APP_${key.toUpperCase()}`, 'false']));
    const schema = z.object(Object.fromEntries(keys.map(field)));
    const io = open(flat(keys.map((key) => `old_${key}`)), { schema, envPrefix: 'APP', env });
    return () => Object.values(io.read()).filter((value) => value === false).length === size;
  },

  'deep-union'(depth) {
    const node = z.lazy(() =>
      z.union([
        z.object({ kind: z.literal('any'), of: node }),
        z.object({ kind: z.literal('all'), of: node }),
        z.object({ kind: z.literal('leaf') }),
      ]),
    );
    const rule = nest(depth, { kind: 'leaf', unknown: 1 }, (of) => ({ kind: 'all', of }));
    const warnings = [];
    const io = open(nested({ rule }), {
      schema: z.object({ rule: node }),
      onWarning: (issue) => warnings.push(issue),
    });
    return () => io.read().rule.kind === 'all' && warnings.length === 1;
  },

  includes(size) {
    const keys = keysOf(size);
    for (const key of keys) writeFileSync(join(folder, `${key}.yaml`), `name: ${key} # shown\n`);
    const io = open(keys.map((key) => `${key}: { $include: ${key}.yaml }\n`).join(''), {
      schema: z.record(z.string(), z.object({ name: z.string() })),
      includeKey: '$include',
    });
    return () => Object.values(io.read()).filter(({ name }) => name).length === size;
  },

  diff(size) {
    const command = configCommand(withSteps(flat(keysOf(size)), [renameAll]));
    return async () => {
      const printed = [];
      process.stdout.write = (text) => printed.push(text) > 0;
      await command.parseAsync(['migrate', '--dry-run'], { from: 'user' });
      return printed.join('').includes(`+new_k${size - 1}`);
    };
  },

  secrets(size) {
    const users = Object.fromEntries(
      keysOf(size).map((key) => [key, { token: `token-of-${key}`, unknown: 1 }]),
    );
    const warnings = [];
    const schema = z.object({ users: z.record(z.string(), z.object({ token: secret() })) });
    const io = open(nested({ users }), { schema, onWarning: (issue) => warnings.push(issue) });
    return () => Object.keys(io.read().users).length === size && warnings.length === size;
  },

  rejected(size) {
    const io = open(flat(keysOf(size)), { schema: z.record(z.string(), z.boolean()) });
    return () => {
      try {
        io.update((config) => {
          for (const key of Object.keys(config)) config[key] = [];
        });
      } catch (error) {
        return error.issues.length === size;
      }
    };
  },

  'one-rename'(size) {
    const io = withSteps(flat(keysOf(size)), [[rename('k1', 'first')]]);
    return () => io.migrate().after.includes('first');
  },

  errors(size) {
    const io = open(flat(keysOf(size)), { schema: z.record(z.string(), z.array(z.int())) });
    return () => io.check().filter(({ line }) => line).length === size;
  },
};

await WORKS[name](2)();
await report(WORKS[name](Number(size)), Boolean);
