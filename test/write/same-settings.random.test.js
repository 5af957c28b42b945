import fs from 'node:fs';
import { inspect, isDeepStrictEqual } from 'node:util';
import { defineConfig, editConfig } from 'dcfg';
import { expect, test } from 'vitest';
import { chooser } from '../support/edits.js';
import { inProcess } from '../support/in-process.js';
import { randomSchema } from '../support/schemas.js';
import { scratch } from '../support/scratch.js';

const CASES = Number(process.env.DCFG_CASES ?? 150);
const FORMATS = ['yaml', 'toml', 'jsonc', 'json5'];

function attempt(action) {
  try {
    return action();
  } catch {
    return undefined;
  }
}

/** Runs `act` on random valid files, and gives what went wrong. `act` may give the instance to read back through. */
async function faultsOf(act, { empty = false } = {}) {
  const root = scratch();
  const faults = [];
  let tried = 0;
  for (let seed = 0; seed < CASES && faults.length < 5; seed++) {
    const random = chooser(seed);
    const { schema, text, sample } = randomSchema(random);
    const format = random.pick(FORMATS);
    const overrides = !empty && random.chance(0.3) ? sample(random) : undefined;
    const open = (fileName) =>
      new (defineConfig({ fileName, schema, overrides, onWarning() {} }))(root.path(String(seed)));
    const io = open(`app.${format}`);
    const before = empty ? '' : attempt(() => editConfig('', format, () => sample(random)));
    if (before) root.write(`${seed}/app.${format}`, before);
    const value = attempt(() => io.read());
    if (value === undefined || !(empty || before)) continue;
    tried++;
    try {
      const now = ((await act(io, random, open)) ?? io).read();
      if (!isDeepStrictEqual(now, value)) throw new Error(inspect({ value, now }, { depth: null }));
    } catch (error) {
      const after = attempt(() => fs.readFileSync(io.path, 'utf8'));
      faults.push(
        `seed ${seed}: ${error.message}\n${text}\n${before}\n${inspect(overrides, { depth: null })}\n${after}`,
      );
    }
  }
  expect(tried).toBeGreaterThan(CASES / 20);
  return faults.join('\n\n');
}

test('a file from init reads as no file does', async () => {
  const init = (io, random) => io.init({ commented: random.chance(0.3) });
  expect(await faultsOf(init, { empty: true })).toBe('');
});

test('sync keeps the settings, and a second one changes nothing', async () => {
  const sync = (io, random) => {
    const options = { commented: random.chance(0.5) };
    const { after } = io.sync(options);
    expect(io.sync(options).after).toBe(after);
  };
  expect(await faultsOf(sync)).toBe('');
});

test('convert keeps the settings', async () => {
  const dcfg = inProcess();
  const convert = async (io, random, open) => {
    const other = open(`other.${random.pick(FORMATS)}`);
    const { status, output } = await dcfg(io, 'convert', io.path, other.path);
    if (output.includes('toml has no null')) return io;
    expect(status, output).toBe(0);
    return other;
  };
  expect(await faultsOf(convert)).toBe('');
});
