import { expect, test } from 'vitest';
import { project } from '../support/scratch.js';

const READ = `import { defineConfig } from 'dcfg'; import { z } from 'zod';
  const io = new (defineConfig({ fileName: 'app.yml', schema: z.object({ name: z.string() }), migrationsDir: 'm' }))();
  console.log((await io[process.argv[2]]()).name);`;

const STEP = `import path from 'node:path';
  import * as os from 'node:os';
  import z from 'zod';
  import shout from '../shout.cjs';
  import suffix from '../suffix';
  export const migrate = (data: { name: string }): void => {
    data.name = shout(path.basename(z.string().parse(data.name))) + suffix + typeof os.EOL;
  };`;

const FILES = {
  'app.yml': 'name: a/b\n',
  'read.mjs': READ,
  'shout.cjs': 'module.exports = (text) => text.toUpperCase();',
  'suffix.ts': "export default '-' as string;",
  'm/1_step.ts': STEP,
};

test.each(['read', 'readAsync'])('a TypeScript step may have default imports under %s', (call) => {
  expect(project(FILES).node('read.mjs', call).stdout).toBe('B-string\n');
});

test('a TypeScript step loads though the tsconfig.json extends a package that is not installed', () => {
  const { node } = project({ ...FILES, 'tsconfig.json': '{ "extends": "@acme/tsconfig" }' });
  expect(node('read.mjs', 'read').stdout).toBe('B-string\n');
});

test('a definition may use the paths of its tsconfig.json', () => {
  const { dcfg } = project({
    'tsconfig.json': '{ "extends": "./base.json" } // with a comment',
    'base.json': '{ "compilerOptions": { "paths": { "@/*": ["./src/*"] } } }',
    'src/schema.ts':
      "import { z } from 'zod'; export const schema = z.object({ port: z.int().default(80) });",
    'dcfg.config.ts': `import { defineConfig } from 'dcfg'; import { schema } from '@/schema';
      export default defineConfig({ fileName: 'app.yml', schema });`,
  });
  expect(dcfg('get', 'port').stdout).toBe('80\n');
});

test.each(['js', 'ts'])(
  'an ES step in a CommonJS package loads with no warning from Node: %s',
  (extension) => {
    const { node } = project({
      'package.json': '{ "type": "commonjs" }',
      'app.yml': 'name: a\n',
      'read.mjs': READ,
      [`m/1_step.${extension}`]: 'export const migrate = () => {};',
    });
    expect(node('read.mjs', 'read')).toMatchObject({ stdout: 'a\n', stderr: '' });
  },
);
