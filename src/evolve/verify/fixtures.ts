import { paths } from '../../base/builtins.js';
import { ConfigError } from '../../base/errors.js';
import type { Task } from '../../base/task.js';
import type { Definition } from '../../definition/definition.js';
import { formatOfFile } from '../../formats/built-in.js';
import { advance } from '../../read/upgrade/advance.js';
import { openDocument } from '../../store/open.js';
import { render } from '../../store/render.js';
import { statedVersion } from '../../store/version.js';
import { migrationsFolder, namesIn } from '../snapshots/snapshots.js';
import { aloneAt } from '../snapshots/stage.js';

/** How one pair of files has fared. */
export interface Fixture {
  file: string;
  fault?: string;
  /** The texts, where they differ. */
  expected?: string;
  actual?: string;
}

const SIDE = /(?<=^|[\\/._-])(before|after)(?=\.\w+$)/;

function* runFixture(given: Definition, before: string, after: string): Task<Fixture> {
  const format = formatOfFile(before, given.file.format);
  const definition = aloneAt(given, before, { format });
  const { file } = definition;
  const [start, expected] = [
    openDocument(definition),
    openDocument(definition, { ...file, path: after }),
  ];
  if (!start.stored || !expected.stored)
    return { file: start.stored ? after : before, fault: 'this half of a fixture is missing' };
  // The second file's own version is the target, so a fixture still holds after later steps are added.
  const unstated = definition.versionKey === undefined ? definition.latest : 0;
  const target = statedVersion(definition, expected) ?? unstated;
  const actual = render(definition, yield* advance(definition, start, target));
  if (actual.stored?.bytes.equals(expected.stored.bytes)) return { file: after };
  return {
    file: after,
    fault: `migrating ${paths.basename(before)} gives other bytes`,
    expected: expected.text,
    actual: actual.text,
  };
}

/** Migrates each `NAME.before.EXT` in `_fixtures`, and compares it with `NAME.after.EXT`. */
export function* runFixtures(definition: Definition): Task<Fixture[]> {
  const folder = paths.join(migrationsFolder(definition.options), '_fixtures');
  const fixtures: Fixture[] = [];
  for (const name of new Set(
    namesIn(folder)
      .filter((each) => SIDE.test(each))
      .map((each) => each.replace(SIDE, 'before')),
  )) {
    const [before, after] = [
      paths.join(folder, name),
      paths.join(folder, name.replace(SIDE, 'after')),
    ];
    try {
      fixtures.push(yield* runFixture(definition, before, after));
    } catch (error) {
      if (!(error instanceof ConfigError) || error.code === 'DEFINITION') throw error;
      fixtures.push({ file: error.file ?? before, fault: error.reason });
    }
  }
  return fixtures;
}
