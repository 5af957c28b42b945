import { entriesOf, getOwn, isContainer, isMapping } from '../base/data.js';
import { type Key, type Path, pathTo } from '../base/key-path.js';
import { cellsAlong } from '../layers/pass-on.js';
import { type Cell, childSetting, isSecret, type Layer, type Setting } from '../layers/setting.js';
import { isReference, type ReferenceRules } from '../layers/sources/references.js';
import { hasSecrets } from '../schema/shape.js';

/** What a layer has for a value, before a variable or a tag's handler replaces it. */
export function rawOf(cell: Cell): unknown {
  return 'raw' in cell ? cell.raw : cell.value;
}

/** The tag on a value, if it has one. */
export function tagOf(cell: Cell): string | undefined {
  return cell.layer.tagAt?.(pathTo(cell));
}

/** Names a layer in a message. */
export function layerName({ variable, file, source }: Layer): string {
  return variable ?? file ?? (source === 'default' ? "the schema's default" : 'an override');
}

/**
 * Where one value of a config comes from. It is a setting's own account, continued into the values
 * that settings take whole, such as those under `z.any` or a preprocess.
 */
export class Origin {
  readonly input: unknown;
  private readonly made = new Map<string, Origin>();

  private constructor(
    private readonly rules: ReferenceRules,
    readonly parent: Origin | undefined,
    readonly key: Key,
    readonly setting: Setting | undefined,
    readonly cells: readonly Cell[],
    input: unknown,
  ) {
    // A set holds once what the file may have twice.
    this.input =
      input instanceof Set ? (setting?.children?.map((item) => item.input) ?? [...input]) : input;
  }

  /** The origin of a whole config. */
  static of(root: Setting, rules: ReferenceRules, input = root.input): Origin {
    return new Origin(rules, undefined, '', root, root.cells, input);
  }

  /** The highest cell that has a value. */
  get top(): Cell | undefined {
    return this.setting ? this.setting.top : this.cells.at(-1);
  }

  /** A key or item of the value. One that no layer has is an origin with no cells. */
  child(key: Key): Origin {
    let child = this.made.get(String(key));
    if (!child) {
      const setting = childSetting(this.setting, key);
      const input = getOwn(this.input, key);
      const cells = setting?.cells ?? (input === undefined ? [] : this.cellsAt(key, input));
      child = new Origin(this.rules, this, key, setting, cells, input);
      this.made.set(String(key), child);
    }
    return child;
  }

  /** The cells for a key inside a value that has no settings, with the one that counts last. */
  private cellsAt(key: Key, input: unknown): Cell[] {
    const { top, way } = this;
    const { setting } = way.findLast((each) => each.setting) as Origin & { setting: Setting };
    const rest = [...way.filter((each) => !each.setting).map((each) => each.key), key];
    const highest = cellsAlong(setting, rest)[rest.length - 1];
    const lower = isMapping(this.input)
      ? this.cells.filter(({ layer }) => layer !== top?.layer)
      : [];
    const others = [...lower, ...(top ? [top] : [])].flatMap((parent): Cell[] => {
      const raw = rawOf(parent);
      const isWhole = this.indirectAround(parent) || (parent === top && !isContainer(raw));
      const value = isWhole ? input : getOwn(raw, key);
      return value === undefined ? [] : [{ layer: parent.layer, parent, key, value }];
    });
    if (!highest) return others;
    // An item's index in its file may be another, so for a list only the exact cell will do.
    const merged = isMapping(this.input) ? others : [];
    return [...merged.filter(({ layer }) => layer !== highest.layer), highest];
  }

  get children(): Origin[] {
    return isContainer(this.input) ? entriesOf(this.input).map(([key]) => this.child(key)) : [];
  }

  at(path: Path): Origin {
    return path.reduce<Origin>((origin, key) => origin.child(key), this);
  }

  /** The reference or the tagged value that a cell is, or lies in. */
  indirectAround(cell: Cell | undefined): Cell | undefined {
    if (cell?.layer.source !== 'file') return undefined;
    const outer = this.indirectAround(cell.parent);
    if (outer) return outer;
    const isIndirect =
      tagOf(cell) !== undefined || isReference(rawOf(cell), this.rules, cell.layer);
    return isIndirect ? cell : undefined;
  }

  /** What one layer has for it. There are several cells only where that has two spellings of the key. */
  cellsIn(layer: Layer): Cell[] {
    return this.cells.filter((cell) => cell.layer === layer);
  }

  /** Whether a layer gives it, and not a default. */
  get isSet(): boolean {
    return this.top !== undefined && this.top.layer.source !== 'default';
  }

  /** The origins from the whole config's down to this one. */
  get way(): Origin[] {
    return [...(this.parent?.way ?? []), this];
  }

  /** Whether it is a secret, lies in one, or has one that the settings do not tell apart. */
  get isSecret(): boolean {
    const { setting, parent } = this;
    if (setting) return isSecret(setting) || (!setting.children && hasSecrets(setting.declared));
    return parent?.isSecret === true;
  }

  /** What the schema makes of its input alone. Where that cannot be told, it is the input. */
  get output(): unknown {
    const parsed = this.setting?.declared.tryParse(
      this.setting.shape.isSet ? this.setting.input : this.input,
    );
    return parsed?.success ? parsed.data : this.input;
  }
}
