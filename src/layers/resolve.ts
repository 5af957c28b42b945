// Files, variables and defaults to one input for the schema, in one walk over the shape and all the layers.
//
// A cell is a value in one layer. A setting is a key of the schema, with the cells that the layers have for it.
// A finding is an issue that has no line yet. A value is passed over if it is read as if its layer did not have it.

import { isContainer, isMapping, type Mapping, setOwn } from '../base/data.js';
import { restate } from '../base/errors.js';
import { hasSecretName } from '../base/key-names.js';
import { type Key, type Path, pathTo } from '../base/key-path.js';
import { limitError } from '../base/limits.js';
import { accepts } from '../schema/accepts.js';
import { isUnderlaid, readsDefault, underlay } from '../schema/defaults.js';
import { readableBranches } from '../schema/navigate.js';
import { isReplaced } from '../schema/notes.js';
import { ANYTHING, hasSecrets, type Shape } from '../schema/shape.js';
import { Finished } from '../schema/validate.js';
import { admits, isEmpty, isPassedOver, mayObject, twinsIn } from './admission.js';
import { adapt, coerce, isBareText, isFromText } from './coerce.js';
import { isReserved, KeySorter, type Routed } from './key-sorter.js';
import { forgiveOnlyRefused } from './last-word.js';
import {
  type ItemReader,
  inOneBranch,
  itemsOf,
  joinOf,
  leadsToItem,
  unreplaced,
  withIndexes,
} from './merge.js';
import { PassOn } from './pass-on.js';
import { absolutePath, type Fail, prepare, type Rules } from './prepare.js';
import {
  type Cell,
  type Finding,
  isSecret,
  type Layer,
  Setting,
  topCell,
  trailing,
} from './setting.js';
import { Unions } from './unions.js';
import { Walk, type WalkOptions } from './walk.js';

const NONE: readonly never[] = [];

function isSection({ kind }: Shape): boolean {
  return kind === 'object' || kind === 'record';
}

const holdsMapping = ({ value }: Cell): boolean => isMapping(value);

/** Whether a value says as little as an empty one. */
function isBlank(value: unknown): boolean {
  return isContainer(value) ? Object.keys(value).length === 0 : (value ?? '') === '';
}

/** Whether a setting that no layer has lies in another such of the same shape. Filling it in would never end. */
function recurs({ cells, declared, parent }: Setting): boolean {
  for (let at = cells.length === 0 ? parent : undefined; at; at = at.parent)
    if (at.declared === declared && at.cells.length === 0) return true;
  return false;
}

/** Makes the settings. */
class Resolver {
  private readonly keys: KeySorter;
  private unions: Unions | undefined;
  /** How much text has been split into lists and mappings. */
  private splitText = 0;

  constructor(private readonly walk: Walk) {
    this.keys = new KeySorter(walk);
  }

  private failing(setting: Setting, inner?: Path): Fail {
    return (cell, told, { discreet = told, ...marks } = {}) => {
      const path = inner ?? pathTo(setting);
      const isGuarded = isSecret(setting) || hasSecrets(setting.declared) || hasSecretName(path);
      const message = isGuarded ? discreet : told;
      setting.failed = true;
      this.walk.findings.push({
        severity: 'error',
        path,
        message,
        cell,
        points: 'value',
        ...marks,
      });
    };
  }

  visit(
    parent: Setting | undefined,
    key: Key,
    shape: Shape,
    given: readonly Cell[],
    incoming: readonly Routed[],
  ): Setting {
    const setting = new Setting(parent, key, shape, given);
    const only = given.length === 1 && incoming.length === 0 ? given[0] : undefined;
    if (only && this.isFinal(only, shape)) {
      setting.top = only;
      setting.input = only.value;
    } else this.settle(setting, given, incoming);
    return setting;
  }

  /** Whether a cell is a single value that the schema can be given as it is, as most are. */
  private isFinal({ value, layer }: Cell, shape: Shape): boolean {
    const { kind } = shape;
    if (typeof value !== kind || kind === 'object' || value === '' || shape.field) return false;
    return (
      !layer.tagAt &&
      !(kind === 'string' && this.walk.rules.expandEnv) &&
      !mayObject(shape, this.walk)
    );
  }

  private settle(setting: Setting, given: readonly Cell[], incoming: readonly Routed[]): void {
    const { walk } = this;
    const { shape } = setting;
    let routed = incoming.length > 0 ? this.arrive(setting, incoming) : incoming;
    let cells = this.valuesOf(setting);
    if (cells.length + routed.length > 1 && isReplaced(shape)) {
      const counts = unreplaced([...cells, ...routed.map(({ cell }) => cell)], walk);
      [cells, routed] = [cells.filter(counts), routed.filter(({ cell }) => counts(cell))];
    }
    if (shape.fallback) cells = this.overDefault(setting, cells);
    if (given.length > 0 && (cells.at(-1)?.layer.source ?? 'default') === 'default')
      this.noteBlank(setting, cells.at(-1));
    this.fill(setting, cells, routed);
  }

  /** Adds the values that aliases bring to a setting to its cells, and gives those that go further in. */
  private arrive(setting: Setting, routed: readonly Routed[]): Routed[] {
    const { walk } = this;
    const arrived = routed.filter(({ target }) => target.length === 0).map(({ cell }) => cell);
    const rankOf = ({ layer }: Cell): number => walk.layers.indexOf(layer);
    setting.cells = [...setting.cells, ...arrived].sort((a, b) => rankOf(a) - rankOf(b));
    return routed.filter(
      ({ target, cell }) =>
        target.length > 0 && admits(cell, setting.shape, () => pathTo(setting), walk),
    );
  }

  /** A setting's cells that count. A file that is passed over whole still has a top, which is empty. */
  private admitted(setting: Setting): readonly Cell[] {
    const { cells, shape, parent } = setting;
    const counts = (cell: Cell): boolean => admits(cell, shape, () => pathTo(setting), this.walk);
    return parent
      ? cells.filter(counts)
      : cells.map((cell) => (counts(cell) ? cell : { ...cell, value: {} }));
  }

  /** A setting's cells that have a value, ready to be read. */
  private valuesOf(setting: Setting): readonly Cell[] {
    const { walk } = this;
    const { shape } = setting;
    const cells = mayObject(shape, walk) ? this.admitted(setting) : setting.cells;
    const only = cells[0];
    if (!only || (cells.length === 1 && only.value && !walk.rules.expandEnv && !only.layer.tagAt))
      return cells;
    const values: Cell[] = [];
    // A variable's text may yet be read as a mapping or a list, which merges.
    const merges =
      cells.length > 1 && (isSection(shape) || (accepts(shape, []) && joinOf(setting)));
    // A value that a higher layer replaces is never read, so its variable need not be set.
    for (const given of cells.toReversed()) {
      const cell = prepare(given, false, walk.rules, this.failing(setting));
      if (isEmpty(cell, shape) && (cell.value !== null || walk.forgives(setting))) {
        if (cell.value === null && !shape.lenient) walk.departures.liberties++;
        continue;
      }
      values.unshift(cell);
      if (!isMapping(cell.value) && !merges && !leadsToItem(cell)) break;
    }
    const twins = cells.length > 1 && twinsIn(setting, cells);
    if (twins) walk.findings.push(twins);
    return values;
  }

  /** A setting's cells with its default under them, where that has to be read like a value. */
  private overDefault(setting: Setting, cells: readonly Cell[]): readonly Cell[] {
    const { shape } = setting;
    const [lowest] = cells;
    const isRead =
      lowest && leadsToItem(lowest)
        ? true
        : (!lowest || isUnderlaid(shape)) && readsDefault(shape) && this.walk.forgives(setting);
    if (!isRead || recurs(setting) || cells.some(({ layer }) => layer.source === 'default'))
      return cells;
    const data = underlay(shape);
    if (data === undefined || data === null) return cells;
    if (lowest) this.walk.departures.underlays++;
    return [topCell({ source: 'default', data }), ...cells];
  }

  /** Warns of a key that a file leaves empty, where its owner may not know that a default then serves. */
  private noteBlank(setting: Setting, fallback: Cell | undefined): void {
    const { shape, cells } = setting;
    const { walk } = this;
    const cell = cells.findLast(({ layer, value }) => layer.source === 'file' && value === null);
    if (!cell || isSection(shape) || isPassedOver(cell, shape, walk)) return;
    if (walk.rules.invalidValues !== 'warn' && !isSecret(setting)) return;
    if (isBlank(fallback ? fallback.value : shape.fallback?.value())) return;
    const message = 'it is empty, so its default applies';
    walk.findings.push({
      severity: 'warning',
      path: pathTo(setting),
      message,
      cell,
      points: 'key',
    });
  }

  /** Whether a value may be coerced. What a variable or a tag gives may, unless the schema could take it as it is. */
  private mayCoerce(setting: Setting, cell: Cell): boolean {
    if (this.walk.forgives(setting)) return this.walk.rules.coerce || isFromText(cell);
    return isFromText(cell) && !setting.shape.lenient && !setting.declared.lenient;
  }

  /** A cell with its value in the type that its setting wants, if it can be had so. */
  private read(setting: Setting, cell: Cell): Cell {
    const { shape } = setting;
    if (accepts(shape, cell.value)) return cell;
    const value =
      adapt(shape, cell) ?? (this.mayCoerce(setting, cell) ? coerce(shape, cell) : undefined);
    if (value === undefined) return cell;
    // A variable has no quotes to tell "8080" from 8080, so no reading of it is nearer than another.
    if (!isBareText(cell) && !shape.lenient) this.walk.departures.liberties++;
    if (isContainer(value) && 'raw' in cell) {
      // The file's reader has counted this as one value, however often aliases repeat it.
      const { limits } = this.walk.rules;
      this.splitText += (cell.value as string).length / 2;
      if (this.splitText > limits.values)
        throw restate(limitError('values', limits), { file: cell.layer.file });
    }
    return { ...cell, value };
  }

  private fill(setting: Setting, cells: readonly Cell[], routed: readonly Routed[]): void {
    const { shape } = setting;
    const top = cells[cells.length - 1];
    setting.top = top;
    if (!top) {
      const isImplied = routed.length > 0 || !(shape.optional || shape.nullable);
      if (!isSection(shape) || shape.opaque || !isImplied) return;
      if (
        setting.parent &&
        routed.length === 0 &&
        (!this.walk.forgives(setting) || recurs(setting))
      )
        return;
      this.walk.departures.liberties++;
      this.fillMapping(setting, cells, routed);
    } else if (top.value instanceof Finished) {
      // It has no form in a file, so nobody may take it for one.
      setting.top = { ...top, value: undefined };
      setting.input = top.value;
    } else if (shape.kind === 'any' && shape.rest && !shape.opaque && isContainer(top.value)) {
      // It has secrets at some paths, which need settings of their own.
      const own = withIndexes(cells);
      setting.top = own.at(-1);
      if (Array.isArray(setting.top?.value)) this.fillList(setting, own);
      else this.fillMapping(setting, trailing(own, isMapping), NONE);
    } else if (shape.opaque || shape.kind === 'any') this.passOn(setting, cells);
    else if (shape.kind === 'union') this.fillUnion(setting, cells);
    else if (isSection(shape)) this.fillSection(setting, cells, routed);
    else this.fillValue(setting, cells, top);
  }

  private noteMisshapen(setting: Setting, cell: Cell): void {
    // Under a union, another branch may take it.
    for (let at: Setting | undefined = setting; at; at = at.parent)
      if (at.declared.kind === 'union') return;
    if (cell.value !== null) this.walk.misshapen.push(cell);
  }

  /** The branch to which a single value can be coerced, if the validator has refused it in the type that it has. */
  private otherType(setting: Setting, cell: Cell): Shape | undefined {
    if (!this.walk.options.retypes?.(pathTo(setting)) || !this.mayCoerce(setting, cell))
      return undefined;
    return readableBranches(setting.shape).find(
      (branch) => !accepts(branch, cell.value) && !isContainer(coerce(branch, cell) ?? []),
    );
  }

  private fillUnion(setting: Setting, cells: readonly Cell[]): void {
    const other = this.otherType(setting, cells.at(-1) as Cell);
    if (other) {
      setting.shape = other;
      this.fill(setting, cells, NONE);
      return;
    }
    this.unions ??= new Unions(this.walk, {
      fill: (each, own) => this.fill(each, own, NONE),
      mayCoerce: (each, cell) => this.mayCoerce(each, cell),
    });
    this.unions.settle(
      setting,
      inOneBranch([setting.shape], cells, () => pathTo(setting), this.walk),
    );
  }

  private passOn(setting: Setting, cells: readonly Cell[]): void {
    const input = new PassOn(this.walk, (path) => this.failing(setting, path)).inputOf(
      setting,
      cells,
    );
    for (const key of !setting.parent && isMapping(input) ? Object.keys(input) : NONE)
      if (isReserved(setting.shape, key, this.walk)) delete (input as Mapping)[key];
    setting.input = input;
  }

  private fillSection(setting: Setting, cells: readonly Cell[], routed: readonly Routed[]): void {
    const read = cells.every(holdsMapping) ? cells : cells.map((cell) => this.read(setting, cell));
    for (const cell of read) if (!isMapping(cell.value)) this.noteMisshapen(setting, cell);
    const mappings = trailing(read, isMapping);
    if (mappings.length === 0) setting.input = setting.top?.value;
    else this.fillMapping(setting, mappings, routed);
  }

  private fillValue(setting: Setting, cells: readonly Cell[], top: Cell): void {
    const { shape } = setting;
    if (isMapping(top.value)) this.noteMisshapen(setting, top);
    const cell = this.read(setting, top);
    const { value } = cell;
    if (shape.kind === 'list' && accepts(shape, value) && value !== null) {
      const lists: Cell[] = [];
      for (const each of cells) lists.push(each === top ? cell : this.read(setting, each));
      this.fillList(setting, lists);
    } else if (shape.field?.kind === 'path' && typeof value === 'string')
      setting.input = absolutePath(setting, cell, this.walk.rules, this.failing(setting));
    else setting.input = value;
  }

  /** Whether an item of a setting's list counts. */
  private admitsItem(setting: Setting, cell: Cell): boolean {
    const { walk } = this;
    const { shape } = setting;
    const item = shape.child(cell.key) ?? ANYTHING;
    if (cell.value === '' && leadsToItem(cell.parent as Cell) && isEmpty(cell, item)) return false;
    // A tuple's item keeps its position, and so stays as one with no value.
    if (!mayObject(item, walk) || (cell.key as number) < shape.items.length) return true;
    const path = (): Path => [...pathTo(setting), cell.key];
    return !isPassedOver(cell, item, walk) || admits(cell, item, path, walk);
  }

  private visitItem(setting: Setting, index: Key, cells: readonly Cell[]): Setting {
    return this.visit(setting, index, setting.shape.child(index) ?? ANYTHING, cells, NONE);
  }

  private fillList(setting: Setting, lists: readonly Cell[]): void {
    const { walk } = this;
    const reader: ItemReader = {
      admits: (cell) => this.admitsItem(setting, cell),
      inputOf: (cell) => walk.aside(() => this.visitItem(setting, cell.key, [cell])).result.input,
    };
    const items = itemsOf(lists, lists.length > 1 ? joinOf(setting) : undefined, reader, walk);
    if (leadsToItem(setting.top as Cell)) {
      // A variable that sets one item does not give the list.
      setting.top = lists.findLast((cell) => !leadsToItem(cell)) ?? (items[0] && setting.top);
      if (!setting.top) return;
    }
    const children: Setting[] = [];
    const inputs: unknown[] = [];
    for (const { cells, repeats } of items) {
      const child = this.visitItem(setting, children.length, cells);
      if (repeats) child.cells = [...child.cells, ...repeats];
      children.push(child);
      inputs.push(child.input);
    }
    // A list that has grown has room to spare, which a copy has not.
    setting.children = children.slice();
    setting.input = setting.shape.isSet ? new Set(inputs) : inputs.slice();
    if (setting.shape.isSet) walk.departures.liberties++;
  }

  private fillMapping(
    setting: Setting,
    mappings: readonly Cell[],
    incoming: readonly Routed[],
  ): void {
    const { shape } = setting;
    const { fields } = shape;
    const { cells, routed } = this.keys.sort(setting, mappings, incoming);
    const input: Mapping = {};
    const children: Setting[] = [];
    fields.forEach((field, key) => {
      const child = this.visit(
        setting,
        key,
        field,
        cells.get(key) ?? NONE,
        routed?.get(key) ?? NONE,
      );
      children.push(child);
      if (child.input !== undefined) setOwn(input, key, child.input);
    });
    cells.forEach((own, key) => {
      if (fields.has(key)) return;
      const entry = shape.child(key) ?? ANYTHING;
      const child = this.visit(setting, key, entry, own, NONE);
      children.push(child);
      const isGone = !child.top && own.every((cell) => isPassedOver(cell, entry, this.walk));
      if (isGone) Object.assign(child, { input: undefined, children: undefined });
      else if (child.input !== undefined || !entry.optional)
        setOwn(input, key, child.input ?? null);
    });
    setting.input = input;
    setting.children = children.slice();
  }
}

/** The settings that some layers give, and what is wrong with them short of the schema's own checks. */
export interface Resolution {
  root: Setting;
  findings: Finding[];
  /** Values that may be under an old name, though the schema still has a key of that name. */
  misshapen: Cell[];
}

function walkOnce(
  shape: Shape,
  layers: readonly Layer[],
  rules: Rules,
  options: WalkOptions,
): Resolution {
  const walk = new Walk(layers, rules, options);
  const root = new Resolver(walk).visit(undefined, '', shape, layers.map(topCell), NONE);
  // Nobody who edits a file can mend a default.
  const isTold = ({ unknown, cell }: Finding): boolean =>
    !unknown || cell?.layer.source !== 'default';
  return { root, findings: walk.findings.filter(isTold), misshapen: walk.misshapen };
}

/** Merges layers, lowest first, into the input for a schema: respelled, coerced and with sections filled. */
export function resolve(
  shape: Shape,
  layers: readonly Layer[],
  rules: Rules,
  options: WalkOptions = {},
): Resolution {
  const walk = (own: WalkOptions): Resolution =>
    walkOnce(shape, layers, rules, { ...options, ...own });
  return shape.isApproximate && !options.forgives
    ? forgiveOnlyRefused(shape, rules, walk)
    : walk({});
}

/** Whether some layers have a key that may be an old name. Only then are the steps asked. */
export function mayHaveOldKeys({ findings, misshapen }: Resolution): boolean {
  return misshapen.length > 0 || findings.some(({ unknown }) => unknown);
}
