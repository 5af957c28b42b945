import { spawnSync } from 'node:child_process';
import { chmodSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { transformSync } from 'esbuild';
import { expect, test } from 'vitest';
import { stepsOf } from './support/examples.js';
import { BIN, project, ROOT } from './support/scratch.js';

const read = (page) => readFileSync(join(ROOT, page), 'utf8');
const PAGES = ['README.md', ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`)];

test.each(PAGES.filter((page) => read(page).includes('```console')))(
  'the examples in %s run as shown',
  (page) => {
    const { dir, write, path } = project({ '.bin/dcfg': `#!/bin/sh\nexec node "${BIN}" "$@"\n` });
    chmodSync(path('.bin/dcfg'), 0o755);
    const env = { PATH: `${path('.bin')}:${dirname(process.execPath)}:${process.env.PATH}` };
    for (const { file, language, text, command, output } of stepsOf(read(page))) {
      if (file) {
        const source = language === 'ts' ? transformSync(text, { loader: 'ts' }).code : text;
        write(file.replace(/\.ts$/, '.mjs'), source);
        continue;
      }
      const { stdout } = spawnSync('sh', ['-c', `${command.replace(/\.ts$/, '.mjs')} 2>&1`], {
        cwd: dir,
        env,
        encoding: 'utf8',
      });
      expect(stdout.replaceAll(`${dir}/`, ''), command).toBe(output);
    }
  },
);

test('each link between the pages leads somewhere', () => {
  const anchorsOf = (text) =>
    [...text.matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const links = PAGES.flatMap((page) =>
    [...read(page).matchAll(/\]\(([^)#]+)(?:#([^)]+))?\)/g)].map(([, file, anchor]) => [
      join(dirname(page), file),
      anchor,
    ]),
  );
  expect(
    links.filter(
      ([file, anchor]) =>
        !existsSync(join(ROOT, file)) || (anchor && !anchorsOf(read(file)).includes(anchor)),
    ),
  ).toEqual([]);
});
