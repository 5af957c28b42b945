import type { Path } from './key-path.js';

/** Some paths, held as a tree so that a question costs the length of one path and not their number. */
export class PathSet {
  private readonly inner = new Map<string, PathSet>();
  private isMember = false;

  constructor(paths: Iterable<Path> = []) {
    for (const path of paths) this.add(path);
  }

  add(path: Path): void {
    let at: PathSet = this;
    for (const key of path) {
      const next = at.inner.get(String(key)) ?? new PathSet();
      at.inner.set(String(key), next);
      at = next;
    }
    at.isMember = true;
  }

  /** The first member on the way to `path`, or else the node of `path` itself. */
  private follow(path: Path): PathSet | undefined {
    let at: PathSet | undefined = this;
    for (const key of path) if (at && !at.isMember) at = at.inner.get(String(key));
    return at;
  }

  /** Whether `path` is one of them, or lies inside one. */
  covers(path: Path): boolean {
    return this.follow(path)?.isMember === true;
  }

  /** Whether `path` is one of them, lies inside one, or holds one. */
  touches(path: Path): boolean {
    const at = this.follow(path);
    return at !== undefined && (at.isMember || at.inner.size > 0);
  }
}
