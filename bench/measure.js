// Each figure is the median of fresh processes. The cases of one row take turns, so that drift touches all alike.
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const HERE = fileURLToPath(new URL('.', import.meta.url));

/** What the command line asks for: a number of rounds in place of each row's own, and `ms` or `cpu`. */
export const settings = { rounds: undefined, clock: 'ms' };

const scratch = mkdtempSync(join(tmpdir(), 'dcfg-bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true }));

/** A new folder with these files. */
export function folderWith(files = {}) {
  const folder = mkdtempSync(join(scratch, 'case-'));
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return folder;
}

/** Runs Node with these arguments, and gives what it wrote to descriptor 3. */
export function runNode(args) {
  const { status, signal, output } = spawnSync(process.execPath, args, {
    cwd: HERE,
    encoding: 'utf8',
    stdio: ['ignore', 'ignore', 'pipe', 'pipe'],
    timeout: 120_000,
  });
  if (status !== 0)
    throw new Error(`${args.join(' ')}: ${signal ?? status}\n${output[2].slice(0, 1000)}`);
  return output[3];
}

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/**
 * The median time and peak memory of each case, which is a list of arguments for Node. `against(other)` is the median
 * of its ratios to another case in the same round: a machine's speed may swing, and two medians fall on either side.
 */
export function measure(cases, rounds) {
  const runs = cases.map(() => []);
  for (let i = 0; i < (settings.rounds || rounds); i++)
    for (const [index, args] of cases.entries()) runs[index].push(JSON.parse(runNode(args)));
  return runs.map((own) => {
    const times = own.map((run) => run[settings.clock]);
    return {
      times,
      ms: median(times),
      mb: median(own.map(({ mb }) => mb)),
      against: (other) => median(times.map((time, round) => time / other.times[round])),
    };
  });
}

/** Prints a figure, and fails the run if it is past its limit. */
export function judge(what, figure, limit) {
  console.log(
    `${figure <= limit ? 'ok  ' : 'OVER'} ${what}: ${figure.toFixed(2)} (limit ${limit})`,
  );
  if (!(figure <= limit)) process.exitCode = 1;
}
