import { fs, paths } from '../base/builtins.js';
import { codeOf } from '../base/errors.js';
import { attempt, peek } from './attempt.js';
import { digest } from './side-files.js';

/** Who holds a lock. All of it is in the name of the holder's entry, which is made at one stroke. */
export interface Holder {
  /** The running kernel, and the set of processes that can see each other's ids. */
  machine: string;
  space: string;
  pid: string;
  thread: string;
  /** When the thread started, which tells it from a later one with the same id. Empty outside Linux. */
  started: string;
}

function tryText(read: () => string): string {
  return peek(read) ?? '';
}

/** When a thread started, or nothing if it has ended. A zombie has ended. */
function startOf(pid: string, thread: string): string {
  const stat = tryText(() => fs.readFileSync(`/proc/${pid}/task/${thread}/stat`, 'latin1'));
  const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
  return /^[ZX]/.test(fields[0] ?? '') ? '' : (fields[19] ?? '');
}

let self: Holder | undefined;

/** This thread. */
export function thisHolder(): Holder {
  if (self) return self;
  const pid = String(process.pid);
  const [seenAs, , task] = tryText(() => fs.readlinkSync('/proc/thread-self')).split('/');
  const thread = seenAs === pid ? task : undefined;
  const boot = tryText(() => fs.readFileSync('/proc/sys/kernel/random/boot_id', 'latin1'));
  self = {
    machine: digest(boot || process.getBuiltinModule('node:os').hostname()),
    space: digest(tryText(() => fs.readlinkSync('/proc/self/ns/pid'))),
    pid,
    thread: thread ?? String(process.getBuiltinModule('node:worker_threads').threadId),
    started: thread ? startOf(pid, thread) : '',
  };
  return self;
}

/** A holder as the start of a file name. */
export function holderName({ pid, thread, started, machine, space }: Holder): string {
  return [pid, thread, started, machine, space].join('-');
}

/** The holder that an entry is named after. Other files, such as `.DS_Store`, have none. */
export function holderOf(name: string): Holder | undefined {
  const [, pid, thread = '', started = '', machine = '', space = ''] =
    /^(\d+)-(\d+)-(\d*)-(\w+)-(\w+)-/.exec(name) ?? [];
  return pid === undefined ? undefined : { pid, thread, started, machine, space };
}

/** The path of an entry's socket by way of its open folder, since such a path may have only 107 bytes. */
function shortPath(folder: number, entry: string): string {
  return `/proc/self/fd/${folder}/${entry.replace(/\.sock$/, '')}.sock`;
}

/**
 * Listens beside a lock's entry until the returned function is called. Another container cannot look up
 * this process, but the kernel answers its connection for just as long as this thread lives, however busy.
 */
export function showLife(lock: string, entry: string): () => void {
  if (process.platform !== 'linux') return () => {};
  let folder: number | undefined;
  const server = process.getBuiltinModule('node:net').createServer((socket) => socket.destroy());
  attempt(() => {
    folder = fs.openSync(lock, 'r');
    server
      .on('error', () => {})
      .listen({ path: shortPath(folder, entry), exclusive: true, writableAll: true })
      .unref();
  });
  return () => {
    attempt(() => server.close());
    attempt(() => fs.unlinkSync(paths.join(lock, `${entry}.sock`)));
    attempt(() => folder === undefined || fs.closeSync(folder));
  };
}

const PROBE = `
  const { path, answer } = process.getBuiltinModule('node:worker_threads').workerData;
  const reply = (value) => { Atomics.store(answer, 0, value); Atomics.notify(answer, 0); };
  const socket = process.getBuiltinModule('node:net').connect(path, () => { socket.destroy(); reply(1); });
  socket.on('error', (error) => reply(error.code === 'ECONNREFUSED' ? 2 : 1));`;

/** Whether a holder's socket has been left with no listener. Node connects only asynchronously, so a worker does. */
function isAbandoned(lock: string, entry: string): boolean {
  const answer = new Int32Array(new SharedArrayBuffer(4));
  attempt(() => {
    const folder = fs.openSync(lock, 'r');
    attempt(() => {
      const { Worker } = process.getBuiltinModule('node:worker_threads');
      const workerData = { path: shortPath(folder, entry), answer };
      new Worker(PROBE, { eval: true, execArgv: [], workerData }).on('error', () => {}).unref();
      Atomics.wait(answer, 0, 0, 2000);
    });
    fs.closeSync(folder);
  });
  return answer[0] === 2;
}

/** Whether a holder is in another container, and so is slow to ask after. */
export function isInOtherContainer(holder: Holder): boolean {
  return holder.machine === thisHolder().machine && holder.space !== thisHolder().space;
}

/** Whether the holder of an entry has surely ended. In doubt it lives. */
export function isDead(holder: Holder, lock: string, entry: string): boolean {
  if (holder.machine !== thisHolder().machine) {
    const made =
      fs.lstatSync(paths.join(lock, entry), { throwIfNoEntry: false })?.mtimeMs ?? Date.now();
    return made < Date.now() - process.getBuiltinModule('node:os').uptime() * 1000;
  }
  if (isInOtherContainer(holder)) return isAbandoned(lock, entry);
  try {
    process.kill(Number(holder.pid), 0);
  } catch (error) {
    if (codeOf(error) === 'ESRCH') return true;
  }
  // Another user's processes may be hidden.
  const canSee =
    holder.started &&
    thisHolder().started &&
    attempt(() => fs.readFileSync(`/proc/${holder.pid}/stat`));
  return Boolean(canSee) && startOf(holder.pid, holder.thread) !== holder.started;
}
