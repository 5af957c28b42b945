// Reads a clean file of each format with the built package, and prints where each function that ran ends, by file.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { Session } from 'node:inspector/promises';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { z } from 'zod';

const TEXTS = {
  'app.yml': 'name: a # b\nserver:\n  port: 1\n  hosts: [a, "b"]\n',
  'app.json': '{ "name": "a", "server": { "port": 1, "hosts": ["a"] } }',
  'app.toml': 'name = "a" # b\n[server]\nport = 1\nhosts = ["a"]\n',
};
const server = z.object({ port: z.int().default(80), hosts: z.array(z.string()) });
const schema = z.object({ name: z.string(), server });

const session = new Session();
session.connect();
await session.post('Profiler.enable');
await session.post('Profiler.startPreciseCoverage', { callCount: true });

const { defineConfig } = await import('../../dist/index.mjs');
const folder = mkdtempSync(join(tmpdir(), 'dcfg-build-'));
for (const [fileName, text] of Object.entries(TEXTS)) {
  writeFileSync(join(folder, fileName), text);
  new (defineConfig({ fileName, schema, env: {} }))(folder).read();
}
rmSync(folder, { recursive: true });

const { result } = await session.post('Profiler.takePreciseCoverage');
const endsIn = ({ functions }) =>
  functions.flatMap(({ ranges: [{ count, endOffset }] }) => (count > 0 ? endOffset : []));
const built = result.filter(({ url }) => /\/dist\/[^/]+\.cjs$/.test(url));
console.log(JSON.stringify(built.map((file) => [basename(file.url), endsIn(file)])));
