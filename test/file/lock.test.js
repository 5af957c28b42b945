import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { defineConfig } from 'dcfg';
import { expect, onTestFinished, test } from 'vitest';
import { z } from 'zod';
import { chooser } from '../support/edits.js';
import { config, project, thrown } from '../support/scratch.js';

const schema = z.object({ count: z.int().default(0), pad: z.string().optional() });
const increment = (value) => void value.count++;

/** A project whose `run.mjs` has `io` and runs `code`. */
function runner(code, content = 'count: 0\n', options = '') {
  const folder = project({
    'app.yml': content,
    'run.mjs': `import fs from 'node:fs'; import { defineConfig } from 'dcfg'; import { z } from 'zod';
      const schema = z.object({ count: z.int(), pad: z.string().optional() });
      const io = new (defineConfig({ fileName: 'app.yml', schema, ${options} }))(new URL('.', import.meta.url));
      const block = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
      ${code}`,
  });
  return {
    ...folder,
    io: (lockTimeout) =>
      new (defineConfig({ fileName: 'app.yml', schema, lockTimeout }))(folder.dir),
  };
}

const HOLD = (ms) => `io.update((c) => { fs.writeSync(1, 'holding'); block(${ms}); c.count++; });`;
const times = (count, make) => Promise.all(Array.from({ length: count }, (_, i) => make(i)));

test('8 processes of 50 updates each lose none, sync or async', async () => {
  const { start, read, list } = runner(
    `for (let i = 0; i < 50; i++) await io[process.argv[2]]((c) => { c.count++ });`,
  );
  const results = await times(8, (i) => start('run.mjs', i % 2 ? 'update' : 'updateAsync').ended);
  expect(results.map(({ stderr }) => stderr).join('')).toBe('');
  expect([read('app.yml'), list()]).toEqual(['count: 400\n', ['app.yml', 'run.mjs']]);
});

test('worker threads, and async calls in one thread, lose none', async () => {
  const { path, read, io } = runner(
    'for (let i = 0; i < 20; i++) io.update((c) => { c.count++ });',
  );
  const slowly = async (value) => {
    value.count += await sleep(1, 1);
  };
  await Promise.all([
    times(3, () => once(new Worker(path('run.mjs')), 'exit')),
    times(20, () => io().updateAsync(slowly)),
  ]);
  expect(read('app.yml')).toBe('count: 80\n');
});

test('8 simultaneous first reads apply a migration once', async () => {
  const step = `migrations: { '1_a': (data) => { fs.appendFileSync('ran', 'x'); block(300); data.count++; } }`;
  const { start, read, list } = runner('console.log(io.read().count)', 'count: 0\n', step);
  const results = await times(8, () => start('run.mjs').ended);
  expect(results.map(({ stdout }) => stdout)).toEqual(Array(8).fill('1\n'));
  expect([read('ran'), list()]).toEqual(['x', ['app.yml', 'app.yml.v0.bak', 'ran', 'run.mjs']]);
});

test('kill -9 in mid-write leaves old or new bytes, and the next run goes on at once', async () => {
  const textOf = (count) => `count: ${count}\npad: ${'x'.repeat(100_000)}\n`;
  const { start, read, list, io } = runner(
    `for (let i = 0; ; i++) { io.update((c) => { c.count++ }); if (i === 0) fs.writeSync(1, 'on'); }`,
    textOf(0),
  );
  const random = chooser(1);
  for (let round = 0; round < Number(process.env.DCFG_KILLS ?? 12); round++) {
    const { child, ready, ended } = start('run.mjs');
    await ready;
    await sleep(random.below(25));
    child.kill('SIGKILL');
    await ended;
    const text = read('app.yml');
    expect(text === textOf(/\d+/.exec(text)[0])).toBe(true);
    // With no time to wait, only an immediate takeover gets the lock.
    io(0).update(increment);
    expect(list()).toEqual(['app.yml', 'run.mjs']);
  }
});

test('a live slow holder keeps the lock', async () => {
  const { start, read, io } = runner(HOLD(1500));
  await start('run.mjs').ready;
  expect(thrown(() => io(50).update(increment)).code).toBe('LOCKED');
  io().update(increment);
  expect(read('app.yml')).toBe('count: 2\n');
});

test("a dead holder's lock is taken over by one waiter at a time", async () => {
  const { start, read } = runner(
    `if (process.argv[2]) ${HOLD(60_000)} else io.update((c) => { block(30); c.count++; });`,
  );
  const holder = start('run.mjs', 'hold');
  await holder.ready;
  const waiters = times(6, () => start('run.mjs').ended);
  await sleep(1200);
  holder.child.kill('SIGKILL');
  await waiters;
  expect(read('app.yml')).toBe('count: 6\n');
});

test('a terminated worker thread does not keep the lock', async (context) => {
  if (process.platform !== 'linux') context.skip('only Linux tells whether a thread lives');
  const { path, io } = runner(
    `import { parentPort } from 'node:worker_threads'; io.update(() => { parentPort.postMessage(1); for (;;); });`,
  );
  const worker = new Worker(path('run.mjs'));
  await once(worker, 'message');
  await worker.terminate();
  expect(io(1000).update(increment).count).toBe(1);
});

test('containers that share a volume and a pid are told apart', async (context) => {
  const inContainer = ['--pid', '--fork', '--mount-proc', '--kill-child'];
  if (spawnSync('unshare', [...inContainer, 'true']).status !== 0)
    context.skip('unshare --pid is not allowed here');
  const code = `if (process.argv[2]) ${HOLD(60_000)} else try { io.update((c) => { c.count++ }); console.log(process.pid); } catch (error) { console.log(error.code); }`;
  const { dir, list } = runner(code, 'count: 0\n', 'lockTimeout: 700');
  const holder = spawn('unshare', [...inContainer, process.execPath, 'run.mjs', 'hold'], {
    cwd: dir,
  });
  onTestFinished(() => void holder.kill('SIGKILL'));
  await once(holder.stdout, 'data');
  const contend = () =>
    spawnSync('unshare', [...inContainer, process.execPath, 'run.mjs'], {
      cwd: dir,
      encoding: 'utf8',
    }).stdout;
  expect(contend()).toBe('LOCKED\n');
  holder.kill('SIGKILL');
  await once(holder, 'close');
  expect([contend(), list()]).toEqual(['1\n', ['app.yml', 'run.mjs']]);
});

test("an editor's save between our read and our write is not lost", () => {
  const { io, write, text } = config('count: 0\n', { schema });
  let saves = 1;
  io.update((value) => {
    if (saves-- > 0) write('app.yml', 'count: 10 # mine\n');
    value.count++;
  });
  expect(text()).toBe('count: 11 # mine\n');
  expect(
    thrown(() =>
      io.update((value) => {
        write('app.yml', `count: ${value.count + 100}\n`);
        value.count++;
      }),
    ).code,
  ).toBe('CONFLICT');
  expect(text()).toMatch(/^count: \d11\n$/);
});

test('a sync call inside an update fails at once, and no signal handler is installed', () => {
  const { io, list } = config('count: 0\n', { schema, lockTimeout: 1e9 });
  const handlers = () => ['SIGINT', 'SIGTERM', 'exit'].map((name) => process.listenerCount(name));
  const before = handlers();
  io.update(() => {
    expect(thrown(() => io.write({ count: 5 })).code).toBe('LOCKED');
    expect([io.read().count, handlers()]).toEqual([0, before]);
  });
  expect(list()).toEqual(['app.yml']);
});
