import { getOwn, isContainer } from '../base/data.js';
import { equal } from '../base/equality.js';
import { type Path, pathTo } from '../base/key-path.js';
import { PathSet } from '../base/path-set.js';
import { Fingerprints } from '../edit/fingerprint.js';
import { type FileEdit, Kept } from './file-edit.js';
import type { Origin } from './origin.js';
import type { Target } from './target.js';

const ANYWHERE = Symbol('anywhere');

interface Removed {
  value: unknown;
  filePath: Path;
}

/** The items and record entries that a write has removed, and that may turn up elsewhere with all their text. */
export class RemovedEntries {
  private readonly prints = new Fingerprints();
  /** By the list or record that they were in, and once more if they may have gone anywhere. */
  private readonly queues = new Map<unknown, Map<string, Removed[]>>();
  private readonly moved = new PathSet();

  constructor(private readonly edit: FileEdit) {}

  /** Notes a value that is gone, and the entries in it. */
  add(origin: Origin, value: unknown): void {
    const { top, cells, parent, key } = origin;
    if (top?.layer !== this.edit.file || (origin.lenderOf(top) ?? top) !== top) return;
    if (cells.length === 1 && !parent?.setting?.shape.fields.has(String(key))) {
      const entry = { value, filePath: pathTo(top) };
      this.queue(parent, value).push(entry);
      // Two records often have an equal number or word, and that is no move.
      const isTelling = isContainer(value)
        ? Object.keys(value).length > 0
        : typeof key === 'number';
      if (isTelling) this.queue(ANYWHERE, value).push(entry);
    }
    for (const child of origin.children) this.add(child, getOwn(value, child.key));
  }

  private queue(group: unknown, value: unknown): Removed[] {
    const queues = this.queues.get(group) ?? new Map<string, Removed[]>();
    const name = this.prints.of(value);
    const queue = queues.get(name) ?? [];
    this.queues.set(group, queues.set(name, queue));
    return queue;
  }

  private take(queue: Removed[], value: unknown): Removed | undefined {
    while (queue[0] && this.moved.touches(queue[0].filePath)) queue.shift();
    return equal(queue[0]?.value, value) ? queue[0] : undefined;
  }

  /** The removed entry that a new value is: renamed in its own record, or moved. Should it mean another value there, the read-back tells. */
  find({ next, origin, path }: Target): Kept | undefined {
    if (this.queues.size === 0) return undefined;
    const mayBeMoved = isContainer(next) || typeof path.at(-1) === 'number';
    const isField = origin.parent?.setting?.shape.fields.has(String(origin.key));
    const found =
      (isField ? undefined : this.take(this.queue(origin.parent, next), next)) ??
      (mayBeMoved ? this.take(this.queue(ANYWHERE, next), next) : undefined);
    const node = found && this.edit.nodeAt(found.filePath);
    if (!node) return undefined;
    this.moved.add(found.filePath);
    return new Kept(node, true);
  }
}
