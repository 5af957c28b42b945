// npm start [-- app.toml]: migrates a scratch copy of an old config, and shows the diff and the typed result.
import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import BeaconConfigIO from './dcfg.config.js';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const fileName = process.argv[2] ?? 'app.yml';
const folder = mkdtempSync(join(tmpdir(), 'dcfg-demo-'));
try {
  copyFileSync(here(`configs/${fileName}`), join(folder, fileName));
  console.log(`$ dcfg migrate ${fileName} --dry-run`);
  const args = [
    here('../bin/dcfg.js'),
    'migrate',
    fileName,
    '--dry-run',
    '--config',
    here('dcfg.config.js'),
  ];
  execFileSync(process.execPath, args, { cwd: folder, stdio: 'inherit' });
  console.log('\n> new BeaconConfigIO(folder).read()');
  console.dir(new BeaconConfigIO(folder, { fileName }).read(), { depth: null });
} finally {
  rmSync(folder, { recursive: true });
}
