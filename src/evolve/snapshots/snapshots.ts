import { fs, paths } from '../../base/builtins.js';
import { getPath, isMapping, type Mapping, mapValues } from '../../base/data.js';
import { differences } from '../../base/differences.js';
import { ConfigError, messageOf } from '../../base/errors.js';
import type { Definition } from '../../definition/definition.js';
import { loadBytes } from '../../file/load.js';
import { resolvePath } from '../../file/places.js';
import { saveFile } from '../../file/save.js';
import { shapeOfJson } from '../../schema/json-schema/json-shape.js';
import type { Shape } from '../../schema/shape.js';
import { fileSchema } from '../../templates/file-schema.js';
import { completeOldSnapshot } from './old-snapshots.js';
import { SAMPLES_REVISION } from './samples.js';

/** The schema as it was at one version. */
export interface Snapshot {
  version: number;
  file: string;
  /** Its JSON Schema, and what that describes. */
  schema: Mapping;
  shape: Shape;
  /** dcfg 0.1 wrote it. */
  isOld?: boolean;
  /** The keys at which its own schema refused its samples, if it tells them for today's samples. */
  refused?: readonly string[] | undefined;
  /** By key, the descriptions that it had earlier in this version, which users' files may have as comments. */
  formerDescriptions?: Record<string, string[]> | undefined;
}

/** The keyword under which a snapshot tells how its samples fared. */
const SAMPLES = 'x-samples';

const FORMER_DESCRIPTIONS = 'x-former-descriptions';

function fileOf({ options }: Definition, version: number): string {
  return paths.join(migrationsFolder(options), '_snapshots', `${version}.json`);
}

function parseSnapshot(text: string): Omit<Snapshot, 'version' | 'file'> {
  const json: unknown = JSON.parse(text.trimStart());
  if (!isMapping(json)) throw new Error('it is no JSON Schema');
  const { [SAMPLES]: samples, [FORMER_DESCRIPTIONS]: former, ...schema } = json;
  if (!isMapping(samples))
    return { schema, shape: shapeOfJson(completeOldSnapshot(schema)), isOld: true };
  const isComparable = samples.revision === SAMPLES_REVISION && Array.isArray(samples.refused);
  return {
    schema,
    shape: shapeOfJson(schema),
    refused: isComparable ? (samples.refused as string[]) : undefined,
    formerDescriptions: former as Snapshot['formerDescriptions'],
  };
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
export function currentSnapshot(definition: Definition): Snapshot {
  const [json, again] = [0, 1].map(() => fileSchema(definition, 'draft-2020-12', true));
  // A default that is made afresh, such as a random id, would look changed at each run.
  for (const path of differences(json, again)) {
    const holder = getPath(json, path.slice(0, path.lastIndexOf('default')));
    if (isMapping(holder)) delete holder.default;
  }
  const schema = sorted(json) as Mapping;
  const version = definition.latest;
  return { version, file: fileOf(definition, version), schema, shape: shapeOfJson(schema) };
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
        return { version, file, ...parseSnapshot(fs.readFileSync(file, 'utf8')) };
      } catch (cause) {
        throw new ConfigError('DEFINITION', `the snapshot cannot be read: ${messageOf(cause)}`, {
          file,
          cause,
        });
      }
    });
  return snapshots.sort((a, b) => a.version - b.version);
}

/** Records a snapshot, and gives its file. */
export function writeSnapshot(
  definition: Definition,
  { version, schema, refused, formerDescriptions = {} }: Omit<Snapshot, 'file' | 'shape'>,
): string {
  const file = fileOf(definition, version);
  const former = Object.keys(formerDescriptions).length > 0 && {
    [FORMER_DESCRIPTIONS]: sorted(formerDescriptions),
  };
  const json = { ...schema, ...former, [SAMPLES]: { refused, revision: SAMPLES_REVISION } };
  saveFile({
    file,
    bytes: Buffer.from(`${JSON.stringify(json, null, 2)}\n`),
    old: loadBytes(file),
  });
  return file;
}
