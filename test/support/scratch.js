import { spawn, spawnSync } from 'node:child_process';
import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'dcfg';
import { onTestFinished } from 'vitest';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const BIN = join(ROOT, 'bin/dcfg.js');

/** A block of text without its common indentation, ending in a line feed. */
export function dedent(strings, ...values) {
  const lines = String.raw({ raw: strings }, ...values)
    .split('\n')
    .slice(1, -1);
  const margin = Math.min(
    ...lines.filter((line) => line.trim()).map((line) => line.search(/[^ ]/)),
  );
  return lines.map((line) => `${line.slice(margin)}\n`).join('');
}

/** A temporary folder with some files, which is removed after the test. */
export function scratch(files = {}) {
  const dir = realpathSync(mkdtempSync(join(tmpdir(), 'dcfg-test-')));
  onTestFinished(() => rmSync(dir, { recursive: true, force: true }));
  const folder = {
    dir,
    path: (name) => join(dir, name),
    read: (name) => readFileSync(join(dir, name), 'utf8'),
    list: (name = '') =>
      readdirSync(join(dir, name))
        .filter((each) => each !== 'node_modules')
        .sort(),
    write(name, content) {
      mkdirSync(dirname(join(dir, name)), { recursive: true });
      writeFileSync(join(dir, name), content);
    },
    /** Runs the built `dcfg` in the folder. */
    dcfg: (...args) => folder.node(BIN, ...args),
    /** Runs Node in the folder. A last argument that is an object has options, such as `env` and `input`. */
    node(...args) {
      const { env, ...options } = typeof args.at(-1) === 'object' ? args.pop() : {};
      return spawnSync(process.execPath, args, {
        cwd: dir,
        encoding: 'utf8',
        env: { ...process.env, ...env },
        ...options,
      });
    },
    /** Starts Node in the folder. `ended` gives its status and output. */
    start(...args) {
      const child = spawn(process.execPath, args, { cwd: dir });
      const output = { stdout: '', stderr: '' };
      for (const stream of ['stdout', 'stderr'])
        child[stream].on('data', (chunk) => {
          output[stream] += chunk;
        });
      onTestFinished(() => void child.kill('SIGKILL'));
      const ended = new Promise((resolve) =>
        child.on('close', (status) => resolve({ status, ...output })),
      );
      return { child, ended, ready: new Promise((resolve) => child.stdout.once('data', resolve)) };
    },
  };
  for (const [name, content] of Object.entries(files)) folder.write(name, content);
  return folder;
}

/** A `scratch` folder in which dcfg, commander and the schema libraries can be imported. */
export function project(files) {
  const folder = scratch(files);
  mkdirSync(folder.path('node_modules'), { recursive: true });
  symlinkSync(ROOT, folder.path('node_modules/dcfg'));
  for (const name of ['zod', 'commander', 'ajv', 'valibot', 'arktype'])
    symlinkSync(join(ROOT, 'node_modules', name), folder.path(`node_modules/${name}`));
  return folder;
}

/** A config file with this content, or none, and its `io`. Warnings are collected, and no variable is set. */
export function config(content, options, others = {}) {
  const { fileName = 'app.yml' } = options;
  const folder = scratch({ ...(content !== undefined && { [fileName]: content }), ...others });
  const warnings = [];
  const Config = defineConfig({
    fileName,
    env: {},
    onWarning: (issue) => warnings.push(issue),
    ...options,
  });
  return {
    ...folder,
    Config,
    io: new Config(folder.dir),
    warnings,
    text: () => folder.read(fileName),
  };
}

/** What a function throws. */
export function thrown(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
  throw new Error('nothing was thrown');
}
