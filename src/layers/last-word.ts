// The parts of a JSON Schema cannot be run, so nothing is forgiven on the strength of its shape alone.
// The validator gets the data as it is typed, and only what it refuses is then put right.

import { formatPath, type Path, pathTo } from '../base/key-path.js';
import { PathSet } from '../base/path-set.js';
import type { Shape } from '../schema/shape.js';
import type { Rules } from './prepare.js';
import { type Finding, type Setting, settingNear } from './setting.js';
import type { WalkOptions } from './walk.js';

/** A validator that stops at its first fault takes a round for each. Past this many, everything is forgiven. */
const MOST_ROUNDS = 30;

interface Walked {
  root: Setting;
  findings: Finding[];
}

/** The paths at which a fault may be put right: its own, and those that would fill in what is missing there. */
function pathsToMend(root: Setting, path: Path): Path[] {
  const setting = settingNear(root, path);
  const missing = setting.children?.filter(({ top, declared }) => !top && !declared.optional);
  const around = !setting.top && setting.parent ? [setting.parent] : [];
  return [path, ...[...(missing ?? []), ...around].map(pathTo)];
}

/** Adds paths to a set of them, and tells whether any is new. */
function grow(names: Set<string>, paths: readonly Path[]): boolean {
  const { size } = names;
  for (const path of paths) names.add(nameOf(path));
  return names.size > size;
}

/** Some validators spell an index as text. */
function nameOf(path: Path): string {
  return formatPath(path.map(String));
}

/** The walk whose input a validator accepts, with as little forgiven as that takes. If there is none, the nearest. */
export function forgiveOnlyRefused<T extends Walked>(
  shape: Shape,
  { unknownKeys }: Rules,
  walk: (options: WalkOptions) => T,
): T {
  /** Where the validator refuses a walk's input. An async one cannot be asked here. */
  const refusedIn = ({ root }: Walked): Path[] | undefined => {
    const parsed = shape.tryParse(root.input);
    return parsed && (parsed.success ? [] : parsed.error.issues.map(({ path }) => path));
  };

  /** Leaving out a key may be what makes the data invalid, and the validator may be less strict than its JSON Schema. */
  const withUnknownKeys = (walked: T, refused: Path[], options: WalkOptions): T | undefined => {
    if (unknownKeys === 'keep' || unknownKeys === 'error') return undefined;
    const atFault = new PathSet(refused);
    const needed = walked.findings.filter(
      ({ unknown, strict, path }) => unknown && (strict || atFault.covers(path)),
    );
    if (needed.length === 0) return undefined;
    const kept = new PathSet(needed.map(({ path }) => path));
    const fuller = walk({ ...options, keepsUnknown: (path) => kept.covers(path) });
    if (refusedIn(fuller)?.length !== 0) return undefined;
    const findings = fuller.findings.flatMap((finding): Finding[] => {
      if (finding.strict) return [{ ...finding, severity: 'warning', strict: false }];
      return finding.unknown && kept.covers(finding.path) ? [] : [finding];
    });
    return { ...fuller, findings };
  };

  const [mended, retyped, opened] = [new Set<string>(), new Set<string>(), new Set<string>()];
  const inside = new PathSet();
  const options: WalkOptions = {
    forgives: (path) => mended.has(nameOf(path)) || inside.covers(path),
    retypes: (path) => retyped.has(nameOf(path)),
  };
  for (let round = 1; ; round++) {
    const walked = walk(options);
    const refused = refusedIn(walked);
    if (!refused) return walk({});
    const fuller = withUnknownKeys(walked, refused, options);
    if (fuller || refused.length === 0) return fuller ?? walked;
    // First the very values, then those as another type of their union, then all that is inside them.
    const paths = refused.flatMap((path) => pathsToMend(walked.root, path));
    if (round < MOST_ROUNDS) {
      if (grow(mended, paths) || grow(retyped, refused)) continue;
      for (const path of refused) inside.add(path);
      if (grow(opened, refused)) continue;
    }
    // A fault may follow from a mistake elsewhere, as when a condition tests a quoted number.
    const forgiven = walk({});
    return (refusedIn(forgiven)?.length ?? 0) <= refused.length ? forgiven : walked;
  }
}
