import { paths } from '../base/builtins.js';
import { ConfigError } from '../base/errors.js';
import { settle, type Task } from '../base/task.js';
import { count, printable } from '../base/text.js';
import type { Definition } from '../definition/definition.js';
import type { MigrateResult } from '../definition/options.js';
import { isInside } from '../file/places.js';
import type { Document } from '../layers/document.js';

/** What a migration has made of a file. */
export function resultOf(
  before: Document,
  after: Document,
  version: number,
  backup?: string,
): MigrateResult {
  const { from = version, to = version, applied = [], changes = [] } = after.migration ?? {};
  return {
    file: before.file,
    from,
    to,
    applied,
    changes,
    before: before.text,
    after: after.text,
    backup,
  };
}

function brief(file: string): string {
  return isInside(file, process.cwd()) ? paths.relative('.', file) : file;
}

/** Tells of a migration that has been written. The lock is free by now, so that the hook may use the config. */
export function* announce({ options }: Definition, result: MigrateResult): Task<void> {
  const { file, from, to, changes, backup } = result;
  if (options.onMigrate) {
    const reason = 'onMigrate is async, so it needs the async calls, such as readAsync()';
    yield* settle(options.onMigrate(result), () => new ConfigError('DEFINITION', reason));
  } else if (!options.onWarning && changes.length > 0) {
    const versions =
      from === to || options.versionKey === false ? '' : ` from version ${from} to ${to}`;
    const kept = backup === undefined ? '' : `. The old file is kept as ${brief(backup)}`;
    const line = `${brief(file)}: migrated${versions}, with ${count(changes.length, 'change')}${kept}`;
    process.stderr.write(`${printable(line).replaceAll('\n', ' ')}\n`);
  }
}
