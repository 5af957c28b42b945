import { isContainer, mapValues } from '../../base/data.js';
import { firstDifference } from '../../base/differences.js';
import { findInstalled } from '../../base/installed.js';
import { formatPath } from '../../base/key-path.js';

const yaml = findInstalled<typeof import('yaml')>('yaml');

/** As dcfg reads: YAML 1.2 with merge keys, keys as text, and no tag applied. */
const OPTIONS = {
  schema: 'core',
  merge: true,
  stringKeys: true,
  resolveKnownTags: false,
  prettyErrors: false,
  logLevel: 'error',
  // Its check takes quadratic time, and our own reader has refused duplicates.
  uniqueKeys: false,
} as const;

/** `yaml` rounds big integers, and has no `-0` if it is told not to. */
function rounded(value: unknown): unknown {
  if (isContainer(value)) return mapValues(value, rounded);
  return typeof value === 'bigint' ? Number(value) : value;
}

/** How the `yaml` package's reading of a text differs from `data`, if it does. An app's bundle goes without that package. */
export function secondReaderObjection(text: string, data: unknown): string | undefined {
  if (!yaml) return undefined;
  let found: unknown;
  try {
    const document = yaml.parseDocument(text, OPTIONS);
    if (document.errors[0]) return `find the result invalid (${document.errors[0].code})`;
    // Our own reader has bounded what aliases expand to.
    found = document.toJS({ maxAliasCount: -1 });
  } catch {
    return 'find the result invalid';
  }
  const differs = firstDifference(rounded(data ?? {}), found ?? {});
  return differs && `read ${formatPath(differs) || 'the file'} as another value`;
}
