import { chmodSync, existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { follow } from './support/examples.js';
import { BIN, project, ROOT } from './support/scratch.js';

const read = (page) => readFileSync(join(ROOT, page), 'utf8');
const PAGES = ['README.md', ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`)];

test.each(PAGES.filter((page) => read(page).match(/^```(?:console|[jt]s)\b/m)))(
  'the examples in %s compile, and run as shown',
  (page) => {
    const { dir, path } = project({ '.bin/dcfg': `#!/bin/sh\nexec node "${BIN}" "$@"\n` });
    chmodSync(path('.bin/dcfg'), 0o755);
    symlinkSync(join(ROOT, 'node_modules/@types'), path('node_modules/@types'));
    const env = { PATH: `${path('.bin')}:${dirname(process.execPath)}:${process.env.PATH}` };
    for (const { command, shown, had } of follow(read(page), dir, env))
      expect(had, command).toBe(shown);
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
