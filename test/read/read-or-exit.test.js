import { expect, test } from 'vitest';
import { project } from '../support/scratch.js';

function started(text, options = '') {
  const { node, path } = project({
    'app.yml': text,
    'x.mjs': `import { defineConfig } from 'dcfg'; import { z } from 'zod';
      const Config = defineConfig({ fileName: 'app.yml', schema: z.object({ port: z.int() }), ${options} });
      console.log(new Config().readOrExit().port);`,
  });
  return { ...node('x.mjs'), file: path('app.yml') };
}

test('it gives the config, or prints the fault once and exits with 1', () => {
  expect(started('port: 1\n')).toMatchObject({ status: 0, stdout: '1\n', stderr: '' });
  const { status, stdout, stderr, file } = started('port: x\n');
  expect([status, stdout, stderr.split(file).length]).toEqual([1, '', 2]);
  expect(stderr).not.toMatch(/^\s+at /m);
});

test("an error of the app's own keeps its stack", () => {
  expect(started('port: 1\n', 'afterRead() { throw new Error("bug") }').stderr).toMatch(
    /bug\n\s+at /,
  );
});
