// node start-up.js CASE FOLDER: imports one library and reads a file with it. zod is loaded before the clock starts.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { largeSchema, range, schemaOf } from './samples.js';
import { report } from './stopwatch.js';

const [name, folder] = process.argv.slice(2);
const isWide = name.includes('2,500');
const schema = isWide ? new Function('z', `return ${largeSchema(2500)}`)(z) : schemaOf(z);
const file = join(folder, 'default.yaml');
const textOf = (path) => readFileSync(path, 'utf8');

const dcfgWith = (optionsOf) => async () => {
  const dcfg = await import('dcfg');
  return new (dcfg.defineConfig({ fileName: 'default.yaml', schema, ...optionsOf(dcfg) }))(
    folder,
  ).read();
};

/** A history of helpers and plain functions, none of which has anything to do to a current file. */
function idleSteps({ move, remove, rename }) {
  const kinds = [
    (key) => [rename(key, 'name')],
    (key) => [move(`sections.*.${key}`, 'sections.*.port')],
    (key) => [remove(key)],
    (key) => (data) => {
      if (key in data) data.name = data[key];
      delete data[key];
    },
  ];
  return Object.fromEntries(range(50).map((i) => [`${i + 1}_step`, kinds[i % 4](`old${i}`)]));
}

/** With no stamp, each of these runs at every read, and reads all of the file. */
const COPYING = {
  versionKey: false,
  expandEnv: true,
  migrations: Object.fromEntries(
    range(20).map((i) => [`${i + 1}_step`, (data) => structuredClone(data)]),
  ),
};

function renameHosts(data) {
  for (const section of Object.values(data.sections)) {
    section.address = section.host;
    delete section.host;
  }
}

const CASES = {
  dcfg: dcfgWith(() => ({})),
  'dcfg, JSON': dcfgWith(() => ({ fileName: 'conf.json' })),
  'dcfg, TOML': dcfgWith(() => ({ fileName: 'conf.toml' })),
  'dcfg, 2,500 keys': dcfgWith(() => ({ fileName: 'wide.yaml' })),
  'dcfg, 20 copying steps': dcfgWith(() => COPYING),
  'dcfg, 20 copying steps and a reference': dcfgWith(() => ({
    ...COPYING,
    fileName: 'reference.yaml',
  })),
  'dcfg, a variable': dcfgWith(() => ({ envPrefix: 'BENCH' })),
  'dcfg, a variable and an override file': dcfgWith(() => ({
    envPrefix: 'BENCH',
    overrideFiles: ['override.yaml'],
  })),
  'dcfg, an unknown key': dcfgWith(() => ({ fileName: 'unknown.yaml' })),
  'dcfg, no stamp and 50 steps': dcfgWith((dcfg) => ({
    versionKey: false,
    migrations: idleSteps(dcfg),
  })),
  'dcfg, 200 steps in a folder': dcfgWith(() => ({
    fileName: 'stamped.yaml',
    migrationsDir: join(folder, 'steps'),
  })),
  'js-yaml and zod': async () => schema.parse((await import('js-yaml')).load(textOf(file))),
  'js-yaml and zod, 2,500 keys': async () =>
    schema.parse((await import('js-yaml')).load(textOf(join(folder, 'wide.yaml')))),
  'cosmiconfig and zod': async () =>
    schema.parse((await import('cosmiconfig')).cosmiconfigSync('app').load(file).config),
  'lilconfig and zod': async () =>
    schema.parse(
      (await import('lilconfig')).lilconfigSync('app').load(join(folder, 'conf.json')).config,
    ),
  'smol-toml and zod': async () =>
    schema.parse((await import('smol-toml')).parse(textOf(join(folder, 'conf.toml')))),
  'yaml and zod': async () => schema.parse((await import('yaml')).parse(textOf(file))),
  'c12 and zod': async () =>
    schema.parse(
      (await (await import('c12')).loadConfig({ cwd: folder, configFile: 'default.yaml' })).config,
    ),
  'conf (JSON) and zod': async () =>
    schema.parse(new (await import('conf')).default({ cwd: folder, configName: 'conf' }).store),
  async 'node-config and zod'() {
    process.env.NODE_CONFIG_DIR = folder;
    const config = (await import('config')).default;
    return schema.parse(config.util.toObject(config));
  },
  async 'convict and js-yaml'() {
    const [{ default: convict }, { load }] = [await import('convict'), await import('js-yaml')];
    convict.addParser({ extension: 'yaml', parse: load });
    return convict({ name: '', sections: { format: Object, default: {} } })
      .loadFile(file)
      .validate()
      .getProperties();
  },
  'dcfg rename': async () => (await import('dcfg')).editConfig(textOf(file), 'yaml', renameHosts),
  async 'yaml rename'() {
    const document = (await import('yaml')).parseDocument(textOf(file), { uniqueKeys: false });
    for (const { value } of document.get('sections').items)
      value.items.find(({ key }) => key.value === 'host').key.value = 'address';
    return document.toString();
  },
};

function isRight(result) {
  if (typeof result === 'string') return result.includes('address');
  if (isWide) return result.key3.key2.key2 === 8080;
  const { s0, s1 } = result.sections;
  return (
    s0.port === 1024 &&
    result.name === (name.includes('variable') ? 'set' : 'bench') &&
    s1.weight === (name.includes('override') ? 2 : 0.5)
  );
}

Object.assign(process.env, { BENCH_NAME: 'set', REFERRED: 'bench' });
await report(CASES[name], isRight);
