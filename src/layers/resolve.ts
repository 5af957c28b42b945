import { clone, isMapping, type Mapping, setOwn } from '../base/data.js';
import { formatPath, type Key, pathTo } from '../base/key-path.js';
import { accepts } from '../schema/accepts.js';
import { defaultInput, readsDefault } from '../schema/defaults.js';
import type { Shape } from '../schema/shape.js';
import { candidatesFor } from './branches.js';
import { adapt, coerce } from './coerce.js';
import { KeySorter, type Routed } from './key-sorter.js';
import { absolutePath, type Fail, prepare, type Rules, rootOf } from './prepare.js';
import { type Cell, type Finding, isSecret, type Layer, type Setting, topCell } from './setting.js';

const NONE: readonly never[] = [];

/** Merges values that the schema has nothing to say about: mappings key by key, all else replaced. */
function mergeValues(lower: unknown, upper: unknown): unknown {
  if (!isMapping(lower) || !isMapping(upper)) return clone(upper);
  for (const key of Object.keys(upper))
    setOwn(lower, key, mergeValues(Object.hasOwn(lower, key) ? lower[key] : undefined, upper[key]));
  return lower;
}

function isEmpty({ value, layer, raw }: Cell, shape: Shape): boolean {
  if (value === null) return !shape.nullable;
  if (value !== '') return value === undefined;
  return (layer.variable !== undefined || raw !== undefined) && !accepts(shape, '');
}

/** Walks the schema and all the layers together, once. */
class Resolver {
  readonly findings: Finding[] = [];
  private readonly keys: KeySorter;
  private current: Setting | undefined;

  constructor(
    private readonly rules: Rules,
    private readonly layers: readonly Layer[],
  ) {
    this.keys = new KeySorter(rules, this.findings);
  }

  private readonly fail: Fail = (cell, given, unhandledTag) => {
    const setting = this.current as Setting;
    setting.failed = true;
    const message = unhandledTag && isSecret(setting) ? given.replace(/ ".*"/, '') : given;
    this.findings.push({
      severity: 'error',
      path: pathTo(setting),
      message,
      cell,
      points: 'value',
      unhandledTag,
    });
  };

  visit(
    parent: Setting | undefined,
    key: Key,
    shape: Shape,
    own: readonly Cell[],
    routed: readonly Routed[],
  ): Setting {
    const root = rootOf(shape, parent?.root ?? this.rules.root);
    const setting: Setting = {
      key,
      parent,
      declared: shape,
      shape,
      cells: own,
      top: undefined,
      input: undefined,
      children: undefined,
      root,
      failed: false,
    };
    this.current = setting;
    if (routed.length > 0) {
      const arrived = routed.filter(({ target }) => target.length === 0).map(({ cell }) => cell);
      setting.cells = [...own, ...arrived].sort(
        (a, b) => this.layers.indexOf(a.layer) - this.layers.indexOf(b.layer),
      );
    }
    let cells = this.valuesOf(setting);
    if (
      readsDefault(shape) &&
      (cells.length === 0 || shape.kind === 'object') &&
      !setting.cells.some(({ layer }) => layer.source === 'default')
    ) {
      const data = defaultInput(shape);
      if (data !== undefined && data !== null)
        cells = [topCell({ source: 'default', data }), ...cells];
    }
    this.fill(
      setting,
      cells,
      routed.length > 0 ? routed.filter(({ target }) => target.length > 0) : NONE,
    );
    return setting;
  }

  /** A setting's cells that have a value, ready to be read. */
  private valuesOf(setting: Setting): readonly Cell[] {
    const { shape, cells } = setting;
    const [only] = cells;
    if (cells.length === 1 && only?.value && !this.rules.expandEnv && !only.layer.tagAt)
      return cells;
    const deep = shape.kind === 'any' || shape.opaque;
    const values: Cell[] = [];
    // A value that a higher layer replaces is never read, so its variable need not be set.
    for (const given of cells.toReversed()) {
      const cell = prepare(given, deep, this.rules, this.fail);
      if (isEmpty(cell, shape)) continue;
      values.unshift(cell);
      if (!isMapping(cell.value) && shape.kind !== 'object' && shape.kind !== 'record') break;
    }
    const set = cells.filter(({ value }) => value !== null);
    const twin = set.findIndex((cell, i) => cell.layer === set[i - 1]?.layer);
    if (twin > 0) {
      const [first, second] = [set[twin - 1], set[twin]] as [Cell, Cell];
      const message = `"${formatPath(pathTo(first))}" and "${formatPath(pathTo(second))}" are two spellings of one key. Keep one`;
      this.findings.push({
        severity: 'error',
        path: pathTo(setting),
        message,
        cell: second,
        points: 'key',
      });
    }
    return values;
  }

  private read(shape: Shape, cell: Cell): Cell {
    if (accepts(shape, cell.value)) return cell;
    const mayCoerce = this.rules.coerce || cell.layer.variable !== undefined || 'raw' in cell;
    const value = adapt(shape, cell) ?? (mayCoerce ? coerce(shape, cell) : undefined);
    return value === undefined ? cell : { ...cell, value };
  }

  private fill(setting: Setting, cells: readonly Cell[], routed: readonly Routed[]): void {
    const { shape } = setting;
    const top = cells.at(-1);
    setting.top = top;
    const isSection = shape.kind === 'object' || shape.kind === 'record';
    if (!top) {
      if (isSection && !shape.opaque && (routed.length > 0 || !(shape.optional || shape.nullable)))
        this.fillMapping(setting, cells, routed);
    } else if (shape.opaque || shape.kind === 'any') {
      setting.input = cells.reduce<unknown>(
        (merged, { value }) => mergeValues(merged, value),
        undefined,
      );
      for (const key of !setting.parent && isMapping(setting.input) ? this.rules.reserved : NONE) {
        if (!shape.fields.has(key)) delete (setting.input as Mapping)[key];
      }
    } else if (isSection) {
      const read =
        cells.length === 1 && isMapping(top.value)
          ? cells
          : cells.map((cell) => this.read(shape, cell));
      const from = read.findLastIndex(({ value }) => !isMapping(value)) + 1;
      if (from === read.length) setting.input = top.value;
      else this.fillMapping(setting, from === 0 ? read : read.slice(from), routed);
    } else if (shape.kind === 'union') this.fillUnion(setting, cells);
    else this.fillValue(setting, this.read(shape, top));
  }

  private fillValue(setting: Setting, cell: Cell): void {
    const { shape } = setting;
    const { value, layer } = cell;
    if (shape.kind === 'list' && (Array.isArray(value) || value instanceof Set)) {
      const input = [...value];
      setting.children = input.flatMap((item, key) => {
        const field = shape.child(key);
        const child =
          field &&
          this.visit(setting, key, field, [{ layer, parent: cell, key, value: item }], NONE);
        if (child) input[key] = child.input;
        return child ?? [];
      });
      setting.input = shape.isSet ? new Set(input) : input;
    } else if (shape.field?.kind === 'path' && typeof value === 'string') {
      this.current = setting;
      setting.input = absolutePath(setting, cell, value, this.fail);
    } else setting.input = value;
  }

  private fillMapping(
    setting: Setting,
    mappings: readonly Cell[],
    incoming: readonly Routed[],
  ): void {
    const { fields, rest } = setting.shape;
    const { cells, routed } = this.keys.sort(setting, mappings, incoming);
    const [input, children]: [Mapping, Setting[]] = [{}, []];
    const add = (shape: Shape, key: string): void => {
      const child = this.visit(
        setting,
        key,
        shape,
        cells.get(key) ?? NONE,
        routed?.get(key) ?? NONE,
      );
      children.push(child);
      if (child.input !== undefined) setOwn(input, key, child.input);
      else if (!fields.has(key) && !shape.optional) setOwn(input, key, null);
    };
    fields.forEach(add);
    if (rest) for (const key of cells.keys()) if (!fields.has(key)) add(rest, key);
    setting.input = input;
    setting.children = children;
  }

  /** Takes the first branch that the value is valid in with no key left over, or else the nearest. */
  private fillUnion(setting: Setting, cells: readonly Cell[]): void {
    const candidates = candidatesFor(setting.shape, cells, this.rules.coerce);
    const start = this.findings.length;
    let best: { state: Setting; findings: Finding[]; faults: number } | undefined;
    setting.input = cells.at(-1)?.value;
    for (const shape of candidates) {
      Object.assign(setting, { shape, children: undefined, failed: false });
      this.fill(setting, cells, NONE);
      if (candidates.length === 1) return;
      const findings = this.findings.splice(start);
      const result = shape.tryParse(setting.input);
      const errors =
        findings.filter(({ severity }) => severity === 'error').length +
        (result?.success === false ? result.error.issues.length : 0);
      const faults = (errors > 0 ? 1e6 : 0) + errors + findings.length;
      if (!best || faults < best.faults) best = { state: { ...setting }, findings, faults };
      if (faults === 0) break;
    }
    Object.assign(setting, best?.state);
    for (const finding of best?.findings ?? []) this.findings.push(finding);
  }
}

/** The settings that some layers give, and what is wrong with them short of the schema's own checks. */
export interface Resolution {
  root: Setting;
  findings: Finding[];
}

/** Merges layers, lowest first, into the input for a schema: respelled, coerced and with sections filled. */
export function resolve(shape: Shape, layers: readonly Layer[], rules: Rules): Resolution {
  const resolver = new Resolver(rules, layers);
  return {
    root: resolver.visit(undefined, '', shape, layers.map(topCell), NONE),
    findings: resolver.findings,
  };
}
