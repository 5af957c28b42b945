import { isContainer, isMapping, type Mapping, setOwn } from '../base/data.js';
import { type Key, pathTo } from '../base/key-path.js';
import { accepts } from '../schema/accepts.js';
import { underlay } from '../schema/defaults.js';
import { isWatched, mergeOf } from '../schema/notes.js';
import { hasSecrets, type Shape } from '../schema/shape.js';
import { isUnderlaid, readsDefault } from '../schema/underlaid.js';
import { Finished } from '../schema/validate.js';
import { isEmpty, isPassedOver, remarkOn, twinsIn } from './admission.js';
import { adapt, coerce, isBareText, mayCoerce } from './coerce.js';
import { uniteLists } from './join-lists.js';
import { isReserved, KeySorter, type Routed } from './key-sorter.js';
import { PassOn } from './pass-on.js';
import { NOT_PLAIN, PlainInput } from './plain-input.js';
import { absolutePath, type Fail, prepare, type Rules, rootOf } from './prepare.js';
import {
  type Cell,
  cellsIn,
  type Finding,
  isSecret,
  joinedCells,
  type Layer,
  LazySetting,
  type Setting,
  topCell,
  trailing,
} from './setting.js';
import { Tally } from './tally.js';
import { UnionTrials } from './union-trials.js';

const NONE: readonly never[] = [];

function isSection({ kind }: Shape): boolean {
  return kind === 'object' || kind === 'record';
}

/** Walks the schema and all the layers together, once. */
class Resolver {
  readonly tally = new Tally();
  private readonly keys: KeySorter;
  private readonly plain: PlainInput;
  private unions: UnionTrials | undefined;

  constructor(
    private readonly rules: Rules,
    private readonly layers: readonly Layer[],
  ) {
    this.keys = new KeySorter(rules, this.tally);
    this.plain = new PlainInput(rules.expandEnv === true, this.tally);
  }

  private failing(setting: Setting): Fail {
    return (cell, given, { discreet = given, unhandledTag } = {}) => {
      const isGuarded = isSecret(setting) || hasSecrets(setting.declared);
      const message = isGuarded ? discreet : given;
      const path = pathTo(setting);
      setting.failed = true;
      this.tally.findings.push({
        severity: 'error',
        path,
        message,
        cell,
        points: 'value',
        unhandledTag,
      });
    };
  }

  visit(
    parent: Setting | undefined,
    key: Key,
    shape: Shape,
    cells: readonly Cell[],
    routed: readonly Routed[],
  ): Setting {
    const root = rootOf(shape, parent?.root ?? this.rules.root);
    const setting = new LazySetting(parent, key, shape, cells, root);
    const input = parent && routed.length === 0 ? this.plainInput(shape, cells) : NOT_PLAIN;
    if (input === NOT_PLAIN) this.settle(setting, routed);
    else setting.defer(input, this.expand);
    return setting;
  }

  private plainInput(shape: Shape, cells: readonly Cell[]): unknown {
    const only = cells.length === 1 ? cells[0] : undefined;
    if (!only || !isContainer(only.value) || !(isSection(shape) || shape.kind === 'list'))
      return NOT_PLAIN;
    const { tagAt, variable } = only.layer;
    const isRecorded =
      tagAt ||
      variable !== undefined ||
      this.rules.isIgnored ||
      typeof this.rules.expandEnv !== 'boolean';
    return isRecorded ? NOT_PLAIN : this.plain.of(shape, only.value);
  }

  private readonly expand = (setting: Setting): void => this.settle(setting, NONE);

  private settle(setting: Setting, routed: readonly Routed[]): void {
    const { shape } = setting;
    let onward = routed;
    if (routed.length > 0) {
      const arrived = routed.filter(({ target }) => target.length === 0).map(({ cell }) => cell);
      const rankOf = ({ layer }: Cell): number => this.layers.indexOf(layer);
      setting.cells = [...setting.cells, ...arrived].sort((a, b) => rankOf(a) - rankOf(b));
      onward = routed.filter(({ target, cell }) => target.length > 0 && this.admits(setting, cell));
    }
    let cells = this.valuesOf(setting);
    if (
      readsDefault(shape) &&
      (cells.length === 0 || isUnderlaid(shape)) &&
      !cells.some(({ layer }) => layer.source === 'default')
    ) {
      const data = underlay(shape);
      if (data !== undefined && data !== null) {
        if (cells.length > 0) this.tally.underlays++;
        cells = [topCell({ source: 'default', data }), ...cells];
      }
    }
    this.fill(setting, cells, onward);
  }

  private admits(setting: Setting, cell: Cell): boolean {
    const { shape } = setting;
    const remark = isWatched(shape) && remarkOn(shape, cell, pathTo(setting));
    if (remark) this.tally.findings.push(remark);
    return !isPassedOver(shape, cell, this.rules);
  }

  /** A setting's cells that have a value, ready to be read. */
  private valuesOf(setting: Setting): readonly Cell[] {
    const { shape } = setting;
    const { expandEnv, isIgnored } = this.rules;
    const isPicky = isIgnored !== undefined || isWatched(shape);
    const cells = isPicky
      ? setting.cells.filter((cell) => this.admits(setting, cell))
      : setting.cells;
    const only = cells[0];
    if (!only || (cells.length === 1 && only.value && !expandEnv && !only.layer.tagAt))
      return cells;
    const deep = shape.kind === 'any' || shape.opaque;
    const values: Cell[] = [];
    // A value that a higher layer replaces is never read, so its variable need not be set.
    for (const given of cells.toReversed()) {
      // `prepare` asks this too, but a start that never calls it does not have to compile it.
      const isIndirect = expandEnv || given.layer.tagAt;
      const cell = isIndirect ? prepare(given, deep, this.rules, this.failing(setting)) : given;
      if (isEmpty(cell, shape)) {
        if (cell.value === null && !shape.lenient) this.tally.liberties++;
        continue;
      }
      values.unshift(cell);
      if (!isMapping(cell.value) && !isSection(shape) && !mergeOf(shape)) break;
    }
    const twins = cells.length > 1 && twinsIn(setting, cells);
    if (twins) this.tally.findings.push(twins);
    return values;
  }

  private read(shape: Shape, cell: Cell): Cell {
    if (accepts(shape, cell.value)) return cell;
    const value =
      adapt(shape, cell) ?? (mayCoerce(cell, this.rules) ? coerce(shape, cell) : undefined);
    if (value === undefined) return cell;
    // A variable has no quotes to tell "8080" from 8080, so no reading of it is nearer than another.
    if (!isBareText(cell) && !shape.lenient) this.tally.liberties++;
    return { ...cell, value };
  }

  private fill(setting: Setting, cells: readonly Cell[], routed: readonly Routed[]): void {
    const { shape } = setting;
    const top = cells.at(-1);
    setting.top = top;
    if (!top) {
      const isImplied = routed.length > 0 || !(shape.optional || shape.nullable);
      if (!isSection(shape) || shape.opaque || !isImplied) return;
      this.tally.liberties++;
      this.fillMapping(setting, cells, routed);
    } else if (top.value instanceof Finished) {
      // It has no form in a file, so nobody may take it for one.
      setting.top = { ...top, value: undefined };
      setting.input = top.value;
    } else if (shape.kind === 'any' && shape.rest && !shape.opaque && isContainer(top.value)) {
      // It has secrets at some paths, which need settings of their own.
      if (Array.isArray(top.value)) this.fillList(setting, [top]);
      else this.fillMapping(setting, trailing(cells, isMapping), NONE);
    } else if (shape.opaque || shape.kind === 'any') this.passOn(setting, cells);
    else if (shape.kind === 'union') this.fillUnion(setting, cells);
    else if (isSection(shape)) {
      const read = cells.map((cell) => this.read(shape, cell));
      for (const cell of read) if (!isMapping(cell.value)) this.noteMisshapen(setting, cell);
      const mappings = trailing(read, isMapping);
      if (mappings.length === 0) setting.input = top.value;
      else this.fillMapping(setting, mappings, routed);
    } else {
      if (isMapping(top.value)) this.noteMisshapen(setting, top);
      this.fillValue(setting, cells, this.read(shape, top));
    }
  }

  private noteMisshapen(setting: Setting, cell: Cell): void {
    // Under a union, another branch may take it.
    for (let at: Setting | undefined = setting; at; at = at.parent)
      if (at.declared.kind === 'union') return;
    if (cell.value !== null) this.tally.misshapen.push(cell);
  }

  private fillUnion(setting: Setting, cells: readonly Cell[]): void {
    this.unions ??= new UnionTrials(this.rules, this.tally, (each, own) =>
      this.fill(each, own, NONE),
    );
    this.unions.settle(setting, cells);
  }

  private passOn(setting: Setting, cells: readonly Cell[]): void {
    // A union's containers have been prepared only at their top, since their branch was not known.
    const ready = cells.map((cell) =>
      isContainer(cell.value) ? prepare(cell, true, this.rules, this.failing(setting)) : cell,
    );
    const passOn = new PassOn(this.rules, this.tally.findings);
    const input = passOn.inputOf(setting.shape, ready, pathTo(setting));
    for (const key of !setting.parent && isMapping(input) ? Object.keys(input) : NONE)
      if (isReserved(setting.shape, key, this.rules)) delete (input as Mapping)[key];
    setting.input = input;
  }

  private fillValue(setting: Setting, cells: readonly Cell[], cell: Cell): void {
    const { shape, declared } = setting;
    const { value } = cell;
    if (shape.kind === 'list' && accepts(shape, value) && value !== null) {
      const lower = mergeOf(declared)
        ? cells.slice(0, -1).map((each) => this.read(shape, each))
        : NONE;
      this.fillList(setting, lower.length > 0 ? joinedCells([...lower, cell]) : [cell]);
    } else if (shape.field?.kind === 'path' && typeof value === 'string')
      setting.input = absolutePath(setting, cell, this.rules, this.failing(setting));
    else setting.input = value;
  }

  private fillList(setting: Setting, lists: readonly Cell[]): void {
    const { shape } = setting;
    let index = 0;
    const read = (cell: Cell): { cell: Cell; child: Setting | undefined } => {
      const item = shape.child(index);
      return { cell, child: item && this.visit(setting, index++, item, [cell], NONE) };
    };
    const inputOf = ({ cell, child }: ReturnType<typeof read>): unknown =>
      child ? child.input : cell.value;
    const groups = lists.map((list) => cellsIn(list).map(read));
    const items =
      lists.length > 1 && mergeOf(setting.declared) === 'union'
        ? uniteLists(groups, inputOf, ({ cell }, { child }) => {
            if (child) child.cells = [...child.cells, cell];
          })
        : groups.flat();
    const children = items.flatMap(({ child }) => child ?? []);
    if (children.length < index)
      for (const [key, child] of children.entries()) Object.assign(child, { key });
    setting.children = children;
    setting.input = shape.isSet ? new Set(items.map(inputOf)) : items.map(inputOf);
    if (shape.isSet) this.tally.liberties++;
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
      const entry = fields.has(key) ? undefined : shape.child(key);
      if (!entry) return;
      const child = this.visit(setting, key, entry, own, NONE);
      children.push(child);
      if (!child.top && own.every((cell) => isPassedOver(entry, cell, this.rules))) return;
      if (child.input !== undefined || !entry.optional) setOwn(input, key, child.input ?? null);
    });
    setting.input = input;
    setting.children = children;
  }
}

/** The settings that some layers give, and what is wrong with them short of the schema's own checks. */
export interface Resolution {
  root: Setting;
  findings: Finding[];
  /** Values that may be under an old name, though the schema still has a key of that name. */
  misshapen: Cell[];
}

/** Merges layers, lowest first, into the input for a schema: respelled, coerced and with sections filled. */
export function resolve(shape: Shape, layers: readonly Layer[], rules: Rules): Resolution {
  const resolver = new Resolver(rules, layers);
  const root = resolver.visit(undefined, '', shape, layers.map(topCell), NONE);
  // Nobody who edits a file can mend a default.
  const isTold = ({ unknown, cell }: Finding): boolean =>
    !unknown || cell?.layer.source !== 'default';
  const { findings, misshapen } = resolver.tally;
  return { root, findings: findings.splice(0).filter(isTold), misshapen: misshapen.splice(0) };
}

/** Whether some layers have a key that may be an old name. Only then are the steps asked. */
export function mayHaveOldKeys({ findings, misshapen }: Resolution): boolean {
  return misshapen.length > 0 || findings.some(({ unknown }) => unknown);
}
