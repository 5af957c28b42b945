/** An item of a list, and the old item that it is or was made from. */
class Trail<Old> {
  constructor(
    readonly value: unknown,
    readonly origin: Old,
  ) {}
}

type Trails<Old> = (Trail<Old> | undefined)[];
type Callback = (item: unknown, index: number, list: unknown[]) => unknown;

/** The methods that go by position alone, and so do the same to a list of trails. */
const POSITIONAL = [
  'shift',
  'pop',
  'unshift',
  'splice',
  'reverse',
  'slice',
  'toSpliced',
  'toReversed',
] as const;
const WITH_CALLBACK = ['filter', 'map', 'flatMap'] as const;

/** How many lists of one step are followed. The others are matched by their values alone. */
const MOST_LISTS = 2000;
/** A value that more items than this were mapped to tells nothing of any. */
const MOST_ORIGINS = 8;

/**
 * Follows items through the methods of their lists, since values cannot tell which of `3.1` and `3.10`
 * was shifted off, or that `golint` was mapped to `revive`. The methods are hidden properties of each
 * list, so that it stays a plain array to every test.
 */
export class ItemTrails<Old extends { readonly value: unknown }> {
  /** The old items that a `filter` left out. */
  readonly rejected = new Set<Old>();
  private readonly lists = new Map<unknown[], Trails<Old>>();
  /** For each result of a `map`, the old items that gave it. This outlasts a spread. */
  private readonly mapped = new Map<unknown, Old[]>();
  private methods: PropertyDescriptorMap | undefined;

  /** Starts to follow the copy of an old list. */
  start(copy: unknown[], items: readonly Old[]): void {
    if (items.length > 0 && this.lists.size < MOST_LISTS)
      this.follow(
        copy,
        items.map((item, i) => new Trail(copy[i], item)),
      );
  }

  /** The old items that an item is known to be, or to be made from. */
  originsOf(list: unknown[], index: number): Old[] | undefined {
    const trail = this.trailAt(list, index);
    const origins = trail ? [trail.origin] : this.mapped.get(list[index]);
    return origins && origins.length <= MOST_ORIGINS ? origins : undefined;
  }

  /** A trail ends where an assignment or a `sort` has put another value in its place. */
  private trailAt(list: unknown[], index: number): Trail<Old> | undefined {
    const trail = this.lists.get(list)?.[index];
    return trail instanceof Trail && trail.value === list[index] ? trail : undefined;
  }

  private follow(list: unknown[], trails: Trails<Old>): void {
    if (!this.lists.has(list)) {
      if (this.lists.size >= MOST_LISTS) return;
      this.methods ??= this.makeMethods();
      Object.defineProperties(list, this.methods);
    }
    this.lists.set(list, trails);
  }

  private makeMethods(): PropertyDescriptorMap {
    const methods: PropertyDescriptorMap = {};
    const define = (name: string, run: (list: unknown[], args: unknown[]) => unknown): void => {
      function value(this: unknown[], ...args: unknown[]): unknown {
        return run(this, args);
      }
      methods[name] = { value, writable: true, configurable: true };
    };
    for (const name of POSITIONAL) define(name, (list, args) => this.rearrange(name, list, args));
    for (const name of WITH_CALLBACK) define(name, (list, args) => this.derive(name, list, args));
    return methods;
  }

  private rearrange(name: (typeof POSITIONAL)[number], list: unknown[], args: unknown[]): unknown {
    const trails = this.lists.get(list) ?? [];
    trails.length = list.length;
    const result = Reflect.apply(Array.prototype[name], list, args);
    const shadow = Reflect.apply(Array.prototype[name], trails, args);
    if (Array.isArray(shadow) && Array.isArray(result)) this.follow(result, shadow);
    return result;
  }

  private derive(name: (typeof WITH_CALLBACK)[number], list: unknown[], args: unknown[]): unknown {
    const [callback, self] = args;
    if (typeof callback !== 'function') return Reflect.apply(Array.prototype[name], list, args);
    const trails: Trails<Old> = [];
    const watch: Callback = (item, index) => {
      const trail = this.trailAt(list, index);
      const outcome = (callback as Callback).call(self, item, index, list);
      if (name !== 'filter') {
        for (const value of name === 'flatMap' && Array.isArray(outcome) ? outcome : [outcome])
          trails.push(trail && this.noteMapped(value, trail.origin));
      } else if (outcome) trails.push(trail);
      else if (trail) this.rejected.add(trail.origin);
      return outcome;
    };
    const result: unknown[] = Reflect.apply(Array.prototype[name], list, [watch]);
    this.follow(result, trails);
    return result;
  }

  private noteMapped(value: unknown, origin: Old): Trail<Old> {
    const origins = this.mapped.get(value) ?? [];
    // An item that was mapped to itself has the best claim.
    if (origins.length <= MOST_ORIGINS && !origins.includes(origin))
      this.mapped.set(value, value === origin.value ? [origin, ...origins] : [...origins, origin]);
    return new Trail(value, origin);
  }
}
