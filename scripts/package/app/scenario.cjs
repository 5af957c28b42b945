// What an app does with dcfg, so that each part that is loaded on first use is needed. It is given the packages,
// since each tool has its own way to load them, and it throws unless all is well.
const assert = require('node:assert');
const { mkdtempSync, readFileSync, rmSync, writeFileSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');

const OLD = {
  'app.yml': 'title: a # kept\nport: 1\n',
  'app.toml': 'title = "a" # kept\nport = 1\n',
  'app.json5': '{ title: "a", // kept\n  port: 1,\n}\n',
};

function thrown(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
  throw new Error('nothing was thrown');
}

function useFile(file, text, Config, { ConfigError, ParseError, ValidationError }) {
  writeFileSync(file, text);
  const io = new Config(join(file, '..'));
  assert.equal(JSON.stringify(io.read()), '{"name":"a","wait":5000,"server":{"port":1}}');
  assert.match(readFileSync(file, 'utf8'), /name\W+a\W+kept/);
  io.update((config) => {
    config.server.port = 2;
  });
  assert.equal(io.jsonSchema().properties.server.properties.port.type, 'integer');

  writeFileSync(file, text.replace('1', '"many"'));
  const invalid = thrown(() => io.read());
  assert.ok(invalid instanceof ConfigError && invalid instanceof ValidationError, invalid.stack);
  const [{ path, file: named, line }] = invalid.issues;
  assert.deepEqual([path, named, line], ['server.port', file, 2]);

  writeFileSync(file, text.replace('1', '[}'));
  const broken = thrown(() => io.read());
  assert.ok(broken instanceof ConfigError && broken instanceof ParseError, broken.stack);
  assert.deepEqual([broken.file, broken.line], [file, 2]);
}

module.exports = function scenario({ dcfg, field, junk, configCommand, z }) {
  const options = {
    schema: z.object({
      name: z.string(),
      wait: field.duration().prefault('5s'),
      server: z.object({ port: z.int() }),
    }),
    migrations: {
      '1_name': [dcfg.rename('title', 'name')],
      '2_port': (data) => {
        data.server = { port: data.port };
        delete data.port;
      },
    },
    onWarning() {},
  };
  const folder = mkdtempSync(join(tmpdir(), 'dcfg-scenario-'));
  try {
    for (const [fileName, text] of Object.entries(OLD))
      useFile(join(folder, fileName), text, dcfg.defineConfig({ ...options, fileName }), dcfg);
  } finally {
    rmSync(folder, { recursive: true });
  }
  const io = new (dcfg.defineConfig({ ...options, fileName: 'app.yml', appName: 'shop' }))();
  assert.match(io.path, /shop/);
  assert.equal(configCommand(io).name(), 'config');
  assert.ok(thrown(() => dcfg.parseConfig('{', junk)) instanceof dcfg.ParseError);
  return 'works';
};
