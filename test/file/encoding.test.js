import { mkdirSync, readFileSync } from 'node:fs';
import { rename } from 'dcfg';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { config, thrown } from '../support/scratch.js';

const options = {
  schema: z.object({ name: z.string() }),
  migrations: { '1_a': [rename('title', 'name')] },
};
const SAMPLES = {
  yml: '# é\nversion: 0\ntitle: 😀é\n',
  toml: '# é\nversion = 0\ntitle = "😀é"\n',
  json: '{\n"version": 0,\n"title": "😀é"\n}\n',
};
const FORMS = {
  'UTF-8 with a BOM': (text) => Buffer.from(`\ufeff${text}`),
  'UTF-16 LE': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'UTF-16 BE': (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
  'UTF-16 LE with no BOM': (text) => Buffer.from(text, 'utf16le'),
  CRLF: (text) => Buffer.from(text.replaceAll('\n', '\r\n')),
  'mixed line ends': (text) => Buffer.from(text.replace('\n', '\r\n')),
  'no final line end': (text) => Buffer.from(text.trimEnd()),
};

test.each(
  Object.keys(FORMS).flatMap((form) => Object.keys(SAMPLES).map((extension) => [form, extension])),
)('%s in a .%s file is read, and written back so', (form, extension) => {
  const fileName = `a dir #1 (é) 100%/APP.${extension.toUpperCase()}`;
  const { io } = config(FORMS[form](SAMPLES[extension]), { ...options, fileName });
  expect(io.read()).toEqual({ name: '😀é' });
  expect(readFileSync(io.path)).toEqual(
    FORMS[form](SAMPLES[extension].replace('title', 'name').replace('0', '1')),
  );
});

test.each([
  ['app.yml', Buffer.from('a: 1\nb: caf\xe9\n', 'latin1'), 'ENCODING', 2, /0xE9.*legacy code page/],
  [
    'app.yml',
    Buffer.concat([Buffer.from('a: \ufffd\n\nb: '), Buffer.of(0x80)]),
    'ENCODING',
    3,
    /0x80/,
  ],
  ['app.yml', 'a: 1\n\0\0\0\0', 'ENCODING', 2, /NUL.*app\.yml\.v0\.bak/],
  ['app.yml', 'a:\n\tb: 1\n', 'PARSE', 2, /tab/],
  ['app.yml', 'a: 1\nb:\u00a02\n', 'PARSE', 2, /no-break space/],
  ['app.yml', '# one\na:\u00a01\n\n# two\nb: 2\n', 'PARSE', 2, /no-break space/],
  ['app.yml', 'a: 1\nb:\u00a02\n\n\nc: 3\n', 'PARSE', 2, /no-break space/],
  ['app.yml', 'a:\r\n  b:\u00a02\r\n\r\n  # two\r\n  c: 3\r\n', 'PARSE', 2, /no-break space/],
  ['app.yml', 'a:\n\u00a0\u00a0b: 2\n', 'PARSE', 2, /no-break space/],
  ['app.toml', 'a = 1\nb\u00a0= 2\n', 'PARSE', 2, /no-break space/],
  ['app.yml', 'a: 1\nb: “x”\n', 'PARSE', 2, /curly quotes/],
  ['app.json', '{\n“a”: 1}', 'PARSE', 2, /curly quotes/],
  ['app.toml', 'a = 1\nb = “x”\n', 'PARSE', 2, /curly quotes/],
  ['app.yml', '```yaml\na: 1\n```\n', 'PARSE', 1, /Markdown/],
  ['app.json', '```json\n{}\n```\n', 'PARSE', 1, /Markdown/],
  ['app.yml', 'a: 1\n<<<<<<< HEAD\nb: 1\n=======\nb: 2\n>>>>>>> x\n', 'PARSE', 2, /merge-conflict/],
  [
    'app.toml',
    'a = 1\n<<<<<<< HEAD\nb = 1\n=======\nb = 2\n>>>>>>> x\n',
    'PARSE',
    2,
    /merge-conflict/,
  ],
  ['app.toml', 'a = 1\rb = 2\r', 'PARSE', 1, /carriage return/],
  ['app.yml', 'a: 1\n---\nb: 2\n', 'PARSE', 2, /several YAML documents/],
  ['app.yml', '# c\n- a\n', 'PARSE', 2, /top level must be a mapping/],
  ['app.json', '\n[1]', 'PARSE', 2, /top level must be a mapping/],
  ['app.json', '{"a": 1\n "b": 2}', 'PARSE', 2, /expected ","/],
])('a mishap in %s is named with its line: %j', (fileName, content, code, line, cause) => {
  const { io } = config(content, { ...options, fileName }, { 'app.yml.v0.bak': 'a: 1\n' });
  expect(thrown(() => io.read())).toMatchObject({
    code,
    line,
    file: io.path,
    message: expect.stringMatching(cause),
  });
  expect(readFileSync(io.path)).toEqual(Buffer.from(content));
});

test("a folder in the file's place is named", () => {
  const { io } = config(undefined, options);
  mkdirSync(io.path);
  for (const action of [() => io.read(), () => io.write({ name: 'x' })])
    expect(thrown(action)).toMatchObject({
      code: 'IO',
      message: expect.stringContaining('is a folder'),
    });
});

test('control characters from a file do not reach a message raw', () => {
  const { io } = config('{"name": ["\x1b[2J"], "\x1b]0;x\x07\u009b": 1}', {
    fileName: 'app.json5',
    schema: options.schema,
    unknownKeys: 'error',
  });
  const { message } = thrown(() => io.read());
  expect(message).toContain('\\u001b');
  expect(message.replaceAll('\n', '')).not.toMatch(/\p{Cc}/u);
});
