import {
  describeValue,
  entriesOf,
  getOwn,
  groupBy,
  isContainer,
  type Mapping,
  mapValues,
  setOwn,
} from '../../base/data.js';
import { firstDifference } from '../../base/differences.js';
import { equal } from '../../base/equality.js';
import { ConfigError } from '../../base/errors.js';
import { fold } from '../../base/key-names.js';
import { formatPath, type Path, parsePath, pathTo } from '../../base/key-path.js';
import { spellKey } from '../../base/key-words.js';
import type { Task } from '../../base/task.js';
import { resolve } from '../../layers/resolve.js';
import { allSettings, type Setting } from '../../layers/setting.js';
import { stepsBetween } from '../../migrate/run.js';
import { formsOf } from '../snapshots/forms.js';
import type { Snapshot } from '../snapshots/snapshots.js';
import { layerOf, orRefusal, patternText, type Report, type Stage } from '../snapshots/stage.js';
import { blanked, chancePaths } from './chance.js';

/** One key as a person might type it, which the reader forgives. An empty value stands for an absent key. */
interface Slip {
  path: Path;
  /** Slips of one group do not hide each other, and so can be made in one file. */
  group: string;
  key: string | number;
  value?: unknown;
}

/** Each costs a search, and a step that many slips fool needs the same cure. */
const MOST_WARNINGS = 12;

function slipsAt(setting: Setting, mayCoerce: boolean, hasNull: boolean): Slip[] {
  const { key, parent, declared, top } = setting;
  if (!parent || top?.layer.source !== 'override' || top.value === null) return [];
  const { value } = top;
  const path = pathTo(setting);
  const slips: Slip[] = [];
  const { open, listed } = formsOf(declared);
  const takesText =
    open.some(({ kind }) => /string|any/.test(kind)) ||
    listed.some((each) => typeof each === 'string');
  if (mayCoerce && !takesText && typeof value === 'number')
    slips.push({ path, group: 'values', key, value: String(value) });
  if (mayCoerce && !takesText && typeof value === 'boolean')
    slips.push({ path, group: 'values', key, value: value ? 'yes' : 'no' });
  if (typeof key === 'number' || !parent.shape.fields.has(key)) return slips;
  const other = [
    spellKey(key, 'snake'),
    spellKey(key, 'camel'),
    key.charAt(0).toUpperCase() + key.slice(1),
  ].find(
    (each) => each !== key && !parent.shape.fields.has(each) && parent.shape.respell(each) === key,
  );
  if (other) slips.push({ path, group: 'keys', key: other });
  for (const [index, [alias, ...rest]] of (declared.meta.aliases ?? []).map(parsePath).entries())
    if (alias !== undefined && rest.length === 0 && !parent.shape.fields.has(String(alias)))
      slips.push({ path, group: `alias ${index}`, key: alias });
  if (hasNull && declared.optional && !declared.nullable)
    slips.push({
      path,
      group: isContainer(value) ? `empty at ${path.length}` : 'empty',
      key,
      value: null,
    });
  return slips;
}

/** Some data with slips made in it, or else as the reader takes them. */
function withSlips(data: Mapping, slips: readonly Slip[], typed: boolean): Mapping {
  const rewrite = (value: unknown, inner: readonly Slip[], depth: number): unknown => {
    if (inner.length === 0 || !isContainer(value)) return value;
    const byKey = groupBy(inner, ({ path }) => path[depth]);
    const result = Array.isArray(value) ? [] : {};
    for (const [key, child] of entriesOf(value)) {
      const here = byKey.get(key) ?? [];
      const slip = here.find(({ path }) => path.length === depth + 1);
      const below = rewrite(
        child,
        here.filter((each) => each !== slip),
        depth + 1,
      );
      if (slip && typed) setOwn(result, slip.key, slip.value === undefined ? below : slip.value);
      else if (slip?.value !== null) setOwn(result, key, below);
    }
    return result;
  };
  return rewrite(data, slips, 0) as Mapping;
}

/** Data with every slip evened out, for telling whether a step has done more than carry one along. */
function evened(value: unknown): unknown {
  if (Array.isArray(value)) return mapValues(value, evened);
  if (!isContainer(value))
    return getOwn({ yes: 'true', no: 'false' }, String(value)) ?? String(value);
  const kept = Object.entries(value).filter(([, child]) => child !== null);
  return Object.fromEntries(kept.map(([key, child]) => [fold(key), evened(child)]));
}

function wording({ path, key, value }: Slip): string {
  const name = `"${patternText(path)}"`;
  if (value === null) return `${name} is left empty`;
  return key === path.at(-1)
    ? `${name} is typed as ${describeValue(value)}`
    : `${name} is spelled "${key}"`;
}

/** Sends the samples of one snapshot through the steps as people type them, and warns where that matters. */
export class Retyping {
  private readonly tried = new Set<string>();
  private readonly warned = new Set<string>();

  constructor(
    private readonly stage: Stage,
    private readonly snapshot: Snapshot,
  ) {}

  private slipsIn(data: Mapping): Slip[] {
    const { definition } = this.stage;
    const { root } = resolve(this.snapshot.shape, [layerOf(data)], definition);
    return allSettings(root)
      .filter(({ key, parent }) => parent !== root || key !== definition.versionKey)
      .flatMap((setting) =>
        slipsAt(setting, definition.coerce, definition.file.format.name !== 'toml'),
      )
      .filter(({ path, key, value }) => {
        const id = JSON.stringify([path, key, value, value === null]);
        return !this.tried.has(id) && this.tried.add(id);
      });
  }

  /** What the latest schema is given for some data of the snapshot's version. */
  private *settingsOf(data: Mapping): Task<unknown> {
    const { stage, snapshot } = this;
    const { shape, latest } = stage.definition;
    const migrated = yield* orRefusal(stage.run(data, snapshot.version, latest));
    if (migrated instanceof ConfigError) return migrated;
    return resolve(shape, [layerOf(stage.dataOf(migrated))], stage.definition).root.input;
  }

  /** The first step that makes another thing of typed data than of plain data. */
  private *fooledStep(given: Mapping[]): Task<string> {
    const { stage } = this;
    let [pair, { version }] = [given, this.snapshot];
    for (const { name, number } of stepsBetween(stage.definition.steps, version, Infinity)) {
      const results: Mapping[] = [];
      for (const data of [...pair, pair[0] as Mapping]) {
        const result = yield* orRefusal(stage.run(data, version, number));
        if (result instanceof ConfigError) return name;
        results.push(stage.dataOf(result));
      }
      const [plain, typed, again] = results.map(evened);
      const chance = chancePaths(plain, again);
      if (!equal(blanked(plain, chance), blanked(typed, chance))) return name;
      [pair, version] = [results.slice(0, 2), number];
    }
    return 'the steps';
  }

  /** Makes many slips at once, and halves them until it has each one that changes the outcome. */
  private *search(sample: Mapping, given: readonly Slip[], report: Report): Task<void> {
    const slips = given.filter(({ path }) => !this.warned.has(formatPath(path)));
    const [first] = slips;
    if (!first || this.warned.size >= MOST_WARNINGS) return;
    const [plain, typed] = [withSlips(sample, slips, false), withSlips(sample, slips, true)];
    const [meant, got] = [yield* this.settingsOf(plain), yield* this.settingsOf(typed)];
    if (
      meant instanceof ConfigError ||
      !(got instanceof ConfigError || firstDifference(meant, got, true))
    )
      return;
    // This run comes last, so that it differs from the first if the clock has ticked before the second.
    const chance = chancePaths(meant, yield* this.settingsOf(plain));
    const differs =
      got instanceof ConfigError
        ? []
        : firstDifference(blanked(meant, chance), blanked(got, chance), true);
    if (!differs) return;
    if (slips.length > 1) {
      const half = slips.length >> 1;
      yield* this.search(sample, slips.slice(0, half), report);
      return yield* this.search(sample, slips.slice(half), report);
    }
    const step = yield* this.fooledStep([plain, typed]);
    const outcome =
      got instanceof ConfigError
        ? `${step} fails`
        : `"${patternText(differs)}" comes out differently from ${step}`;
    this.warned.add(formatPath(first.path));
    report(
      'warning',
      first.path,
      `when ${wording(first)}, ${outcome}. Declare it in the step's "reads"`,
    );
  }

  /** Tries the slips that a sample allows and no earlier one did. */
  *try(sample: Mapping, report: Report): Task<void> {
    for (const slips of groupBy(this.slipsIn(sample), ({ group }) => group).values())
      yield* this.search(sample, slips, report);
  }
}
