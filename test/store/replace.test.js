import { expect, onTestFinished, test, vi } from 'vitest';
import { z } from 'zod';
import { inProcess } from '../support/in-process.js';
import { config } from '../support/scratch.js';

const options = { schema: z.object({ a: z.int().default(0) }), migrations: { '1_a': [] } };
const OLD = 'version: 1\na: 1\n';

test.each([
  ['', ['app.yml', 'app.yml.v1.bak']],
  ['# nothing', ['app.yml', 'app.yml.v1.bak']],
  ['version: 1', ['app.yml', 'app.yml.v1.bak']],
  ['{version: 1, a: 2}', ['app.yml']],
])(
  'edit keeps a backup only before it installs a file that sets nothing: "%s"',
  async (edited, names) => {
    const { io, text, list } = config(OLD, options);
    vi.stubEnv('VISUAL', `printf '${edited}' >`);
    onTestFinished(() => void vi.unstubAllEnvs());
    await inProcess()(io, 'edit');
    expect([text(), list()]).toEqual([edited, names]);
  },
);
