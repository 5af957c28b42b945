import { getPath, withPath } from '../../base/data.js';
import { differences } from '../../base/differences.js';
import type { Path } from '../../base/key-path.js';

/**
 * The paths at which two runs on the same data differ, as with `randomUUID()` or the clock.
 * Where the key itself is made up, it is the path of its mapping.
 */
export function chancePaths(first: unknown, second: unknown): Path[] {
  return differences(first, second).map((path) =>
    [first, second].some((each) => getPath(each, path) === undefined) ? path.slice(0, -1) : path,
  );
}

/** Some data with null at some paths, so that no comparison minds them. */
export function blanked(data: unknown, paths: readonly Path[]): unknown {
  return paths.reduce((rest, path) => withPath(rest, path, null), data);
}
