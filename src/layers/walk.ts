import { type Path, pathTo } from '../base/key-path.js';
import { PathSet } from '../base/path-set.js';
import type { Rules } from './prepare.js';
import type { Cell, Finding, Layer, Setting } from './setting.js';

/** Some values of layers, with all that is inside them. It goes by their paths, since each walk makes its own cells. */
export class CellSet {
  private readonly paths = new Map<Layer, PathSet>();

  constructor(cells: Iterable<Cell>) {
    for (const cell of cells) {
      if (!this.paths.has(cell.layer)) this.paths.set(cell.layer, new PathSet());
      this.paths.get(cell.layer)?.add(pathTo(cell));
    }
  }

  has(cell: Cell): boolean {
    return this.paths.get(cell.layer)?.covers(pathTo(cell)) === true;
  }

  /** Whether a cell is one of them, lies inside one, or holds one. */
  touches(cell: Cell): boolean {
    return this.paths.get(cell.layer)?.touches(pathTo(cell)) === true;
  }
}

/** How one walk differs from the usual one. */
export interface WalkOptions {
  /** Values to do without, so that the next layer or the default serves. */
  ignored?: readonly Cell[] | undefined;
  /** The shape is not that of a whole config, so no key at its top is dcfg's own. */
  isPart?: boolean | undefined;
  /** Another spelling is the declared key also in an object that allows any key, as for a step's `reads`. */
  respellsLoosely?: boolean | undefined;
  /** Whether the value at a path may be coerced, taken for absent or given a default. Without this, each may. */
  forgives?: ((path: Path) => boolean) | undefined;
  /** Whether the unknown key at a path goes to the schema, unless it is a spelling of a declared one. */
  keepsUnknown?: ((path: Path) => boolean) | undefined;
  /** Whether a union's single value at a path is to be read as another type than it has. */
  retypes?: ((path: Path) => boolean) | undefined;
}

/** How often a walk has departed from the data. Of two branches of a union, that with less is the nearer. */
export interface Departures {
  /** Values coerced, keys respelled and sections made up: what the schema would refuse or drop. */
  liberties: number;
  /** Defaults of sections that lie under a value. */
  underlays: number;
  /** Unions whose input was recalled and not walked, so that they have no settings inside. */
  recalled: number;
}

/** One pass over a shape and its layers: how it reads them, and what it has found so far. */
export class Walk {
  readonly findings: Finding[] = [];
  /** Single values that stand for a section, and mappings that stand for a single value. */
  readonly misshapen: Cell[] = [];
  departures: Departures = { liberties: 0, underlays: 0, recalled: 0 };
  readonly ignored: CellSet | undefined;
  /** Whether any value may be passed over, and not only one whose key is kept to some scopes. */
  readonly isPicky: boolean;

  constructor(
    readonly layers: readonly Layer[],
    readonly rules: Rules,
    readonly options: WalkOptions,
  ) {
    this.ignored = options.ignored?.length ? new CellSet(options.ignored) : undefined;
    this.isPicky = this.ignored !== undefined || layers.some(({ trusted }) => trusted === false);
  }

  /** The top-level keys that are dcfg's, and no settings, unless the schema declares them. */
  get reserved(): readonly string[] {
    return this.options.isPart ? [] : this.rules.reserved;
  }

  /** Whether a mistake in a setting's own value may be put right. */
  forgives(setting: Setting): boolean {
    return this.options.forgives?.(pathTo(setting)) ?? true;
  }

  /** Does some work on trial, and gives what that would have added to the walk. */
  aside<T>(work: () => T): { result: T; findings: Finding[]; departures: Departures } {
    const [before, start] = [this.departures, this.findings.length];
    const departures = { liberties: 0, underlays: 0, recalled: 0 };
    this.departures = departures;
    const result = work();
    this.departures = before;
    return { result, findings: this.findings.splice(start), departures };
  }
}
