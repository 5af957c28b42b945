import { getOwn, isMapping, type Mapping } from '../base/data.js';
import { fold, isSameName, nearest, Spellings } from '../base/key-names.js';
import { formatPath, pathTo } from '../base/key-path.js';
import { spellKey } from '../base/key-words.js';
import type { Shape } from '../schema/shape.js';
import { aliasesIn, aliasesUsedBy, cellsNamed } from './aliases.js';
import type { Rules } from './prepare.js';
import type { Cell, Layer, Setting } from './setting.js';
import { hasReference } from './sources/references.js';
import type { Walk } from './walk.js';

/** A value that was found under an alias, on its way down to its field. */
export interface Routed {
  target: readonly string[];
  cell: Cell;
}

/** The values that a mapping's cells have for each of its keys. */
export interface Sorted {
  cells: Map<string, Cell[]>;
  routed: Map<string, Routed[]> | undefined;
}

/** Each unknown key is compared with each known one to find the nearest, so a flood of them gets no suggestions. */
const MOST_COMPARISONS = 50_000;

/** Whether a setting lies under a `.catch()`, so that the schema refuses nothing in it. */
function isCaught(setting: Setting | undefined): boolean {
  return setting !== undefined && (setting.declared.lenient || isCaught(setting.parent));
}

function push<T>(map: Map<string, T[]>, key: string, item: T): void {
  const items = map.get(key);
  if (items) items.push(item);
  else map.set(key, [item]);
}

/** Whether a top-level key is dcfg's own, such as the version key, in any spelling that the schema does not declare. */
export function isReserved(shape: Shape, key: string, { reserved }: Rules): boolean {
  return (
    reserved.some((name) => isSameName(name, key) && !shape.fields.has(name)) &&
    !shape.fields.has(key)
  );
}

/** Decides which key of the schema each key of a mapping is. */
export class KeySorter {
  /** The paths, in each layer, that aliases have taken, and those that lead to them. */
  private readonly taken = new Map<Layer, Map<string, 'whole' | 'part'>>();

  private readonly spellings = new Spellings();
  private comparisons = 0;

  constructor(private readonly walk: Walk) {}

  private take(cell: Cell): void {
    const taken = this.taken.get(cell.layer) ?? new Map();
    this.taken.set(cell.layer, taken);
    for (let at = cell.parent; at; at = at.parent) taken.set(formatPath(pathTo(at)), 'part');
    taken.set(formatPath(pathTo(cell)), 'whole');
  }

  private takenOf(cell: Cell): 'whole' | 'part' | undefined {
    return this.taken.get(cell.layer)?.get(formatPath(pathTo(cell)));
  }

  /** Notes a key that the schema does not have. Tells whether the schema is given it all the same. */
  private unknown(setting: Setting, cell: Cell, suggests: boolean): boolean {
    const { shape } = setting;
    const { layer, value } = cell;
    const taken = this.takenOf(cell);
    if (taken === 'whole' || this.walk.ignored?.has(cell)) return false;
    if (taken === 'part' && isMapping(value)) {
      for (const key of Object.keys(value))
        this.unknown(setting, { layer, parent: cell, key, value: value[key] }, false);
      return false;
    }
    const name = String(cell.key);
    if (suggests) this.comparisons += shape.fields.size;
    const isAffordable = suggests && this.comparisons <= MOST_COMPARISONS + shape.fields.size;
    const match = isAffordable ? nearest(name, shape.fields.keys()) : undefined;
    const spelled =
      match &&
      spellKey(match, name.includes('_') ? 'snake' : name.includes('-') ? 'kebab' : undefined);
    const path = pathTo(cell);
    const message = `unknown key "${formatPath(path)}"${spelled ? `. Did you mean "${spelled}"?` : ''}`;
    const { unknownKeys } = this.walk.rules;
    const isStrict = shape.strict && !isCaught(setting);
    // A key that only holds an anchor is no reason for a strict object to refuse the file.
    const isKept =
      (unknownKeys === 'keep' && !(isStrict && layer.isAnchored?.(path))) ||
      this.walk.options.keepsUnknown?.(path) === true;
    const strict = isStrict && unknownKeys !== 'keep';
    const severity = strict || unknownKeys === 'error' ? 'error' : 'warning';
    this.walk.findings.push({
      severity,
      path,
      message,
      cell,
      points: 'key',
      unknown: true,
      strict,
    });
    return isKept;
  }

  /** Warns of a key that is read as one of its own, while the field that it looks like has a value from elsewhere. */
  private lookalike(setting: Setting, cell: Cell, mappings: readonly Cell[]): void {
    const { shape } = setting;
    const name = shape.respell(String(cell.key));
    const { unknownKeys } = this.walk.rules;
    if (name === undefined || unknownKeys === 'ignore' || unknownKeys === 'keep') return;
    if (cell.layer.source === 'default' || getOwn(cell.parent?.value, name) !== undefined) return;
    const lower = mappings.slice(0, mappings.indexOf(cell.parent as Cell));
    const isSetBelow = lower.some(({ value }) => getOwn(value, name) !== undefined);
    if (!isSetBelow && !shape.fields.get(name)?.fallback) return;
    const path = pathTo(cell);
    const message = `"${formatPath(path)}" is a key of its own here, and does not set "${name}". Spell it so if that is meant`;
    this.walk.findings.push({ severity: 'warning', path, message, cell, points: 'key' });
  }

  /** The field that a key is another spelling of. Where any key is allowed, one is taken for that only in need. */
  private respelled(setting: Setting, cell: Cell, mappings: readonly Cell[]): string | undefined {
    const { shape } = setting;
    const key = String(cell.key);
    const name = shape.respell(key);
    const entry = name === undefined ? undefined : shape.child(key);
    if (name === undefined || (!entry && this.walk.rules.unknownKeys !== 'keep')) return name;
    const isOurs =
      spellKey(name, this.walk.rules.keyCase) === key ||
      (!setting.parent && this.walk.rules.reserved.includes(name));
    if (!entry) return isOurs ? name : undefined;
    const hasIt = ({ layer, value }: Cell): boolean =>
      (layer === cell.layer || layer.source !== 'default') && getOwn(value, name) !== undefined;
    const isMissing = !shape.fields.get(name)?.optional && !mappings.some(hasIt);
    // What a reference or a tag stands for is not known yet.
    const isIndirect =
      cell.layer.tagAt !== undefined || hasReference(cell.value, this.walk.rules, cell.layer);
    const isRefused = !isIndirect && entry.tryParse(cell.value)?.success === false;
    const isTwin = getOwn(cell.parent?.value, name) !== undefined;
    const isMeant = isRefused || (this.walk.rules.respellsLoosely && entry.kind === 'any');
    return isOurs || isMissing || (isMeant && !isTwin) ? name : undefined;
  }

  sort(setting: Setting, mappings: readonly Cell[], incoming: readonly Routed[]): Sorted {
    const { shape } = setting;
    const { fields } = shape;
    const sorted: Sorted = { cells: new Map(), routed: undefined };
    const route = ({ target: [first, ...target], cell }: Routed): void => {
      sorted.routed ??= new Map();
      push(sorted.routed, first as string, { target, cell });
    };
    incoming.forEach(route);
    // A variable's name has no letter case, so its key takes the spelling of the first that folds alike.
    const firstOfFold = mappings.some(({ layer }) => layer.variable !== undefined)
      ? new Map<string, string>()
      : undefined;
    const add = (key: string, cell: Cell): void => {
      if (firstOfFold?.has(fold(key)) === false) firstOfFold.set(fold(key), key);
      push(sorted.cells, key, cell);
    };
    for (const parent of mappings) {
      const { layer } = parent;
      const aliases =
        aliasesIn(shape).length > 0 ? aliasesUsedBy(parent.value as Mapping, shape) : [];
      for (const { name, target } of aliases) {
        for (const cell of cellsNamed(parent, name, this.spellings)) {
          this.take(cell);
          this.walk.departures.liberties++;
          route({ target, cell });
        }
      }
      for (const key of Object.keys(parent.value as Mapping)) {
        const cell = { layer, parent, key, value: (parent.value as Mapping)[key] };
        if (cell.value === undefined) continue;
        if (fields.has(key)) {
          add(key, cell);
          continue;
        }
        if (!setting.parent && isReserved(shape, key, this.walk.rules)) continue;
        const field = fields.size > 0 ? this.respelled(setting, cell, mappings) : undefined;
        if (field !== undefined) {
          add(field, cell);
          this.walk.departures.liberties++;
        } else if (!shape.child(key)) {
          if (this.unknown(setting, cell, true)) add(key, cell);
        } else if (this.takenOf(cell) !== 'whole') {
          if (fields.size > 0) this.lookalike(setting, cell, mappings);
          const isExact = layer.variable === undefined || sorted.cells.has(key);
          add(isExact ? key : (firstOfFold?.get(fold(key)) ?? key), cell);
        }
      }
    }
    return sorted;
  }
}
