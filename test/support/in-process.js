// Runs `dcfg` without a process of its own, for tests that run it thousands of times.
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { BIN, scratch } from './scratch.js';

const { main } = createRequire(BIN)('../dist/cli.cjs');

/** Gives a function that runs `dcfg` with an instance as its definition, and gives the exit code and all output. */
export function inProcess() {
  const module = scratch({
    'current.cjs': `const key = Symbol.for('dcfg.identity');
      exports.default = { [key]: () => globalThis.currentConfig[key]() };`,
  }).path('current.cjs');
  return async (io, ...args) => {
    const { argv, stdout, stderr } = process;
    const writes = [stdout.write, stderr.write];
    let output = '';
    for (const stream of [stdout, stderr])
      stream.write = (text) => {
        output += text;
        return true;
      };
    globalThis.currentConfig = io;
    process.argv = ['node', BIN, '--config', module, ...args];
    try {
      await main(pathToFileURL(BIN).href);
      return { status: process.exitCode ?? 0, output };
    } finally {
      [stdout.write, stderr.write] = writes;
      Object.assign(process, { argv, exitCode: 0 });
    }
  };
}
