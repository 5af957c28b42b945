import { expect, test } from 'vitest';
import { project } from '../support/scratch.js';

test('with no definition, init makes a starter for a section and keeps the rest of its file', () => {
  const manifest = '[project]\nname = "mine" # kept\n';
  const { dcfg, read } = project({ 'pyproject.toml': manifest });
  expect(dcfg('init', 'pyproject.toml#tool.x', '--force').status).toBe(0);
  expect(read('pyproject.toml')).toContain(manifest);
  expect(read('dcfg.config.mjs')).toContain('pyproject.toml#tool.x');
  expect(dcfg('get', 'server.port').stdout).toBe('8080\n');
});
