import { fs, paths } from '../base/builtins.js';
import { ConfigError, codeOf } from '../base/errors.js';
import { sleep } from '../base/sleep.js';
import { fork, type Task } from '../base/task.js';
import { attempt, peek } from './attempt.js';
import { makeFolder, missingFolders, removeIfEmpty, sweep } from './durable.js';
import { enterGate, hasGates, hasOutsideWriters } from './gate.js';
import {
  holderName,
  holderOf,
  isDead,
  isInOtherContainer,
  showLife,
  thisHolder,
} from './holder.js';
import { realTarget } from './places.js';
import { helperPrefix, openStandIn, uniqueName } from './side-files.js';
import { fileError, isDenial, UnwritableError } from './system-errors.js';

// A lock is a folder. A contender adds an entry with a name of its own and then lists the folder: it holds
// the lock if it is alone. A dead holder's entry is removed by name, so no live one can be by mistake.

/** A sync call met the lock of its own thread, which it would wait for in vain. */
export class OwnLockError extends ConfigError {}

/** How often to ask after a holder in another container, in milliseconds. */
const PROBE_INTERVAL = 500;

class Lock {
  private readonly entry = `${holderName(thisHolder())}-${uniqueName()}`;
  private readonly probed = new Map<string, number>();
  private hideLife: (() => void) | undefined;
  /** A dead holder was found, who may have left more behind. */
  inherited = false;

  constructor(
    readonly folder: string,
    private readonly file: string,
  ) {}

  private isLive(name: string): boolean {
    const holder = holderOf(name);
    if (!holder || name.startsWith(this.entry)) return false;
    if (isInOtherContainer(holder)) {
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

  private makeOwnFolder(attempts = 5): boolean {
    try {
      fs.mkdirSync(this.folder);
    } catch (error) {
      if (codeOf(error) === 'EEXIST') {
        const found = peek(() => fs.lstatSync(this.folder));
        if (!found || found.isDirectory()) return false;
        // A cloned project can bring a link of this name, and no file where it leads is a holder's entry.
        if (attempts === 0 || !found.isSymbolicLink()) {
          const reason = `the file cannot be locked, since ${this.folder} is in the way and no folder`;
          throw new UnwritableError('IO', reason, { file: this.file });
        }
        attempt(() => fs.unlinkSync(this.folder));
        return this.makeOwnFolder(attempts - 1);
      }
      if (codeOf(error) !== 'ENOENT' || attempts === 0) throw error;
      // The file's folder is new, or a writer that made it has failed and taken it away again.
      makeFolder(paths.dirname(this.folder));
      return this.makeOwnFolder(attempts - 1);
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

/** Tries for a lock. Windows refuses a folder with EPERM for a moment while its last holder removes it. */
function* tryPatiently(lock: Lock): Task<string | undefined> {
  const longest = process.platform === 'win32' ? 640 : 40;
  for (let wait = 5; ; wait *= 2) {
    try {
      return lock.tryToTake();
    } catch (error) {
      if (codeOf(error) !== 'EPERM' || wait > longest) throw error;
    }
    yield* sleep(wait);
  }
}

function pause(round: number): Task<void> {
  return sleep(1 + Math.random() * Math.min(25, 2 + round * 2));
}

function* take(lock: Lock, file: string, timeout: number): Task<Lock> {
  let [since, last] = [Date.now(), ''];
  for (let round = 0; ; round++) {
    const rival = yield* tryPatiently(lock);
    if (rival === undefined) return lock;
    const isOwn = rival.startsWith(`${holderName(thisHolder())}-`);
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
    yield* pause(round);
  }
}

/** Waits at a file's gate. Its holder has no name, so each change to the file shows that the queue moves. */
function* passGate(file: string, target: string, timeout: number): Task<() => void> {
  const changed = (): number | undefined => peek(() => fs.statSync(target).ctimeMs);
  let [since, last] = [Date.now(), changed()];
  for (let round = 0; ; round++) {
    const leave = enterGate(target);
    if (leave) return leave;
    if (changed() !== last) [since, last] = [Date.now(), changed()];
    if (Date.now() - since >= timeout) {
      const reason = `another user's process has kept the file locked for more than ${timeout} ms`;
      throw new ConfigError('LOCKED', reason, { file });
    }
    yield* pause(round);
  }
}

/** Takes the lock beside the file, or else its stand-in if there can be one. */
function* acquire(
  file: string,
  target: string,
  timeout: number,
): Task<{ lock: Lock | undefined; isBeside: boolean }> {
  const lockFor = (place: string): Task<Lock> =>
    take(new Lock(`${helperPrefix(place)}lock`, file), file, timeout);
  try {
    return { lock: yield* lockFor(target), isBeside: true };
  } catch (error) {
    if (!isDenial(error) || !fs.existsSync(target)) throw error;
  }
  const standIn = openStandIn(file);
  return { lock: standIn === undefined ? undefined : yield* lockFor(standIn), isBeside: false };
}

/**
 * Keeps each other process or thread that uses dcfg from changing the file, or else tells `warn` why it cannot.
 * Gives the function that ends this. Folders that were made for the lock then go again, unless a file is there.
 */
export function* takeLock(
  file: string,
  timeout: number,
  warn: (message: string) => void,
): Task<() => void> {
  const target = realTarget(file);
  const missing = missingFolders(paths.dirname(target));
  let lock: Lock | undefined;
  let leaveGate: (() => void) | undefined;
  const release = (): void => {
    leaveGate?.();
    lock?.release();
    removeIfEmpty(missing);
  };
  try {
    let isBeside: boolean;
    try {
      ({ lock, isBeside } = yield* acquire(file, target, timeout));
    } catch (error) {
      throw fileError(error, 'written', file);
    }
    if ((!isBeside || hasOutsideWriters(target)) && hasGates())
      leaveGate = yield* passGate(file, target, timeout);
    else if (!isBeside)
      warn(
        'its folder cannot be written, so the file cannot be locked against other users. A change that one makes at the same moment could be lost',
      );
    if (lock?.inherited) for (const each of new Set([file, target])) sweep(each);
    return release;
  } catch (error) {
    release();
    throw error;
  }
}

/** Runs `work` under a file's lock. */
export function* withLock<T>(
  file: string,
  timeout: number,
  warn: (message: string) => void,
  work: () => Task<T>,
): Task<T> {
  const release = yield* takeLock(file, timeout, warn);
  try {
    return yield* work();
  } finally {
    release();
  }
}
