import { clone, getOwn, getPath, isContainer, isMapping, mapValues } from '../base/data.js';
import { parseTime } from '../base/dates.js';
import { differences } from '../base/differences.js';
import { equal } from '../base/equality.js';
import { type Key, type Path, pathTo } from '../base/key-path.js';
import { type Alignment, alignItems } from '../edit/align.js';
import { Fingerprints } from '../edit/fingerprint.js';
import { resolvePath } from '../file/places.js';
import { tryEncode } from '../schema/encode.js';
import type { Origin } from './origin.js';

/** A config at one time: where its values come from, the schema's output, and what `afterRead` makes of that. */
export interface View {
  origin: Origin;
  value: unknown;
  shown: unknown;
  /** `shown` itself, where that is an instance of a class. */
  instance?: unknown;
}

/** A config that the schema or a hook has made an instance of a class, as a mapping of its fields. */
export function asMapping(config: unknown): unknown {
  return typeof config === 'object' && config !== null && !isContainer(config)
    ? clone({ ...config })
    : config;
}

/** A value with lists for its sets, so that a path can lead into them. */
export function withLists(value: unknown): unknown {
  const inner = value instanceof Set ? [...value] : value;
  return isContainer(inner) ? mapValues(inner, withLists) : inner;
}

function isGiven({ top }: Origin): boolean {
  return top !== undefined && top.layer.source !== 'default';
}

/** Whether a key always has a value, so that leaving it out can only ask for its default. */
export function isNeverAbsent({ setting, parent, key }: Origin): boolean {
  if (!setting || !parent?.setting?.shape.fields.has(String(key))) return false;
  return setting.declared.fallback !== undefined || !setting.declared.optional;
}

function meansTheSame(origin: Origin, wanted: unknown, found: unknown): boolean {
  const { setting, top, parent } = origin;
  if (wanted === undefined) {
    if (found === null && Array.isArray(parent?.input)) return true;
    if (!top) return origin.children.every((child) => meansTheSame(child, undefined, undefined));
    return !isGiven(origin) && isNeverAbsent(origin);
  }
  const { field, conversion } = setting?.shape ?? {};
  if (!setting || conversion !== 'codec') return false;
  if (typeof wanted === 'string') {
    if (field?.kind === 'time') return parseTime(wanted) === found;
    return (
      field?.kind === 'path' &&
      resolvePath(wanted, resolvePath(field.root ?? '.', setting.root)) === found
    );
  }
  // Two instances with private state can be compared only by what they are written as.
  const isInstance =
    typeof wanted === 'object' &&
    wanted !== null &&
    !isContainer(wanted) &&
    !(wanted instanceof Date);
  const input = isInstance ? tryEncode(setting.shape, wanted) : undefined;
  return input !== undefined && equal(input, tryEncode(setting.shape, found));
}

/** The paths at which `found` is not what was wanted. A key that was left out may have its default. */
export function missesIn(origin: Origin, wanted: unknown, found: unknown): Path[] {
  return differences(wanted, found).filter(
    (path) => !meansTheSame(origin.at(path), getPath(wanted, path), getPath(found, path)),
  );
}

function isComputed(origin: Origin | undefined): boolean {
  return (
    origin !== undefined &&
    (origin.setting?.shape.conversion === 'one-way' || isComputed(origin.parent))
  );
}

function haveSameHolders({ parent: a }: Origin, { parent: b }: Origin): boolean {
  if (!a || !b) return true;
  const isSameKind = isMapping(a.input) === isMapping(b.input);
  return isSameKind && a.setting?.shape.core === b.setting?.shape.core && haveSameHolders(a, b);
}

/** Tells the keys that the app has left alone, and that the schema or `afterRead` computes from others. */
export class Followers {
  private readonly prints = new Fingerprints();
  private readonly alignments = new Map<unknown, Alignment>();

  constructor(
    private readonly before: View,
    private readonly asked: unknown,
  ) {}

  /** The path that a key had before the app moved the items around it, unless it is in a new item. */
  private formerPath(path: Path): Path | undefined {
    const former: Key[] = [];
    let [old, now] = [this.before.shown, this.asked];
    for (const key of path) {
      if (Array.isArray(old) && Array.isArray(now) && !this.alignments.has(now))
        this.alignments.set(now, alignItems(old, now, this.prints));
      const oldKey = this.alignments.has(now) ? this.alignments.get(now)?.[key as number] : key;
      if (oldKey === undefined) return undefined;
      former.push(oldKey);
      [old, now] = [getOwn(old, oldKey), getOwn(now, key)];
    }
    return equal(old, now) ? former : undefined;
  }

  /** Whether a key may differ from what was asked for, since it only follows what has changed. */
  has(path: Path, after: View): boolean {
    const former = this.formerPath(path);
    if (!former) return false;
    if (equal(getPath(this.before.value, former), getPath(after.value, path))) return true;
    const [old, now] = [this.before.origin.at(former), after.origin.at(path)];
    if (!haveSameHolders(old, now) || (old.input === undefined) !== (now.input === undefined))
      return false;
    if (isGiven(old) || isGiven(now)) return isComputed(now) && equal(old.input, now.input);
    // One default may differ each time. That of another section is another value, which the app has not asked for.
    const [was, is] = [old, now].map(({ top }) => top && pathTo(top).length);
    return was === is;
  }
}

/** Whether the schema has no such key, so that it cannot be in the file. */
export function isUndeclared({ parent, key }: Origin): boolean {
  const shape = parent?.setting?.shape;
  if (!shape) return parent !== undefined && isUndeclared(parent);
  return shape.kind === 'object' && !shape.child(key);
}
