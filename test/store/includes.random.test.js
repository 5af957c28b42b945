import fs, { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { defineConfig, move, remove, rename, setDefault, transform } from 'dcfg';
import { stringify as toToml } from 'smol-toml';
import { expect, onTestFinished, test, vi } from 'vitest';
import { stringify as toYaml } from 'yaml';
import { z } from 'zod';
import { chooser } from '../support/edits.js';
import { filesIn } from '../support/files-in.js';
import { scratch } from '../support/scratch.js';
import { CASES } from '../support/trial.js';

const TRIALS = Math.ceil(CASES / 2);
const NAMES = ['a', 'b', 'c', 'd'];
const isMapping = (value) => typeof value === 'object' && !Array.isArray(value);

/** Random data in which each single value is another number of five digits. */
function randomData(random, next, depth = 0) {
  const kind = depth === 0 ? 0 : random.below(depth > 2 ? 1 : 5) + (depth > 2 ? 4 : 0);
  const inner = () => randomData(random, next, depth + 1);
  if (kind === 2) return Array.from({ length: 1 + random.below(3) }, inner);
  if (kind > 2) return next();
  const keys = NAMES.filter((_, index) => index === 0 || random.below(3) > 0);
  return Object.fromEntries(keys.map((key) => [key, inner()]));
}

/** Cuts data into files of mixed formats. Gives what the main file keeps. */
function cut(random, data, files, next) {
  const toFile = (value) => {
    const content = inPlace(value, false);
    const format = random.pick(['yml', 'json', 'json5', ...(isMapping(content) ? ['toml'] : [])]);
    const name = `f${next() - 10_000}.${format}`;
    const isSection = random.below(8) === 0 && format !== 'json5';
    const whole = isSection ? { other: 1, part: content } : content;
    const write = { yml: toYaml, toml: toToml }[format] ?? ((it) => JSON.stringify(it, null, 2));
    files[name] = write(whole);
    return isSection ? `${name}#part` : name;
  };
  /** A mapping as several that merge to it. Some of its values override others. */
  const shareOut = (mapping, amount) => {
    const shares = Array.from({ length: amount }, () => ({}));
    for (const [key, value] of Object.entries(mapping)) {
      const at = random.below(amount);
      if (isMapping(value) && random.below(2) === 0) {
        for (const [index, share] of shareOut(value, amount).entries())
          if (Object.keys(share).length > 0) shares[index][key] = share;
      } else shares[at][key] = value;
      if (at > 0 && typeof value === 'number' && random.below(8) === 0) shares[0][key] = 7;
    }
    return shares;
  };
  const inside = (value) => {
    if (typeof value !== 'object') return value;
    const entries = Object.entries(value).map(([key, child]) => [key, inPlace(child, false)]);
    return Array.isArray(value) ? entries.map(([, item]) => item) : Object.fromEntries(entries);
  };
  function inPlace(value, isTop) {
    const way = random.below(isTop ? 4 : 8);
    if (way === 0) return { $include: toFile(value) };
    if (way > 1 || !isMapping(value)) return inside(value);
    const shares = shareOut(value, 2 + random.below(2));
    const beside = random.below(2) === 0 ? inside(shares.pop()) : {};
    return { $include: shares.map(toFile), ...beside };
  }
  return inPlace(data, true);
}

function pathsIn(value, path = []) {
  if (typeof value !== 'object') return [path];
  const entries = Array.isArray(value) ? [...value.entries()] : Object.entries(value);
  return [path, ...entries.flatMap(([key, child]) => pathsIn(child, [...path, key]))];
}

const at = (data, path) => path.reduce((value, key) => value[key], data);

/** A random write or migration, as `{ name, migrations, act }`. */
function randomChange(random, data, next) {
  const paths = pathsIn(data).slice(1);
  const pick = (test) => random.pick(paths.filter(test));
  const any = random.pick(paths);
  const key = pick((path) => typeof path.at(-1) === 'string');
  const number = pick((path) => typeof at(data, path) === 'number');
  const mapping = pick((path) => isMapping(at(data, path))) ?? [];
  const list = pick((path) => Array.isArray(at(data, path)));
  const value = random.below(2) === 0 ? next() : randomData(random, next, 2);
  const fresh = next();
  const update = (change) => ({ act: (io) => io.update((draft) => void change(draft)) });
  const step = (change) => ({ migrations: { '1_step': change }, act: (io) => io.read() });
  const renameIn = (holder) => {
    if (!(key.at(-1) in holder)) return;
    holder.z = holder[key.at(-1)];
    delete holder[key.at(-1)];
  };
  const changes = {
    set: { act: (io) => io.set(any, value) },
    setNew: { act: (io) => io.set([...mapping, 'z'], value) },
    unset: { act: (io) => io.unset(any) },
    updateTwo: update((draft) => {
      at(draft, number.slice(0, -1))[number.at(-1)] = fresh;
      at(draft, mapping).z = value;
    }),
    ...(list && {
      reverse: update((draft) => at(draft, list).reverse()),
      insert: update((draft) => at(draft, list).unshift(value)),
    }),
    rename: step([rename(key, 'z')]),
    renameAll: step([rename('*.a', 'y'), rename('*.*.b', 'z')]),
    renameInCode: step((draft) => renameIn(at(draft, key.slice(0, -1)))),
    move: step([move(key, [...mapping, 'z'])]),
    nest: step([move(key, [...key.slice(0, -1), 'y', 'z'])]),
    remove: step([remove(key)]),
    setDefault: step([setDefault([...mapping, 'z'], value)]),
    add: step([transform(number, (old) => old + 50_000)]),
  };
  const name = random.pick(Object.keys(changes));
  return { name, ...changes[name] };
}

/** The refusals that several files are allowed. */
const REFUSAL =
  /would pass from|steps would run on it again|another file overrides|a TOML file is a table/;

/** What a change gives for some files: its error, its warnings, and the settings afterwards. */
function run(dir, files, fileName, { migrations, act }) {
  rmSync(dir, { recursive: true, force: true });
  mkdirSync(dir);
  for (const [name, text] of Object.entries(files)) writeFileSync(join(dir, name), text);
  const warnings = [];
  const options = { fileName, schema: z.looseObject({}), includeKey: '$include', backup: false };
  const onWarning = ({ message }) => warnings.push(message);
  const before = new (defineConfig(options))(dir).read();
  const io = new (defineConfig({ ...options, migrations, onWarning }))(dir);
  try {
    act(io);
    return { before, warnings, after: io.read(), files: filesIn(dir) };
  } catch (error) {
    return { before, error, files: filesIn(dir) };
  }
}

function trial(seed, dir) {
  const random = chooser(seed);
  let count = 10_000;
  const next = () => count++;
  const data = randomData(random, next);
  const files = {};
  const main = cut(random, data, files, next);
  const [fileName, text] = random.pick([
    ['app.yml', toYaml(main)],
    ['app.json', JSON.stringify(main, null, 2)],
    ['app.toml', toToml(main)],
    ['app.json#x.y', JSON.stringify({ version: '1.0.0', x: { y: main } }, null, 2)],
    ['app.toml#x.y', toToml({ version: '1.0.0', x: { y: main }, z: { a: 1 } })],
  ]);
  files[fileName.split('#')[0]] = text;
  const change = randomChange(random, data, next);
  const whole = run(dir, { 'app.yml': toYaml(data) }, 'app.yml', change);
  const parted = run(dir, files, fileName, change);
  const result = (outcome, fault) => ({ outcome, fault, seed, change: change.name, files, parted });
  if (!isDeepStrictEqual(parted.before, data)) return result('read', 'it reads as other data');
  if (whole.error) return result('invalid');
  const isUntouched = isDeepStrictEqual(parted.files, files);
  if (parted.error)
    return result('refused', REFUSAL.test(parted.error.message) && isUntouched ? '' : parted.error);
  if (!isDeepStrictEqual(parted.after, whole.after)) return result('written', 'other settings');
  const hold = parted.warnings.find((message) => message.includes('in memory'));
  if (hold) return result('held', REFUSAL.test(hold) && isUntouched ? '' : hold);
  if (
    change.migrations &&
    !/version"?\s*[:=] 1\b/.test(readFileSync(join(dir, fileName.split('#')[0]), 'utf8'))
  )
    return result('written', 'no version');
  for (const [name, now] of Object.entries(parted.files))
    for (const value of now.match(/\b1\d{4}\b/g) ?? [])
      if (!files[name].includes(value) && Object.values(files).some((old) => old.includes(value)))
        return result('written', `${value} has passed to ${name}`);
  return result('written');
}

test('a config that is cut into files reads, writes and migrates as the whole one does', {
  timeout: 30_000 + TRIALS * 400,
}, () => {
  // Waiting for the disk would take most of the time.
  onTestFinished(vi.spyOn(fs, 'fsyncSync').mockImplementation(() => {}).mockRestore);
  const dir = scratch().path('files');
  const trials = Array.from({ length: TRIALS }, (_, seed) => trial(seed, dir));
  expect(trials.filter(({ fault }) => fault).slice(0, 1)).toEqual([]);
  const written = trials.filter(({ outcome }) => outcome === 'written');
  expect(written.length).toBeGreaterThan(TRIALS * 0.7);
});
