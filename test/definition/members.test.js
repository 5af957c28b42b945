import { ConfigIO, defineConfig, rename } from 'dcfg';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { config, scratch, thrown } from '../support/scratch.js';

const schema = z.object({
  name: z.string().default('app'),
  secrets: z.array(z.string()).default([]),
});

function setUp(text = 'name: shop\nsecrets: [hunter2]\n') {
  const warnings = [];
  class Base extends ConfigIO {
    fileName = 'app.yml';
    schema = schema;
    onWarning = ({ message }) => warnings.push(message);
  }
  return { ...scratch({ 'app.yml': text }), warnings, Base };
}

describe("a subclass's own member with a newer option's name", () => {
  test.each([
    ['secrets', { token: 'hunter2' }],
    ['secrets', () => 'hunter2'],
    ['scopes', ['read', 'write']],
    ['scopes', { admin: { level: 3 } }],
    ['otherNames', new Set(['a'])],
    ['searchUp', () => true],
    ['invalidValues', []],
    ['onMigrate', []],
    ['detectVersion', true],
    ['inputSchema', 'input.json'],
    ['templateFile', () => 'a.yml'],
    ['includeKey', false],
  ])('%s = %j is ignored, with one warning', (name, value) => {
    const { Base, dir, warnings } = setUp();
    const io = Object.assign(new Base(dir), { [name]: value });
    io.set('name', 'store');
    expect([io.read().name, io[name]]).toEqual(['store', value]);
    expect(warnings).toEqual([expect.stringContaining(`"${name}" is taken for the app's own`)]);
    expect(warnings[0]).not.toContain('hunter2');
  });

  test('secrets as a text stays an error', () => {
    const { Base, dir } = setUp();
    expect(thrown(() => Object.assign(new Base(dir), { secrets: 'name' }).read()).code).toBe(
      'DEFINITION',
    );
  });

  test('an option of the constructor or of defineConfig is never the app’s own', () => {
    const { Base, dir } = setUp();
    const Defined = defineConfig({ fileName: 'app.yml', schema, scopes: ['a'] });
    expect(thrown(() => new Base(dir, { scopes: ['a'] }).read()).code).toBe('DEFINITION');
    expect(thrown(() => new Defined(dir).read()).code).toBe('DEFINITION');
  });

  test('a getter that reads the config works, whichever is called first', () => {
    const { Base, dir, warnings } = setUp();
    class App extends Base {
      get secrets() {
        return this.read().secrets;
      }
    }
    expect([new App(dir).secrets, new App(dir).read().name]).toEqual([['hunter2'], 'shop']);
    expect(warnings).toEqual(Array(2).fill(expect.stringContaining('its getter uses the config')));
  });

  test('looking at such a getter writes nothing, and a bad file is still reported', async () => {
    const { Base, dir, list, write } = setUp('title: shop\n');
    class App extends Base {
      migrations = { '1_name': [rename('title', 'name')] };
      get secrets() {
        return this.read().secrets;
      }
      get scopes() {
        return this.readAsync();
      }
    }
    expect([new App(dir).check(), list()]).toEqual([[], ['app.yml']]);
    write('app.yml', 'name: [');
    await expect(new App(dir).readAsync()).rejects.toMatchObject({ code: 'PARSE' });
  });

  test('a getter that fails until the config is loaded is ignored', () => {
    const { Base, dir } = setUp();
    class App extends Base {
      get secrets() {
        return this.loaded.secrets;
      }
    }
    expect(new App(dir).read().name).toBe('shop');
  });

  test("an option's getter may ask for the path", () => {
    const { Base, dir, write, warnings } = setUp('');
    class App extends Base {
      get scopes() {
        return { user: this.path.replace('app.yml', 'user.yml') };
      }
    }
    write('app.yml', '# none\n');
    write('user.yml', 'name: mine\n');
    expect([new App(dir).read().name, warnings]).toEqual(['mine', []]);
  });
});

test("a subclass's own member with a newer method's name is never called", () => {
  const { Base, dir, warnings } = setUp();
  const io = new Base(dir);
  for (const name of ['set', 'unset', 'scope', 'readLayers', 'readOrExit', 'migrateAsync'])
    io[name] = () => expect.unreachable();
  expect([io.update((value) => ({ ...value, name: 'b' })).name, io.check(), warnings]).toEqual([
    'b',
    [],
    [],
  ]);
});

describe('an option of a wrong form', () => {
  test.each([
    [{ baseFiles: [{ path: 'a.yml' }] }, 'baseFiles.0 must be a path'],
    [{ overrideFiles: ['a.yml', undefined] }, 'overrideFiles.1 must be a path'],
    [{ otherNames: [1] }, 'otherNames.0 must be a path'],
    [{ root: {} }, 'root must be a path'],
    [{ extendsKey: true }, 'extendsKey must be the name of a key'],
    [{ scopes: { user: {} } }, 'scopes.user.path must be a path'],
    [{ scopes: { user: { path: [] } } }, 'scopes.user.path must be a path'],
    [{ scopes: { main: { path: 'a.yml' } } }, 'with no path'],
    [{ scopes: { main: { trust: false } } }, 'no option "scopes.main.trust"'],
    [{ scopes: { main: { trusted: 'no' } } }, 'scopes.main.trusted must be true or false'],
  ])('%j is refused', (options, words) => {
    expect(thrown(() => config('', { schema, ...options }).io.read())).toMatchObject({
      code: 'DEFINITION',
      message: expect.stringContaining(words),
    });
  });

  test.each([[['user']], ['false'], [{ user: true }]])(
    'expandEnv: %j is not taken for true',
    (expandEnv) => {
      const { io, warnings } = config('name: $$\n', { schema, expandEnv });
      expect([io.read().name, io.read().name]).toEqual(['$$', '$$']);
      expect(warnings).toMatchObject([{ message: expect.stringContaining('expandEnv must be') }]);
    },
  );

  test('forms that have always worked still do', () => {
    const options = {
      schema,
      expandEnv: 1,
      root: null,
      envPrefix: false,
      limits: null,
      tags: null,
    };
    const { io, warnings } = config('name: $$\n', options);
    expect([io.read().name, warnings]).toEqual(['$', []]);
  });
});

test('an unknown scope or merge in a mark gets one warning', () => {
  const marked = z.object({
    a: z
      .int()
      .default(1)
      .meta({ scopes: ['usr'] }),
    b: z.array(z.int()).default([]).meta({ merge: 'concat' }),
    c: z
      .int()
      .default(1)
      .meta({ scopes: ['user', 'main'] }),
  });
  const { io, warnings } = config(undefined, { schema: marked, scopes: { user: 'user.yml' } });
  io.read();
  io.read();
  expect(warnings.map(({ path }) => path)).toEqual(['a', 'b']);
});
