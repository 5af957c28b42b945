import { describeValue, equal, type Mapping, setOwn } from '../base/data.js';
import { formatPath, type Path } from '../base/key-path.js';
import { sampleText } from './sample-text.js';
import { type Keywords, Spec } from './spec.js';

/** A config that was valid at some version. */
export interface Sample {
  name: string;
  data: Mapping;
}

function sampleNumber(keywords: Keywords, serial: number): number | undefined {
  const {
    type,
    minimum = -Infinity,
    maximum = Infinity,
    exclusiveMinimum = -Infinity,
    exclusiveMaximum = Infinity,
    multipleOf,
  } = keywords;
  const [low, high] = [Math.max(minimum, exclusiveMinimum), Math.min(maximum, exclusiveMaximum)];
  const fits = (value: number): boolean =>
    value >= minimum &&
    value <= maximum &&
    value > exclusiveMinimum &&
    value < exclusiveMaximum &&
    (type !== 'integer' || Number.isInteger(value));
  const rough = [
    serial,
    low + serial,
    high - serial,
    (low + high) / 2,
    low + 1,
    high - 1,
    low,
    high,
  ].filter(Number.isFinite);
  const all = rough
    .map((value) =>
      multipleOf
        ? Math.ceil(value / multipleOf) * multipleOf
        : type === 'integer'
          ? Math.ceil(value)
          : value,
    )
    .filter(fits);
  return all.find((value) => value !== keywords.default) ?? all[0];
}

/** Makes one sample. At each choice it takes the branch in `picks`, or else the first that is not the default. */
class Sampler {
  /** Each choice that was met, with the names of its branches and the one that was taken. */
  readonly choices = new Map<string, { names: string[]; taken: number }>();
  private serial = 10;

  constructor(
    private readonly full: boolean,
    private readonly picks: ReadonlyMap<string, number>,
    private readonly unsampled: Map<string, string>,
    private readonly hasNull: boolean,
  ) {}

  value(spec: Spec, path: Path, id: string, open: readonly unknown[]): unknown {
    // The examples of a field type speak for all its forms.
    const example = spec.keywords.examples?.find((each) => !equal(each, spec.keywords.default));
    if (example !== undefined && !spec.keywords.enum) return example;
    const options = spec.branches.flatMap((branch): { branch: Spec; fixed?: unknown }[] => {
      const fixed =
        branch.keywords.enum ?? { boolean: [true, false], null: [null] }[branch.type as string];
      return fixed
        ? fixed
            .filter((value) => value !== null || this.hasNull)
            .map((value) => ({ branch, fixed: value }))
        : [{ branch }];
    });
    const usual = options.findIndex(
      ({ fixed }) => fixed !== null && (fixed === undefined || fixed !== spec.keywords.default),
    );
    const taken = this.picks.get(id) ?? Math.max(0, usual);
    const names = options.map(
      ({ branch, fixed }, i) =>
        `${formatPath(path)} ${fixed === undefined ? `as ${branch.name} (branch ${i + 1})` : describeValue(fixed)}`,
    );
    if (options.length > 1) this.choices.set(id, { names, taken });
    const { branch, fixed } = options[taken] ?? {};
    return fixed !== undefined || !branch
      ? fixed
      : this.branch(branch, path, `${id}|${taken}`, [...open, spec.identity]);
  }

  private branch(spec: Spec, path: Path, id: string, open: readonly unknown[]): unknown {
    const { keywords, type } = spec;
    // A recursive schema is sampled two levels deep.
    const goesOn = (inner: Spec): boolean =>
      this.full && open.filter((each) => each === inner.identity).length < 2;
    if (type === 'object') return this.mapping(spec, path, id, open, goesOn);
    if (type === 'array') {
      const { rest, items } = spec;
      const length = Math.max(
        items.length,
        keywords.minItems ?? 0,
        rest && goesOn(rest) ? Math.min(keywords.maxItems ?? 1, 1) : 0,
      );
      return Array.from({ length }, (_, i) =>
        this.value(
          items[i] ?? rest ?? new Spec({}),
          [...path, i],
          `${id}/${Math.min(i, items.length)}`,
          open,
        ),
      );
    }
    const serial = ++this.serial;
    const value =
      type === 'number' || type === 'integer'
        ? sampleNumber(keywords, serial)
        : sampleText(keywords, `sample${serial}`);
    if (value === undefined)
      this.unsampled.set(
        formatPath(path),
        keywords.pattern
          ? `the pattern ${keywords.pattern}`
          : keywords.format
            ? `the ${keywords.format} format`
            : 'its bounds',
      );
    return value;
  }

  private mapping(
    spec: Spec,
    path: Path,
    id: string,
    open: readonly unknown[],
    goesOn: (inner: Spec) => boolean,
  ): Mapping {
    const data: Mapping = {};
    const add = (key: string, inner: Spec, required: boolean): void => {
      const value =
        (required || goesOn(inner)) && open.length < 50
          ? this.value(inner, [...path, key], `${id}/${key}`, open)
          : undefined;
      if (value !== undefined || required)
        setOwn(data, key, value === undefined ? 'unsampled' : value);
    };
    const { properties, rest, keyNames, keywords } = spec;
    for (const [key, inner] of properties) add(key, inner, spec.requires(key));
    const names = keywords.required?.filter((key) => !properties.has(key)) ?? [];
    const name =
      names.length === 0 &&
      rest &&
      (keyNames?.keywords.enum?.[0] ?? sampleText(keyNames?.keywords ?? {}, 'entry'));
    for (const key of name ? [String(name)] : names) add(key, rest ?? new Spec({}), !name);
    return data;
  }
}

/**
 * The samples of a schema, always the same: a minimal one, a full one with values unlike the defaults, and one for
 * each other branch of each choice. `unsampled` names, by key, the constraints that no value was found for.
 */
export function samplesOf(
  schema: unknown,
  hasNull: boolean,
): { samples: Sample[]; unsampled: Map<string, string> } {
  const unsampled = new Map<string, string>();
  const plans = [
    { name: 'the minimal sample', picks: new Map<string, number>() },
    { name: 'the full sample', picks: new Map<string, number>() },
  ];
  const seen = new Set<string>();
  const samples: Sample[] = [];
  for (const { name, picks } of plans) {
    const sampler = new Sampler(samples.length > 0, picks, unsampled, hasNull);
    samples.push({ name, data: sampler.value(new Spec(schema), [], '', []) as Mapping });
    for (const [id, { names, taken }] of samples.length > 1 ? sampler.choices : []) {
      if (seen.has(id)) continue;
      seen.add(id);
      plans.push(
        ...names.flatMap((branch, i) =>
          i === taken
            ? []
            : [{ name: `the sample with ${branch.trim()}`, picks: new Map([...picks, [id, i]]) }],
        ),
      );
    }
  }
  return { samples, unsampled };
}
