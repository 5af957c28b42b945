// What differs on Windows: paths, globs, the names of variables, line ends, renames and the lock.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { defineConfig, rename } from 'dcfg';
import { z } from 'zod';

const BIN = resolve('node_modules/dcfg/bin/dcfg.js');
const schema = z.object({ name: z.string().default('none'), port: z.int().default(0) });
const migrations = { '1_name': [rename('title', 'name')] };

function folderWith(files) {
  const dir = fs.mkdtempSync(resolve('my café '));
  for (const [name, text] of Object.entries(files)) {
    fs.mkdirSync(dirname(join(dir, name)), { recursive: true });
    fs.writeFileSync(join(dir, name), text);
  }
  let runs = 0;
  const read = (name) => fs.readFileSync(join(dir, name), 'utf8');
  async function node(...args) {
    const log = `${dir}.${runs++}.log`;
    const output = fs.openSync(log, 'a');
    const stdio = [fs.openSync(log, 'r'), output, output];
    const [status] = await once(spawn(process.execPath, args, { cwd: dir, stdio }), 'exit');
    return { status, said: fs.readFileSync(log, 'utf8') };
  }
  async function dcfg(...args) {
    const { status, said } = await node(BIN, ...args);
    assert.equal(status, 0, said);
    return said;
  }
  const io = (options) =>
    new (defineConfig({ fileName: 'app.yml', schema, onWarning() {}, ...options }))(dir);
  return { dir, read, node, dcfg, io };
}

const CHECKS = {
  'this is Windows': () => assert.equal(process.platform, 'win32'),
  'the scenario through import': () => import('./app.mjs'),
  'the scenario through require': () => import('./app.cjs'),

  'a migration keeps CRLF and the byte-order mark, and makes a backup'() {
    const before = '\ufefftitle: a # kept\r\n';
    const { io, read } = folderWith({ 'app.yml': before });
    io({ migrations }).read();
    assert.equal(read('app.yml'), '\ufeffversion: 1\r\nname: a # kept\r\n');
    assert.equal(read('app.yml.v0.bak'), before);
  },

  'a variable is found in any letter case'() {
    process.env.app_port = '90';
    assert.equal(folderWith({}).io({ envPrefix: 'APP_' }).read().port, 90);
    delete process.env.app_port;
  },

  'appName leads to the roaming folder'() {
    const { path } = new (defineConfig({ fileName: 'app.yml', schema, appName: 'shop' }))();
    assert.equal(path, join(process.env.APPDATA, 'shop', 'Config', 'app.yml'));
  },

  'a TypeScript step in a folder is loaded'() {
    const step =
      "import path from 'node:path'; export const migrate = (data: any) => { data.name = path.sep; };";
    const { io, dir } = folderWith({ 'app.yml': 'name: a\n', 'steps/1_name.ts': step });
    assert.equal(io({ migrationsDir: join(dir, 'steps') }).read().name, '\\');
  },

  async 'the commands work in a new project, with globs that have backslashes'() {
    const { dcfg, dir, read } = folderWith({
      'configs/a.yml': 'name: a\n',
      'configs/b.yml': 'name: b\n',
    });
    await dcfg('init');
    await dcfg('new', 'first');
    await dcfg('set', 'server.port', '90');
    assert.equal(await dcfg('get', 'server.port'), '90\n');
    assert.match(await dcfg('check', 'configs\\*.yml'), /a\.yml[\s\S]*b\.yml/);
    await dcfg('migrate', join(dir, 'configs', '*.yml'));
    for (const name of ['a', 'b']) assert.match(read(`configs/${name}.yml`), /version: 1/);
  },

  async 'writers in four processes lose no update'() {
    const { node, read } = folderWith({
      'app.yml': 'port: 0\n',
      'count.mjs': `import { defineConfig } from 'dcfg'; import { z } from 'zod';
        const io = new (defineConfig({ fileName: 'app.yml', schema: z.object({ port: z.int() }) }))('.');
        for (let i = 0; i < 25; i++) io.update((config) => { config.port++; });`,
    });
    const ends = await Promise.all([1, 2, 3, 4].map(() => node('count.mjs')));
    assert.deepEqual(ends, Array(4).fill({ status: 0, said: '' }));
    assert.equal(read('app.yml'), 'port: 100\n');
  },
};

let failed = 0;
console.log(`Node ${process.version}`);
for (const [name, check] of Object.entries(CHECKS)) {
  try {
    await check();
    console.log(`ok    ${name}`);
  } catch (error) {
    failed++;
    console.log(`FAIL  ${name}\n${error.stack}`);
  }
}
console.log(`${Object.keys(CHECKS).length - failed} passed, ${failed} failed`);
process.exitCode = failed > 0 ? 1 : 0;
