import {
  type Container,
  getOwn,
  getPath,
  isContainer,
  isMapping,
  setOwn,
} from '../../base/data.js';
import { equal } from '../../base/equality.js';
import { isSameName, Spellings } from '../../base/key-names.js';
import {
  formatPath,
  indexOfKey,
  type Key,
  type Path,
  type Pattern,
  parsePath,
  parsePattern,
  WILDCARD,
} from '../../base/key-path.js';
import type { Task } from '../../base/task.js';
import type { Draft } from '../../edit/draft.js';
import type { Edit, Note } from '../../edit/edit-node.js';
import { branchesOf, shapesAt } from '../../schema/navigate.js';
import { hasAliases, type Shape } from '../../schema/shape.js';
import { follow, type NameChange, nameChangesIn } from '../history/name-changes.js';
import { type Change, type Helper, partsOf, type StepContext } from '../steps.js';
import type { Mover, Taken } from './mover.js';
import { destinationOf } from './patterns.js';

/** Receives a warning about a key of `edit`, the data as it stood before the operation. */
export type Warn = (edit: Edit, path: Path, message: string) => void;

/** What a change knows of the file that it runs on. A text with no definition has only `warn`. */
export interface Situation extends Partial<Pick<StepContext, 'file' | 'isMain'>> {
  warn: Warn;
  /** The latest schema, and what the steps after this one do to names on the way there. */
  shape?: Shape | undefined;
  later?: readonly NameChange[];
  /** The step's own `reads`. */
  reads?: Shape | undefined;
  isGoingDown?: boolean;
  /** The file does not say what version it has, so it may be current. */
  isUnversioned?: boolean;
  /** Whether `setDefault` may set a key, given by its path now and by its latest one. */
  takesDefault?(path: Path, latest: Path): Task<boolean>;
  /** The comment that the key at a path has in this release. */
  commentAt?(path: Path): Note | undefined;
  /** Sees each draft that a function, a transform or a JSON Patch is about to compute from. */
  onDraft?(draft: Draft): void;
}

/** Warns if a step has looked into a mapping that takes further keys from a file, which dcfg does not open. */
export function warnOfInclude({ warn }: Situation, edit: Edit, path: Path, value: unknown): void {
  if (getOwn(value, '$include') === undefined) return;
  const key = [...path, '$include'];
  warn(edit, key, `the file that "${formatPath(key)}" names was not migrated. Check its keys`);
}

/** Finds keys in a draft as the reader would, for the helpers of one change. */
export class Workbench {
  /** The index, among the parts of the change, of the helper that is at work. */
  turn = 0;
  private readonly spellings = new Spellings();
  private readonly told = new Set<string>();

  constructor(
    private readonly top: { data: unknown },
    readonly mover: Mover,
    readonly situation: Situation,
    private readonly edit: Edit,
    private readonly change: Change,
  ) {}

  get data(): unknown {
    return this.top.data;
  }

  warn(path: Path, message: string): void {
    this.situation.warn(this.edit, this.mover.pathBefore(this.data, path), message);
  }

  /** The path in the latest version of the key that a path names before or after this helper. */
  latestPath(path: Path, when: 'before' | 'after'): Path | undefined {
    const rest = partsOf(this.change).slice(when === 'before' ? this.turn : this.turn + 1);
    return follow(path, [...nameChangesIn(rest), ...(this.situation.later ?? [])]);
  }

  /** What the latest schema takes at that key. */
  shapesAt(path: Path, when: 'before' | 'after'): Shape[] {
    const { shape } = this.situation;
    const latest = shape && this.latestPath(path, when);
    return latest ? shapesAt(shape, latest) : [];
  }

  /** Sets a key, or inserts an item. */
  put(holder: Container, key: Key, taken: Taken): void {
    this.mover.put(holder, key, taken);
    this.spellings.add(holder, key);
  }

  /** Whether the reader takes a value for no value: it is absent, or empty where no null is allowed. */
  isUnset(path: Path, when: 'before' | 'after'): boolean {
    const value = getPath(this.data, path);
    if (value !== null) return value === undefined;
    const { shape, reads } = this.situation;
    const own = reads && when === 'before' ? shapesAt(reads, path) : [];
    const shapes = own.length > 0 ? own : this.shapesAt(path, when);
    return shape !== undefined && !shapes.some(({ nullable }) => nullable);
  }

  /** Where any key is allowed, `PATH` may be another key than `path`. So it is never removed, and else with a warning. */
  private takesOtherSpelling(path: Path, name: string): boolean {
    const helper = partsOf(this.change)[this.turn] as Helper;
    if (helper.helper === 'remove') return false;
    const named = 'to' in helper ? [parsePattern(helper.path), destinationOf(helper)] : [];
    const message = `${helper.helper} took "${formatPath(path)}" for "${name}". Check that this is the same key`;
    if (!named.flat().includes(path.at(-1) as Key) && !this.told.has(message))
      this.warn(path, message);
    this.told.add(message);
    return true;
  }

  /** The key of the mapping at `path` that `name` stands for. `isTaking` says that it is to be taken away. */
  private keyIn(holder: unknown, path: Path, name: Key, isTaking: boolean): Key {
    if (!isMapping(holder) || typeof name !== 'string' || Object.hasOwn(holder, name)) return name;
    const [key, other] = this.spellings.of(holder, name);
    if (key === undefined) return name;
    const isAnotherKey = ({ kind, fields, rest }: Shape): boolean => {
      const isEntry = !fields.has(name) && (kind === 'record' || (rest && rest.kind !== 'any'));
      return isEntry || (fields.has(key) && (isTaking || fields.has(name)));
    };
    const shapes = this.shapesAt(path, 'before').flatMap(branchesOf);
    if (shapes.some(isAnotherKey)) return name;
    const isOpen =
      !this.situation.shape ||
      shapes.some(({ kind, rest }) => kind === 'any' || rest?.kind === 'any');
    if (isOpen && !this.takesOtherSpelling([...path, key], name)) return name;
    if (other === undefined) return key;
    throw new Error(
      `"${formatPath([...path, key])}" and "${formatPath([...path, other])}" are two spellings of one key. Keep one`,
    );
  }

  /** A path as the file spells it, as far as the file has it. */
  spell(path: Path): Key[] {
    const spelled: Key[] = [];
    let holder = this.data;
    for (const name of path) {
      spelled.push(this.keyIn(holder, spelled, name, false));
      holder = getOwn(holder, spelled.at(-1) as Key);
    }
    return spelled;
  }

  /** Whether an alias's path holds a value that no later helper takes for another key. */
  private isAliasSet(path: Path): boolean {
    return getPath(this.data, path) !== undefined && equal(this.latestPath(path, 'before'), path);
  }

  /** Where the file has a key that is not under its own name: at an alias of it, or of a section that it is in. */
  private findAliased(path: Path, when: 'before' | 'after'): Key[] | undefined {
    const { shape, isUnversioned } = this.situation;
    if (!shape || !hasAliases(shape)) return undefined;
    for (let end = 1; end <= path.length; end++) {
      const own = path.slice(0, end);
      if (getPath(this.data, this.spell(own)) !== undefined) continue;
      // In a file that may be current, an alias of a key's later name holds a value of that later time.
      if (isUnversioned && when === 'before' && !equal(this.latestPath(own, when), own)) continue;
      const found = this.shapesAt(own, when)
        .flatMap(({ meta }) => meta.aliases ?? [])
        .flatMap((alias) => own.map((_, up) => [...own.slice(0, -1 - up), ...parsePath(alias)]))
        .map((place) => this.spell(place))
        .find((place) => this.isAliasSet(place));
      if (found) return this.spell([...found, ...path.slice(end)]);
    }
    return undefined;
  }

  /** Where a helper's value is to go: the key's place in the file, under whatever name the reader takes for it. */
  destination(path: Path): Key[] {
    return this.findAliased(path, 'after') ?? this.spell(path);
  }

  /** The paths of the values that a pattern matches, in order and as the file spells them. */
  matches(pattern: Pattern, isTaking = false): Key[][] {
    const found: Key[][] = [];
    const followAlias = (path: Key[], depth: number): void => {
      const stop = pattern.indexOf(WILDCARD, depth);
      const rest = pattern.slice(depth, stop < 0 ? undefined : stop) as Path;
      const other = this.findAliased([...path, ...rest], 'before');
      const value = other && getPath(this.data, other);
      if (!other || value === undefined) return;
      // A key that is under its own alias is read rightly after any move, so it stays.
      const isInAliasedSection =
        other.length === depth + rest.length &&
        (stop >= 0 || isSameName(other.at(-1) as Key, rest.at(-1) as Key));
      if (!isTaking || isInAliasedSection) visit(value, other, depth + rest.length);
    };
    const visit = (value: unknown, path: Key[], depth: number): void => {
      const next = pattern[depth];
      if (next === undefined) {
        found.push(path);
        return;
      }
      const keys =
        next !== WILDCARD
          ? [this.keyIn(value, path, next, isTaking && depth === pattern.length - 1)]
          : isContainer(value)
            ? keysOf(value)
            : [];
      const present = keys.filter((key) => isContainer(value) && getOwn(value, key) !== undefined);
      if (present.length === 0 || next === WILDCARD)
        warnOfInclude(this.situation, this.edit, path, value);
      if (present.length === 0 && next !== WILDCARD) followAlias(path, depth);
      for (const key of present) visit(getOwn(value, key), [...path, key], depth + 1);
    };
    visit(this.data, [], 0);
    return found;
  }

  /** The container of a path's last key, and that key. */
  placeOf(path: Path): [Container, Key] {
    return [getPath(this.data, path.slice(0, -1)) as Container, path.at(-1) as Key];
  }

  /** The container for the last key of a path, with missing or empty ones made; or the path that blocks it. */
  makeWay(path: Path): { holder: Container } | { blocked: Path } {
    let holder = this.data;
    for (const [depth, key] of path.entries()) {
      const fits =
        isMapping(holder) ||
        (Array.isArray(holder) && (indexOfKey(key) ?? Infinity) <= holder.length);
      if (!fits) return { blocked: path.slice(0, depth) };
      if (depth === path.length - 1) break;
      const child = getOwn(holder, key);
      const made = typeof path[depth + 1] === 'number' ? [] : {};
      if (child === undefined) this.put(holder as Container, key, { value: made });
      else if (child === null) setOwn(holder as Container, key, made);
      holder = child ?? made;
    }
    return { holder: holder as Container };
  }
}

function keysOf(container: Container): Key[] {
  return Array.isArray(container) ? [...container.keys()] : Object.keys(container);
}
