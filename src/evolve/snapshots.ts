import { fs, paths } from '../base/builtins.js';
import { isMapping, type Mapping, mapValues } from '../base/data.js';
import { ConfigError, messageOf } from '../base/errors.js';
import { loadBytes } from '../file/load.js';
import { resolvePath } from '../file/places.js';
import { saveFile } from '../file/save.js';
import lazy from '../operations/lazy.cjs';
import type { Definition } from '../pipeline/definition.js';

/** The schema as it was at one version. */
export interface Snapshot {
  version: number;
  file: string;
  schema: Mapping;
}

/** The folder of a definition's steps, which also holds `_snapshots` and `_fixtures`. */
export function migrationsFolder({ migrationsDir }: Definition['options']): string {
  if (migrationsDir !== undefined) return resolvePath(migrationsDir);
  throw new ConfigError(
    'DEFINITION',
    "the definition has no migrationsDir, and imports no index of steps. Add one, such as new URL('./migrations', import.meta.url)",
  );
}

/** The names in a folder that may be missing. */
export function namesIn(folder: string): string[] {
  return fs.existsSync(folder)
    ? fs.readdirSync(folder, { recursive: true, encoding: 'utf8' }).sort()
    : [];
}

/** Sorted, so that moving a field in the source changes no snapshot. */
function sorted(value: unknown): unknown {
  if (Array.isArray(value)) return mapValues(value, sorted);
  if (!isMapping(value)) return value;
  const entries = Object.keys(value)
    .sort()
    .map((key) => [
      key,
      key === 'required' && Array.isArray(value[key]) ? value[key].toSorted() : sorted(value[key]),
    ]);
  return Object.fromEntries(entries);
}

/** The schema as it is now. */
export function currentSnapshot(definition: Definition, version = definition.latest): Snapshot {
  const neutral = { ...definition, unknownKeys: 'warn' as const, reserved: [] };
  const file = paths.join(migrationsFolder(definition.options), '_snapshots', `${version}.json`);
  return {
    version,
    file,
    schema: sorted(lazy.jsonSchema().fileSchema(neutral, 'draft-2020-12', true)) as Mapping,
  };
}

/** The recorded snapshots, oldest first. */
export function readSnapshots(definition: Definition): Snapshot[] {
  const folder = paths.join(migrationsFolder(definition.options), '_snapshots');
  const snapshots = namesIn(folder)
    .filter((name) => /^\d+\.json$/.test(name))
    .map((name): Snapshot => {
      const [file, version] = [paths.join(folder, name), Number.parseInt(name, 10)];
      if (version > definition.latest) {
        throw new ConfigError(
          'DEFINITION',
          `this snapshot is of version ${version}, and the latest migration is ${definition.latest}. If that step was withdrawn, delete this too`,
          { file },
        );
      }
      try {
        const schema: unknown = JSON.parse(fs.readFileSync(file, 'utf8'));
        if (isMapping(schema)) return { version, file, schema };
        throw new Error('it is no JSON Schema');
      } catch (cause) {
        throw new ConfigError('DEFINITION', `the snapshot cannot be read: ${messageOf(cause)}`, {
          file,
          cause,
        });
      }
    });
  return snapshots.sort((a, b) => a.version - b.version);
}

/** Records a snapshot. */
export function writeSnapshot({ file, schema }: Snapshot): void {
  saveFile({
    file,
    bytes: Buffer.from(`${JSON.stringify(schema, null, 2)}\n`),
    old: loadBytes(file),
  });
}
