import { getOwn, isContainer, isMapping, type Mapping } from '../../base/data.js';
import { ConfigError } from '../../base/errors.js';
import type { Meta } from '../shape.js';
import {
  alternativesIn,
  conditionsIn,
  isNull,
  listAt,
  metaIn,
  schemasOfKey,
  valuesIn,
} from './keywords.js';
import { References } from './references.js';

/** Stands for a schema that cannot be seen. It admits any key, at any depth. */
const UNSEEN: Mapping = {};
Object.assign(UNSEEN, { additionalProperties: UNSEEN, unevaluatedItems: UNSEEN });

/** The types that all of some schemas allow, unless none of them names any. */
export function typesOf(all: readonly Mapping[]): string[] | undefined {
  const lists = all.flatMap(({ type }) => (type === undefined ? [] : [[type].flat() as string[]]));
  if (lists.length === 0) return undefined;
  const allows = (list: string[], type: string): boolean =>
    list.includes(type) || (type === 'integer' && list.includes('number'));
  const types = [...new Set(lists.flat())].filter((type) =>
    lists.every((list) => allows(list, type)),
  );
  return types.filter((type) => type !== 'integer' || !types.includes('number'));
}

/** The values that all of some schemas list, unless none of them lists any. */
export function valuesOf(all: readonly Mapping[]): unknown[] | undefined {
  const [first, ...others] = all.map(valuesIn).filter((values) => values !== undefined);
  return first?.filter(
    (value) => isContainer(value) || others.every((values) => values.includes(value)),
  );
}

function forbids(json: Mapping, key: string): boolean {
  return schemasOfKey(json, key, (pattern) => pattern.test(key)).includes(false);
}

/** One JSON Schema: which of its parts apply together. */
export class SchemaSource {
  private readonly references: References;
  private readonly numbers = new Map<object, number>();
  private readonly cores = new Map<string, object>();
  private readonly gathered = new Map<unknown, Mapping[]>();
  private notes: Set<string> | undefined;

  /** One that `isExact` is a snapshot, which says all that there is to say of its values. */
  constructor(
    root: unknown,
    readonly isExact: boolean,
  ) {
    this.references = new References(root);
  }

  /** Whether any part has a note. */
  hasNote(name: keyof Meta): boolean {
    this.notes ??= new Set(
      [...this.references.all].flatMap((json) => [
        ...Object.keys(metaIn(json)),
        ...(json['x-field'] === 'secret' ? ['secret'] : []),
      ]),
    );
    return this.notes.has(name);
  }

  /** One object for each combination of schemas, however it is reached. */
  coreOf(groups: readonly (readonly object[])[], hasRivals = false): object {
    const numberOf = (json: object): number | undefined =>
      this.numbers.get(json) ?? this.numbers.set(json, this.numbers.size).get(json);
    const name = [hasRivals, ...groups.map((group) => group.map(numberOf).sort())].join(';');
    return this.cores.get(name) ?? (this.cores.set(name, {}).get(name) as object);
  }

  private targetsOf(json: Mapping): unknown[] {
    return ['$ref', '$dynamicRef', '$recursiveRef'].flatMap((keyword) => {
      const reference = json[keyword];
      if (typeof reference !== 'string') return [];
      const target = this.references.follow(json, reference);
      if (target === undefined && this.isExact) {
        const reason = `the JSON Schema refers to "${reference}", which it does not have`;
        throw new ConfigError('DEFINITION', reason);
      }
      // Under another `$id`, a dynamic reference may mean any schema on the way there.
      const isMovable = keyword !== '$ref' && !this.references.isAtTop(json);
      return isMovable ? [target, UNSEEN] : [target ?? UNSEEN];
    });
  }

  private gather(json: unknown, into: Set<Mapping>): Set<Mapping> {
    if (!isMapping(json) || into.has(json)) return into;
    into.add(json);
    const only = alternativesIn(json).flatMap((branches) => {
      const others = branches.filter((branch) => !isNull(branch));
      return others.length === 1 ? others : [];
    });
    // A listed mapping has its keys, whatever is declared.
    const listed = !this.isExact && valuesIn(json)?.some(isContainer) ? [UNSEEN] : [];
    for (const each of [...this.targetsOf(json), ...listAt(json, 'allOf'), ...only, ...listed])
      this.gather(each, into);
    return into;
  }

  /** A schema and all that must hold with it, outermost first: what it refers to, its `allOf`, and its one branch besides null. */
  holding(json: unknown): Mapping[] {
    const found = this.gathered.get(json) ?? [...this.gather(json, new Set())];
    this.gathered.set(json, found);
    return found;
  }

  /** Some schemas with all that may apply where they do, be that in one branch, in one case, or as a test. */
  mayHold(schemas: readonly unknown[]): Mapping[] {
    const found = new Set(this.isExact ? [] : schemas.flatMap((json) => this.holding(json)));
    for (const json of found)
      for (const inner of [...alternativesIn(json).flat(), ...conditionsIn(json)])
        for (const each of this.holding(inner)) found.add(each);
    return [...found];
  }

  /** The fixed values of a key that some schemas declare. */
  private tagOf(all: readonly Mapping[], key: unknown): unknown[] | undefined {
    return valuesOf(all.flatMap(({ properties }) => this.holding(getOwn(properties, String(key)))));
  }

  /** Whether no value fits two branches, going by their types and by each required key: its fixed values, or that one forbids it. */
  areApart(first: unknown, second: unknown): boolean {
    const [a, b] = [this.holding(first), this.holding(second)];
    if (typesOf([...a, ...b])?.length === 0) return true;
    return [...a, ...b]
      .flatMap((json) => listAt(json, 'required'))
      .some((key) => {
        if ([...a, ...b].some((json) => forbids(json, String(key)))) return true;
        const own = this.tagOf(a, key);
        const other = own && this.tagOf(b, key);
        return other?.every((value) => !isContainer(value) && !own?.includes(value));
      });
  }
}
