import { distinctBy, equal } from '../base/data.js';
import { fold, likeness, wordsOf } from '../base/key-names.js';
import { formatPath, type Pattern, parsePattern, startsWith, WILDCARD } from '../base/key-path.js';
import { listOf } from '../base/text.js';
import { type Changed, Comparison, isListOf, type Loose, sameKinds } from './compare.js';
import { Spec } from './spec.js';

/** One way in which a schema has changed. In a list of them, each path holds after the moves before it. */
export type Difference =
  | Changed
  | ({ path: Pattern; reason: string } & (
      | { kind: 'moved'; to: Pattern; respelled: boolean }
      | { kind: 'unsure' | 'removed' | 'new' }
    ));

/** Asks which of some keys an old one has become: its index, `null` for none, or `undefined` for no answer. */
export type Choose = (
  path: Pattern,
  candidates: readonly Pattern[],
) => Promise<number | null | undefined>;

/** From here on, evidence is enough to call two keys one. */
const SURE = 1.5;

/** A key and all the keys under it. */
function expand(loose: Loose, open: readonly unknown[] = []): Loose[] {
  const { spec, path, required } = loose;
  if (open.includes(spec.identity)) return [];
  return [
    loose,
    ...[...spec.properties].flatMap(([key, inner]) =>
      expand({ path: [...path, key], spec: inner, required: required && spec.requires(key) }, [
        ...open,
        spec.identity,
      ]),
    ),
  ];
}

const nameOf = ({ path }: Loose): string => String(path.at(-1));
const parentOf = ({ path }: Loose): string => formatPath(path.slice(0, -1));
const scopeOf = ({ path }: Loose): string =>
  formatPath(path.slice(0, path.lastIndexOf(WILDCARD) + 1));
const foldPath = (path: Pattern): string =>
  formatPath(path.map((key) => (typeof key === 'string' ? fold(key) : key)));

function isAliasOf(old: Loose, { path, spec }: Loose): boolean {
  const names = (spec.keywords['x-aliases'] ?? []).flatMap((alias) =>
    path.map((_, depth) => foldPath([...path.slice(0, depth), ...parsePattern(alias)])),
  );
  return names.includes(foldPath(old.path));
}

/** How strongly names, types, defaults and descriptions say that two keys are one. */
function evidence(old: Loose, now: Loose): number {
  if (scopeOf(old) !== scopeOf(now) || formatPath(old.path) === formatPath(now.path)) return 0;
  if (isAliasOf(old, now)) return 100;
  const [before, after] = [[...old.spec.properties.keys()], [...now.spec.properties.keys()]];
  if (before.length > 0 !== after.length > 0 && !isListOf(old.spec, now.spec)) return 0;
  const common = old.path.findIndex((key, i) => key !== now.path[i]);
  const words = ({ path }: Loose): string[] =>
    path.slice(common < 0 ? -1 : common).flatMap((key) => wordsOf(String(key)));
  const [was, is] = [old.spec.keywords, now.spec.keywords];
  const sameName = fold(nameOf(old)) === fold(nameOf(now));
  const named =
    (sameName ? 2 : 2 * likeness(wordsOf(nameOf(old)), wordsOf(nameOf(now)))) +
    2 * likeness(words(old), words(now));
  const described =
    was.description && is.description
      ? was.description === is.description
        ? 3
        : likeness(wordsOf(was.description), wordsOf(is.description))
      : 0;
  const contents = likeness(before.map(fold), after.map(fold));
  if (before.length > 0 && after.length > 0)
    return contents >= 0.5 || (described === 3 && contents > 0)
      ? 10 + named + described + 4 * contents
      : 0;
  const telling =
    (typeof was.default === 'string' && was.default !== '') ||
    (typeof was.default === 'number' && Math.abs(was.default) > 1);
  const defaulted =
    was.default !== undefined && equal(was.default, is.default) ? (telling ? 1.5 : 0.5) : 0;
  const chosen = was.enum && is.enum ? 2 * likeness(was.enum.map(String), is.enum.map(String)) : 0;
  const nested =
    old.replaced && startsWith(now.path, old.path)
      ? 1.5
      : now.replaced && startsWith(old.path, now.path)
        ? 1.5
        : 0;
  const score = named + described + defaulted + chosen;
  if (!sameKinds(old.spec, now.spec) && !isListOf(old.spec, now.spec))
    return score >= 3 ? score - 1 : 0;
  return score + nested + (parentOf(old) === parentOf(now) ? 0.5 : 0);
}

/** Pairs the keys that are gone with the keys that are new. */
class Matcher {
  readonly differences: Difference[] = [];
  private readonly comparison = new Comparison();
  private gone: Loose[] = [];
  private fresh: Loose[] = [];
  /** The outermost keys that are gone, and those with no sure match. */
  private readonly tops = new Set<Loose>();
  private readonly doubts: Loose[] = [];

  absorb(old: Spec, now: Spec, path: Pattern, required: boolean): void {
    const { removed, added } = this.comparison;
    this.comparison.compare(old, now, path, required);
    const once = (all: Loose[]): Loose[] =>
      distinctBy(all.splice(0), (each) => formatPath(each.path));
    for (const top of once(removed)) {
      this.tops.add(top);
      this.gone.push(...expand(top));
    }
    this.fresh.push(...once(added).flatMap((top) => expand(top)));
  }

  private link(old: Loose, now: Loose): void {
    this.gone = this.gone.filter(({ path }) => !startsWith(path, old.path));
    this.fresh = this.fresh.filter(({ path }) => !startsWith(path, now.path));
    this.tops.delete(old);
    for (const top of this.tops)
      if (top.replaced && now.replaced && formatPath(top.path) === formatPath(now.path))
        this.tops.delete(top);
    const reason = `it is now "${formatPath(now.path)}"`;
    if (old.shared)
      this.differences.push({
        kind: 'narrowed',
        path: old.path,
        reason: `${reason}, in some branches of its union only`,
      });
    else if (!isAliasOf(old, now))
      this.differences.push({
        kind: 'moved',
        path: old.path,
        to: now.path,
        respelled: foldPath(old.path) === foldPath(now.path),
        reason,
      });
    if (now.required && !old.required && now.spec.properties.size === 0)
      this.comparison.changed.push({
        kind: 'required',
        path: now.path,
        reason: 'it is now required',
      });
    this.absorb(old.spec, now.spec, now.path, now.required);
  }

  async match(choose: Choose | undefined): Promise<void> {
    for (;;) {
      const pairs = this.gone
        .flatMap((old) => this.fresh.map((now) => ({ old, now, score: evidence(old, now) })))
        .filter(({ score }) => score > 0);
      // Sections score highest, and go outermost first, so that the paths inside them are the new ones.
      const [best] = pairs.sort(
        (a, b) =>
          Number(b.score >= 10) - Number(a.score >= 10) ||
          (a.score >= 10 ? a.old.path.length - b.old.path.length : 0) ||
          b.score - a.score,
      );
      if (!best) return;
      const tied = pairs.filter(
        ({ old, now, score }) =>
          Math.abs(score - best.score) < 0.01 && (old === best.old || now === best.now),
      );
      const candidates = tied.filter(({ old }) => old === best.old).map(({ now }) => now);
      const paths = candidates.map(({ path }) => path);
      const answer =
        tied.length === 1 && best.score >= SURE ? 0 : await choose?.(best.old.path, paths);
      if (typeof answer === 'number') this.link(best.old, candidates[answer] as Loose);
      else {
        this.gone = this.gone.filter((each) =>
          answer === null ? each !== best.old : !startsWith(each.path, best.old.path),
        );
        if (answer === null) continue;
        this.doubts.push(best.old, ...candidates);
        this.differences.push({
          kind: 'unsure',
          path: best.old.path,
          reason: `it is gone, and may have become ${listOf(
            paths.map((path) => `"${formatPath(path)}"`),
            'or',
          )}`,
        });
      }
    }
  }

  finish(): Difference[] {
    const removed = [...this.tops]
      .filter((top) => !this.doubts.includes(top))
      .map((top): Difference => {
        const now = this.fresh.find(
          ({ path, replaced }) => replaced && formatPath(path) === formatPath(top.path),
        );
        if (top.replaced && now)
          return {
            kind: 'type',
            path: top.path,
            to: now.spec,
            optional: !now.required,
            reason: `it was ${top.spec.name} and is now ${now.spec.name}`,
          };
        return top.shared
          ? {
              kind: 'narrowed',
              path: top.path,
              reason: 'it is gone from some branches of its union',
            }
          : { kind: 'removed', path: top.path, reason: 'it is gone' };
      });
    const missing = this.fresh.filter(
      (each) =>
        each.required &&
        !each.replaced &&
        each.spec.properties.size === 0 &&
        !this.doubts.includes(each),
    );
    const all = [
      ...this.differences,
      ...this.comparison.changed,
      ...removed,
      ...missing.map(
        ({ path }): Difference => ({ kind: 'new', path, reason: 'it is new and required' }),
      ),
    ];
    return distinctBy(all, ({ path, reason }) => formatPath(path) + reason);
  }
}

/** How one snapshot's schema differs from an older one's. Changes that no file can notice are left out. */
export async function differencesBetween(
  old: unknown,
  now: unknown,
  choose?: Choose,
): Promise<Difference[]> {
  const matcher = new Matcher();
  matcher.absorb(new Spec(old), new Spec(now), [], true);
  await matcher.match(choose);
  return matcher.finish();
}

/** Whether a file that was valid may be invalid now, or lose a setting. */
export function isBreaking(difference: Difference): boolean {
  return difference.kind !== 'default' && !(difference.kind === 'moved' && difference.respelled);
}
