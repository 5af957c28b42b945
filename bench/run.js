// npm run bench [-- ROW ... --rounds N --cpu]. rows.js has the rows and their limits.
import { execSync } from 'node:child_process';
import { existsSync, rmSync, symlinkSync } from 'node:fs';
import { cpus } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { HERE, settings } from './measure.js';
import { ROWS } from './rows.js';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { rounds: { type: 'string' }, cpu: { type: 'boolean' } },
});
Object.assign(settings, { rounds: Number(values.rounds), clock: values.cpu ? 'cpu' : 'ms' });
const unknown = positionals.find((name) => !Object.hasOwn(ROWS, name));
if (unknown) {
  console.error(`There is no row "${unknown}". The rows are: ${Object.keys(ROWS).join(', ')}`);
  process.exit(2);
}

if (!existsSync(join(HERE, 'node_modules/lilconfig')))
  execSync('npm ci --ignore-scripts', { cwd: HERE, stdio: 'inherit' });
// dcfg is found as the peers are, through node_modules.
const link = join(HERE, 'node_modules/dcfg');
if (!existsSync(link)) symlinkSync(join(HERE, '..'), link, 'junction');
process.on('exit', () => rmSync(link));

console.log(`Node ${process.version}, ${process.platform}, ${cpus().length} × ${cpus()[0].model}`);
for (const name of positionals.length > 0 ? positionals : Object.keys(ROWS)) {
  console.log(`\n${name}`);
  try {
    ROWS[name]();
  } catch (error) {
    console.log(`FAIL ${error.message}`);
    process.exitCode = 1;
  }
}
