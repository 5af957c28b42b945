// Runs one case in this fresh process, and prints its time and peak memory. zod is loaded before the clock starts.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { growing, schemaOf } from './samples.js';

const [name, folder, ...args] = process.argv.slice(2);
const schema = schemaOf(z);
const file = join(folder, 'default.yaml');

function renameHosts(data) {
  for (const section of Object.values(data.sections)) {
    section.address = section.host;
    delete section.host;
  }
}

const CASES = {
  async dcfg() {
    const { defineConfig } = await import('dcfg');
    return new (defineConfig({ fileName: 'default.yaml', schema, migrationsDir: args[0] }))(
      folder,
    ).read();
  },
  'js-yaml and zod': async () =>
    schema.parse((await import('js-yaml')).load(readFileSync(file, 'utf8'))),
  'cosmiconfig and zod': async () =>
    schema.parse((await import('cosmiconfig')).cosmiconfigSync('app').load(file).config),
  'yaml and zod': async () =>
    schema.parse((await import('yaml')).parse(readFileSync(file, 'utf8'))),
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
  'dcfg rename': async () =>
    (await import('dcfg')).editConfig(readFileSync(file, 'utf8'), 'yaml', renameHosts),
  async 'yaml rename'() {
    const document = (await import('yaml')).parseDocument(readFileSync(file, 'utf8'), {
      uniqueKeys: false,
    });
    for (const { value } of document.get('sections').items)
      value.items.find(({ key }) => key.value === 'host').key.value = 'address';
    return document.toString();
  },
};

/** Migrates a file whose size is a parameter. Loading the package is left out, since it would hide the growth. */
async function prepareGrowth([what, format, size]) {
  const dcfg = await import('dcfg');
  const migrate = (amount) => {
    const [text, steps] = growing(what, format, amount, dcfg);
    writeFileSync(join(folder, `grow.${format}`), text);
    const migrations = Object.fromEntries(steps.map((step, i) => [`${i + 1}_step`, step]));
    const io = new (dcfg.defineConfig({
      fileName: `grow.${format}`,
      schema: z.looseObject({}),
      migrations,
    }))(folder);
    return () => io.migrate({ dryRun: true }).after;
  };
  migrate(10)();
  return migrate(Number(size));
}

const work = name === 'growth' ? await prepareGrowth(args) : CASES[name];
const start = performance.now();
const result = await work();
const ms = performance.now() - start;
if (typeof result === 'string' ? !/address|version/.test(result) : result.sections.s0.port !== 1024)
  throw new Error(`${name} gave a wrong result`);
console.log(JSON.stringify({ ms, mb: process.resourceUsage().maxRSS / 1024 }));
