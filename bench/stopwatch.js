import { writeSync } from 'node:fs';

/** Times some work in this process, checks its result, and reports to run.js on descriptor 3. */
export async function report(work, isRight) {
  const [start, used] = [performance.now(), process.cpuUsage()];
  const result = await work();
  const [ms, { user, system }] = [performance.now() - start, process.cpuUsage(used)];
  if (!isRight(result)) throw new Error(`wrong result from ${process.argv.slice(2).join(' ')}`);
  const mb = process.resourceUsage().maxRSS / 1024;
  writeSync(3, JSON.stringify({ ms, cpu: (user + system) / 1000, mb }));
}
