import { getOwn, isMapping, type Mapping } from '../base/data.js';
import { fold, isSameName, nearest, Spellings } from '../base/key-names.js';
import { formatPath, pathTo } from '../base/key-path.js';
import { spellKey } from '../base/key-words.js';
import type { Shape } from '../schema/shape.js';
import { aliasesIn, aliasesUsedBy, cellsNamed } from './aliases.js';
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

const isVariable = ({ layer }: Cell): boolean => layer.variable !== undefined;

function push<T>(map: Map<string, T[]>, key: string, item: T): void {
  const items = map.get(key);
  if (items) items.push(item);
  else map.set(key, [item]);
}

/** Routed values by the key that each goes into next. */
function onward(routed: readonly Routed[]): Map<string, Routed[]> {
  const byKey = new Map<string, Routed[]>();
  for (const { target, cell } of routed)
    push(byKey, target[0] as string, { target: target.slice(1), cell });
  return byKey;
}

/** Whether a top-level key is dcfg's own, such as the version key, in any spelling that the schema does not declare. */
export function isReserved(shape: Shape, key: string, { reserved }: Walk): boolean {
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
      (!setting.parent && this.walk.reserved.includes(name));
    if (!entry) return isOurs ? name : undefined;
    const hasIt = ({ layer, value }: Cell): boolean =>
      (layer === cell.layer || layer.source !== 'default') && getOwn(value, name) !== undefined;
    const isMissing = !shape.fields.get(name)?.optional && !mappings.some(hasIt);
    // What a reference or a tag stands for is not known yet.
    const isIndirect =
      cell.layer.tagAt !== undefined || hasReference(cell.value, this.walk.rules, cell.layer);
    const isRefused = !isIndirect && entry.tryParse(cell.value)?.success === false;
    const isTwin = getOwn(cell.parent?.value, name) !== undefined;
    const isMeant = isRefused || (this.walk.options.respellsLoosely && entry.kind === 'any');
    return isOurs || isMissing || (isMeant && !isTwin) ? name : undefined;
  }

  /** The values that aliases take from a mapping. */
  private aliased(parent: Cell, shape: Shape): Routed[] {
    return aliasesUsedBy(parent.value as Mapping, shape).flatMap(({ name, target }) =>
      cellsNamed(parent, name, this.spellings).map((cell) => {
        this.take(cell);
        this.walk.departures.liberties++;
        return { target, cell };
      }),
    );
  }

  /** The key that the schema is given for one that is not declared as it is spelled, if it is given any. */
  private undeclared(setting: Setting, cell: Cell, mappings: readonly Cell[]): string | undefined {
    const { shape } = setting;
    const key = cell.key as string;
    if (!setting.parent && isReserved(shape, key, this.walk)) return undefined;
    const field = shape.fields.size > 0 ? this.respelled(setting, cell, mappings) : undefined;
    if (field !== undefined) {
      this.walk.departures.liberties++;
      return field;
    }
    if (!shape.child(key)) return this.unknown(setting, cell, true) ? key : undefined;
    if (this.takenOf(cell) === 'whole') return undefined;
    if (shape.fields.size > 0) this.lookalike(setting, cell, mappings);
    return key;
  }

  sort(setting: Setting, mappings: readonly Cell[], incoming: readonly Routed[]): Sorted {
    const { shape } = setting;
    const { fields } = shape;
    const cells = new Map<string, Cell[]>();
    const firstOfFold = mappings.some(isVariable) ? new Map<string, string>() : undefined;
    let routed = incoming;
    for (const parent of mappings) {
      const mapping = parent.value as Mapping;
      if (aliasesIn(shape).length > 0) routed = [...routed, ...this.aliased(parent, shape)];
      for (const key of Object.keys(mapping)) {
        const cell = { layer: parent.layer, parent, key, value: mapping[key] };
        if (cell.value === undefined) continue;
        let name = fields.has(key) ? key : this.undeclared(setting, cell, mappings);
        if (name === undefined) continue;
        if (firstOfFold?.has(fold(name)) === false) firstOfFold.set(fold(name), name);
        // A variable's name has no letter case, so its entry takes the spelling of the first that folds alike.
        else if (firstOfFold && isVariable(cell) && !cells.has(name) && !fields.has(name))
          name = firstOfFold.get(fold(name)) ?? name;
        push(cells, name, cell);
      }
    }
    return { cells, routed: routed.length > 0 ? onward(routed) : undefined };
  }
}
