import {
  describeValue,
  entriesOf,
  getPath,
  groupBy,
  isContainer,
  isMapping,
  leavesIn,
  mapValues,
} from '../base/data.js';
import { equal } from '../base/equality.js';
import { formatPath, type Path, pathTo } from '../base/key-path.js';
import { Fingerprints } from '../edit/fingerprint.js';
import type { Finding, Layer } from '../layers/setting.js';
import { tryEncode } from '../schema/encode.js';
import { hasSecrets } from '../schema/shape.js';
import { layerName, type Origin, rawOf, tagOf } from './origin.js';

/**
 * A value that the config has and the file must not be given in clear: one from a reference, a tag,
 * a variable or an override, or a secret from another file.
 */
export interface Borrowed {
  /** The same for the same value from the same source, wherever it stands. */
  id: string;
  /** Its path in the config. */
  path: Path;
  output: unknown;
  /** The values that are all of it, in memory and on the way to a file. */
  forms: unknown[];
  /** The single values that the schema has made of it, where those are only parts. */
  parts: unknown[];
  isSecret: boolean;
  /** Names what it comes from, and holds no part of the value. */
  source: string;
  /** The reference or tagged text that gives exactly this value. */
  asTyped: string | undefined;
  /** The text to write for it, if it is a reference. */
  reference: string | undefined;
  /** The file that has it in clear, if one does. */
  holder: string | undefined;
  /** Its path in the file that is written, if that has its reference or tag. */
  filePath: Path | undefined;
}

/** What a config has borrowed, and what only its earlier reads had. */
export interface AllBorrowed {
  current: readonly Borrowed[];
  outdated: readonly Borrowed[];
}

/** Whether a value is text too long to be equal to another, or to lie in another, by chance. */
export function isDistinctive(value: unknown): boolean {
  return typeof value === 'string' && value.length >= 5;
}

/** The file that is written, if it is known yet, and the layers that lie over it. */
export interface Borrower {
  file: Layer | undefined;
  above: readonly Layer[];
}

/** Whether a value is from a variable, an override or a higher file, or is a secret from another file. */
export function isFromElsewhere(
  { top, isSecret, setting }: Origin,
  { file, above }: Borrower,
): boolean {
  const layer = top?.layer;
  if (!layer || layer.source === 'default') return false;
  if (layer.file === undefined) return true;
  const holdsSecrets = isSecret || (setting?.shape.kind === 'list' && hasSecrets(setting.shape));
  return layer !== file && (holdsSecrets || above.includes(layer));
}

function asBorrowed(origin: Origin, borrower: Borrower): Borrowed | undefined {
  const { top, input, setting } = origin;
  const indirect = origin.indirectAround(top);
  if (!top || !(indirect || isFromElsewhere(origin, borrower))) return undefined;
  const isWhole = indirect === top;
  // A mapping is merged from all the layers, so only its keys have one origin.
  if (isMapping(input) && !isWhole) return undefined;
  const [tag, raw] = indirect ? [tagOf(indirect), rawOf(indirect)] : [];
  const isInFile = top.layer === borrower.file;
  const isSpelledOut = !isWhole && isContainer(raw) && leavesIn(raw).includes(input);
  if (isSpelledOut && (isInFile || !borrower.file)) return undefined;
  const { output } = origin;
  const encoded = setting && tryEncode(setting.declared, output);
  const variables = String(raw)
    .match(/\$\{\w+/g)
    ?.map((name) => `${name}}`);
  const reference = variables?.join(' and ') ?? (indirect && 'a reference');
  const source = tag ? `the tag "${tag}"` : (reference ?? layerName(top.layer));
  return {
    id: `${source}\0${new Fingerprints().of(output)}`,
    path: pathTo(origin),
    output,
    forms: [...new Set([output, input, encoded ?? input])],
    parts: isContainer(encoded) && !isContainer(input) ? leavesIn(encoded) : [],
    isSecret: origin.isSecret,
    source,
    asTyped: isWhole
      ? `${tag ?? ''} ${isContainer(raw) ? leavesIn(raw).join() : String(raw)}`
      : undefined,
    reference: isWhole && !tag ? String(raw) : undefined,
    holder: indirect ? undefined : top.layer.file,
    filePath: isWhole && isInFile ? pathTo(top) : undefined,
  };
}

/** The borrowed values in a value, outermost first. */
export function borrowedIn(origin: Origin, borrower: Borrower, into: Borrowed[] = []): Borrowed[] {
  const borrowed = asBorrowed(origin, borrower);
  if (borrowed) into.push(borrowed);
  for (const child of origin.children) borrowedIn(child, borrower, into);
  return into;
}

/** What a config has borrowed now, and those of the `earlier` values that it no longer has. */
export function allBorrowed(
  origin: Origin,
  borrower: Borrower,
  earlier: readonly Borrowed[],
): AllBorrowed {
  const current = borrowedIn(origin, borrower);
  const standing = new Set(current.map(({ id }) => id));
  const outdated = earlier
    .filter((each) => each.holder !== borrower.file?.file && !standing.has(each.id))
    .map((each) => ({ ...each, filePath: undefined }));
  return { current, outdated };
}

/** A path with each index at 0, which is the same wherever in its list an item stands. */
export function patternOf(path: Path): string {
  return formatPath(path.map((key) => (typeof key === 'number' ? 0 : key)));
}

/** A value to write, and the paths at which it had what only an earlier read gave. */
export interface Refreshed {
  value: unknown;
  renewed: { path: Path; source: string }[];
}

/** Where `next` still has what a variable gave at an earlier read, puts what the config has from there `now`. */
export function refresh(
  next: unknown,
  now: unknown,
  { outdated, current }: AllBorrowed,
): Refreshed {
  const prints = new Fingerprints();
  const byValue = groupBy(outdated, ({ output }) => prints.of(output));
  const successors = new Map(current.map((each) => [each.asTyped, each]));
  const renewed: Refreshed['renewed'] = [];

  function renew(old: Borrowed, path: Path): { value: unknown } | undefined {
    if (old.asTyped === undefined) {
      // An item has no counterpart of its own, since a layer gives a list whole.
      const isKey = equal(path, old.path) && path.every((key) => typeof key === 'string');
      return isKey ? { value: getPath(now, path) } : undefined;
    }
    const successor = successors.get(old.asTyped);
    const belongsHere = old.isSecret || patternOf(path) === patternOf(old.path);
    return successor && belongsHere ? { value: successor.output } : undefined;
  }

  function visit(value: unknown, path: Path): unknown {
    const olds = byValue.get(prints.of(value));
    for (const old of olds && !equal(value, getPath(now, path)) ? olds : []) {
      const fresh = equal(old.output, value) && renew(old, path);
      if (!fresh) continue;
      renewed.push({ path, source: old.source });
      return fresh.value;
    }
    if (value instanceof Set)
      return new Set([...value].map((item, i) => visit(item, [...path, i])));
    return isContainer(value)
      ? mapValues(value, (child, key) => visit(child, [...path, key]))
      : value;
  }

  return { value: outdated.length > 0 ? visit(next, []) : next, renewed };
}

/** The single values of a config that are secrets. */
export function secretsIn(origin: Origin, value: unknown): unknown[] {
  if (origin.isSecret) return leavesIn(value);
  return isContainer(value)
    ? entriesOf(value).flatMap(([key, child]) => secretsIn(origin.child(key), child))
    : [];
}

/** The findings of a refused write, without the secrets that it has moved to keys which are not secret themselves. */
export function withoutMovedSecrets(findings: Finding[], secrets: readonly unknown[]): Finding[] {
  const quoted = new Set(secrets.filter((secret) => typeof secret === 'string').map(describeValue));
  const hide = (text: string): string => (quoted.has(text) ? 'a secret value' : text);
  return findings.map((finding) => ({
    ...finding,
    message: finding.message.replace(/"(?:[^"\\]|\\.)*"/g, hide),
  }));
}
