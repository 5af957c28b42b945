// Compiled under `strict` by scripts/check-package.js, against the packed declarations. It is never run.
import { Command } from 'commander';
import {
  type ConfigError,
  ConfigIO,
  defineConfig,
  defineStep,
  editConfig,
  type Format,
  getConfig,
  type Helper,
  type Issue,
  loadConfig,
  type MigrateResult,
  type Migrations,
  rename,
  type StepContext,
  transform,
} from 'dcfg';
import { configCommand, configOptions } from 'dcfg/commander';
import { field } from 'dcfg/fields';
import { junk } from 'dcfg/junk';
import { z } from 'zod';
import * as mini from 'zod/mini';

type Same<A, B> =
  (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
function same<A, B>(_proof: Same<A, B>) {}

const schema = z.object({
  wait: field.duration().default(1000),
  dir: field.path(),
  tags: field.set(z.enum(['a', 'b'])),
  day: field.date(),
  key: field.secret().optional(),
  list: z.array(z.object({ n: z.int() })),
});
type App = {
  wait: number;
  dir: string;
  tags: Set<'a' | 'b'>;
  day: Date;
  key?: string | undefined;
  list: { n: number }[];
};

const migrations: Migrations = {
  '1_a': [rename('a', 'b'), transform('b', (b) => b + 1), { op: 'remove', path: '/c' }],
  '2_b': { up: ({ a, ...rest }) => ({ ...rest, b: a }), down: async () => {} },
};

class AppConfigIO extends ConfigIO<z.infer<typeof schema>> {
  fileName = 'app.yml';
  schema = schema;
  migrations = migrations;
  onMissing = 'create';
  baseFiles = ['base.yml'];
  tags = { upper: (value: string) => value.toUpperCase() };
  afterRead(config: App) {
    config.wait++;
  }
}

const Defined = defineConfig({
  fileName: 'app.junk',
  format: junk,
  schema,
  migrations: { '1_a': (data) => ({ ...data, b: data.a }) },
  tags: { bounded: (value, { max }) => Math.min(value, max) },
  afterRead: (config) => ({ ...config, wait: config.wait * 2 }),
  onWarning: (issue) => same<typeof issue, Issue>(true),
});

class Derived extends Defined {
  keyCase = 'snake';
}

const [io, defined] = [new AppConfigIO(), new Derived(new URL('file:///etc'), { coerce: false })];
const value = defined.read();
same<typeof value, App>(true);
same<Awaited<ReturnType<typeof io.readAsync>>, App>(true);
io.update((draft) => {
  draft.wait = 5;
});
io.update((draft) => ({ ...draft, wait: 5 }));
// @ts-expect-error: a duration is a number in memory
io.write({ ...value, wait: '5s' });
// @ts-expect-error: no such choice
new Defined('.', { onMissing: 'maybe' });
// @ts-expect-error: the sync call takes no async change
io.update(async () => {});

io.set('wait', 5);
io.set('list.0.n', 1);
io.set(['list', 0], { n: 1 });
io.set('key', undefined);
io.unset('list.0');
const done = io.unsetAsync('key');
same<typeof done, Promise<void>>(true);
// @ts-expect-error: no such key
io.set('wiat', 5);
// @ts-expect-error: a duration is a number in memory
io.setAsync('wait', '5s');
// @ts-expect-error: a list has no such key
io.unset('list.length');
// @ts-expect-error: a date has no keys
io.unset('day.getTime');
// @ts-expect-error: no such key in an item
io.unset(['list', 0, 'm']);

interface Tree {
  name: string;
  kids?: Tree[];
}
declare const nested: ConfigIO<{
  tree: Tree;
  hosts: Record<string, { tls: boolean }>;
  db?: { type: 'pg'; port: number } | { type: 'file'; path: string } | null;
  pair: [string, number];
  extra: unknown;
}>;
declare const index: number;
declare const host: string;
nested.set('tree.kids.0.kids.1.name', 'leaf');
nested.set(`tree.kids.${index}.name`, 'leaf');
nested.set('hosts.local.tls', true);
nested.set(['hosts', 'example.com', 'tls'], true);
nested.set(['hosts', host, 'tls'], true);
nested.set(`hosts.${host}.tls`, true);
nested.set('db.type', 'file');
nested.set('db.path', 'a.db');
nested.set('pair.1', 2);
nested.set('extra.any.thing', 2);
// @ts-expect-error: no such branch
nested.set('db.type', 'mysql');
// @ts-expect-error: past the end of the tuple
nested.unset('pair.2');
// @ts-expect-error: the second item is a number
nested.set('pair.1', 'two');
// @ts-expect-error: no such key in an entry
nested.set('hosts.local.ssl', true);
// @ts-expect-error: any text is not known to be a path
nested.unset(host);
export const untyped: ConfigIO<unknown> = io;
untyped.set(host, 1);

const small = new (defineConfig({
  fileName: 'a.toml',
  schema: mini.object({ n: mini.int(), wait: field.duration() }),
}))().read();
same<typeof small, { n: number; wait: number }>(true);

declare module 'dcfg' {
  interface ConfigRegistry {
    app: App;
    other: { n: string };
  }
}

const loaded = loadConfig('app', io);
const app = getConfig('app');
same<typeof loaded.wait | typeof app.wait, number>(true);
const unlisted = loadConfig('unlisted', io);
same<typeof unlisted.dir, string>(true);
const fromPath = loadConfig('other', 'other.yml');
same<typeof fromPath.n, string>(true);
// @ts-expect-error: that key is for another type
loadConfig('other', io);
// @ts-expect-error: read-only at the top
app.wait = 1;
// @ts-expect-error: read-only in lists
app.list.push({ n: 1 });
// @ts-expect-error: read-only in sets
app.tags.add('a');
// @ts-expect-error: read-only in dates
app.day.setFullYear(1);
new Intl.DateTimeFormat().format(app.day.getTime());

const format: Format = { name: 'none', read: () => ({ data: {} }) };
editConfig('', format, [rename('a', 'b')]);
configOptions(new Command().addCommand(configCommand(io)), io).parse();
same<Extract<ConfigError['code'], 'LOCKED'>, 'LOCKED'>(true);

const step = defineStep({
  reads: z.object({
    quiet: z.boolean().default(false),
    peers: z.array(z.object({ port: z.int() })),
  }),
  up(data, context) {
    same<typeof data.quiet, boolean | undefined>(true);
    same<typeof context, StepContext>(true);
    const port = data.peers?.[0]?.port;
    same<typeof port, number | undefined>(true);
    data.loud = !data.quiet;
    delete data.quiet;
    // @ts-expect-error: a declared key keeps its type
    data.quiet = 'no';
  },
});
const ownHelper = (key: string): Helper => rename(key, `${key}Ms`);
export const steps: Migrations = {
  '1_a': step,
  '2_b': defineStep({ up: [ownHelper('wait'), (data, { warn }) => warn(data.anything)] }),
};

export class Unstamped extends ConfigIO<{ n: number }> {
  fileName = 'app.yml';
  schema = z.object({ n: z.int() });
  versionKey = false;
  invalidValues = 'warn';
  scopes = { user: '~/app.yml' };
}
new Unstamped().scope('user').set('n', 1);
// @ts-expect-error: true names no key
new Defined('.', { versionKey: true });

// A subclass may have members of its own under the names of options that are newer than 0.1.0.
export class OwnMembersIO extends ConfigIO<{ token: string }> {
  fileName = 'app.yml';
  schema = z.object({ token: z.string() });
  scopes = ['read', 'write'];
  get secrets(): { token: string } {
    return this.read();
  }
  override migrate(): MigrateResult {
    return { from: 0, to: 0, applied: [], before: '', after: '', backup: undefined };
  }
  onMigrate(result: MigrateResult): string[] {
    return result.changes.map((change) => result.file + change.path);
  }
}
export const migratedFile: string = new OwnMembersIO().scope('main').migrate().file;
export const layerFiles: string[] = new OwnMembersIO().readLayers().map(({ file }) => file);
export const plainToken: string = loadConfig('plain', { token: 'a', read: true }).token;

defineConfig({
  fileName: 'app.yml',
  schema: z.object({}),
  scopes: { user: { path: ['a.yml'], onError: 'warn' }, main: { trusted: false }, policy: 'b.yml' },
  expandEnv: (text, env) => env[text] ?? text,
});
// @ts-expect-error: a scope has no such option
defineConfig({ fileName: 'app.yml', schema: z.object({}), scopes: { main: { trust: false } } });
