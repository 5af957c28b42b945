import { fs, paths } from '../base/builtins.js';
import { ConfigError, codeOf } from '../base/errors.js';
import { fork, sleep, type Task } from '../base/task.js';
import { makeFolder, sweep } from './durable.js';
import { holderOf, isDead, isForeign, nameOf, showLife, thisHolder } from './holder.js';
import { helperPrefix, openStandIn, realTarget, uniqueName } from './places.js';
import { attempt, fileError, isDenial } from './system-errors.js';

// A lock is a folder. A contender adds an entry with a name of its own and then lists the folder: it holds
// the lock if it is alone. A dead holder's entry is removed by name, so no live one can be by mistake.

/** A sync call met the lock of its own thread, which it would wait for in vain. */
export class OwnLockError extends ConfigError {}

/** How often to ask after a holder in another container, in milliseconds. */
const PROBE_INTERVAL = 500;

class Lock {
  private readonly entry = `${nameOf(thisHolder())}-${uniqueName()}`;
  private readonly probed = new Map<string, number>();
  private hideLife: (() => void) | undefined;
  /** A dead holder was found, who may have left more behind. */
  inherited = false;

  constructor(readonly folder: string) {}

  private isLive(name: string): boolean {
    const holder = holderOf(name);
    if (!holder || name.startsWith(this.entry)) return false;
    if (isForeign(holder)) {
      if (Date.now() - (this.probed.get(name) ?? 0) < PROBE_INTERVAL) return true;
      this.probed.set(name, Date.now());
    }
    if (!isDead(holder, this.folder, name)) return true;
    this.inherited = true;
    for (const each of [name, `${name}.sock`])
      attempt(() => fs.unlinkSync(paths.join(this.folder, each)));
    return false;
  }

  /** The entry of a live holder or contender. A socket alone claims nothing. */
  private rival(): string | undefined {
    const names = fs.readdirSync(this.folder);
    const isSocket = (name: string): boolean => name.endsWith('.sock');
    const claims = names.filter((name) => !isSocket(name) || !names.includes(name.slice(0, -5)));
    return claims.filter((name) => this.isLive(name)).find((name) => !isSocket(name));
  }

  private makeOwnFolder(): boolean {
    try {
      fs.mkdirSync(this.folder);
    } catch (error) {
      if (codeOf(error) === 'EEXIST') return false;
      throw error;
    }
    // Whoever may write beside the file must be able to clear a dead holder's entry.
    attempt(() => {
      const { mode, uid, gid } = fs.statSync(paths.dirname(this.folder));
      const descriptor = fs.openSync(
        this.folder,
        fs.constants.O_DIRECTORY | fs.constants.O_NOFOLLOW,
      );
      attempt(() => fs.fchownSync(descriptor, uid, gid));
      attempt(() => fs.fchmodSync(descriptor, mode & 0o777));
      fs.closeSync(descriptor);
    });
    return true;
  }

  /** Takes the lock and gives `undefined`, or gives the entry that is in the way; an empty one if that passed. */
  tryToTake(): string | undefined {
    const isOwn = this.makeOwnFolder();
    try {
      let rival = isOwn ? undefined : this.rival();
      if (rival !== undefined) return rival;
      this.hideLife = showLife(this.folder, this.entry);
      fs.closeSync(fs.openSync(paths.join(this.folder, this.entry), 'wx'));
      rival = this.rival();
      if (rival !== undefined) this.release();
      return rival;
    } catch (error) {
      this.release();
      // The folder went with its last holder, or is another user's and not yet open to us.
      if (codeOf(error) === 'ENOENT' || (!isOwn && codeOf(error) === 'EACCES')) return '';
      throw error;
    }
  }

  release(): void {
    const entry = paths.join(this.folder, this.entry);
    // This thread lives on, so an entry that it left would hold the lock for good.
    if (!attempt(() => fs.unlinkSync(entry))) attempt(() => fs.unlinkSync(entry));
    this.hideLife?.();
    this.hideLife = undefined;
    attempt(() => fs.rmdirSync(this.folder));
  }
}

function* take(lock: Lock, file: string, timeout: number): Task<Lock> {
  let [since, last] = [Date.now(), ''];
  for (let round = 0; ; round++) {
    const rival = lock.tryToTake();
    if (rival === undefined) return lock;
    const isOwn = rival.startsWith(`${nameOf(thisHolder())}-`);
    if (
      isOwn &&
      (yield* fork(
        () => true,
        () => false,
      ))
    ) {
      throw new OwnLockError(
        'LOCKED',
        'this thread is already changing the file. Let that call end first, or use the async calls',
        { file },
      );
    }
    // The wait is for one holder: in a queue that moves, nobody gives up.
    if (rival && last && rival !== last) since = Date.now();
    last = rival || last;
    if (Date.now() - since >= timeout) {
      const who = holderOf(last) ? `process ${holderOf(last)?.pid}` : 'another process';
      throw new ConfigError(
        'LOCKED',
        `${who} has kept the file locked for more than ${timeout} ms. If it no longer runs, delete ${lock.folder}`,
        { file },
      );
    }
    yield* sleep(1 + Math.random() * Math.min(25, 2 + round * 2));
  }
}

function* acquire(file: string, target: string, timeout: number): Task<Lock | undefined> {
  try {
    makeFolder(paths.dirname(target));
    return yield* take(new Lock(`${helperPrefix(target)}lock`), file, timeout);
  } catch (error) {
    if (!isDenial(error) || !fs.existsSync(target)) throw error;
  }
  const standIn = openStandIn(file);
  // With nowhere to put a lock, the check for other bytes just before a write is the only guard.
  return standIn === undefined
    ? undefined
    : yield* take(new Lock(`${helperPrefix(standIn)}lock`), file, timeout);
}

/** Runs `work` while no other process or thread that uses dcfg changes the file. */
export function* withLock<T>(file: string, timeout: number, work: () => Task<T>): Task<T> {
  const target = realTarget(file);
  let lock: Lock | undefined;
  try {
    lock = yield* acquire(file, target, timeout);
  } catch (error) {
    throw fileError(error, 'written', file);
  }
  try {
    if (lock?.inherited) for (const each of new Set([file, target])) sweep(each);
    return yield* work();
  } finally {
    lock?.release();
  }
}
