import { distinctBy, getPath, isContainer, type Mapping, withPath } from '../../base/data.js';
import { equal } from '../../base/equality.js';
import { ConfigError } from '../../base/errors.js';
import { formatPath, type Path, type Pattern, parsePattern, pathTo } from '../../base/key-path.js';
import type { Task } from '../../base/task.js';
import type { EditNode } from '../../edit/edit-node.js';
import { isUnder } from '../../migrate/helpers/patterns.js';
import { helpersIn, loadHistory } from '../../migrate/history/name-changes.js';
import { stepsBetween } from '../../migrate/run.js';
import { shapesAt } from '../../schema/navigate.js';
import type { Shape } from '../../schema/shape.js';
import type { Matched } from '../compare/compare.js';
import { doubtAbout, isRenamed, SAME_KEY, signsOf } from '../compare/meaning.js';
import type { Difference } from '../compare/schema-changes.js';
import { patternIn } from '../snapshots/forms.js';
import type { Snapshot } from '../snapshots/snapshots.js';
import { orRefusal, type Stage } from '../snapshots/stage.js';

/** Something that `generate` tells the author about a key. */
export interface AuthorNote {
  path: string;
  reason: string;
}

/** A single value of a sample, and where the steps have taken it. */
interface Passage extends Matched {
  sample: Mapping;
  from: Path;
  to: Path;
  isConverted: boolean;
}

/** Finds out from samples what the steps between two snapshots do to each key, and what looks wrong in that. */
export class HandWritten {
  private readonly passages = new Map<string, Passage>();
  /** The keys that have a value after the steps. */
  private readonly filled = new Map<string, Pattern>();

  constructor(
    private readonly stage: Stage,
    private readonly last: Snapshot,
    private readonly current: Snapshot,
  ) {}

  /** What the steps make of some data. If they fail, it is for `verify` to say so. */
  private *migrated(data: Mapping): Task<EditNode | undefined> {
    const result = yield* orRefusal(this.stage.run(data, this.last.version, this.current.version));
    return result instanceof ConfigError ? undefined : result.edit?.root;
  }

  private follow(sample: Mapping, node: EditNode, to: Path): void {
    if (isContainer(node.value)) {
      for (const child of node.children()) this.follow(sample, child, [...to, child.key]);
      return;
    }
    const path = patternIn(this.current.shape, to);
    this.filled.set(formatPath(path), path);
    const place = node.from ?? node.slot;
    if (!place || isContainer(place.value) || place.value === null) return;
    const from = pathTo(place);
    const origin = patternIn(this.last.shape, from);
    const [[old], [now]] = [shapesAt(this.last.shape, from), shapesAt(this.current.shape, to)];
    const id = JSON.stringify([origin, path].map(formatPath));
    if (!old || !now || this.passages.get(id)?.isConverted) return;
    const isConverted = !equal(node.value, place.value);
    this.passages.set(id, { path, origin, old, now, sample, from, to, isConverted });
  }

  /** Sends a key's old default through the steps. Says how it differs from the new one, if it does. */
  private *defaultFault({
    old,
    now,
    origin,
    path,
    sample,
    from,
    to,
  }: Passage): Task<string | undefined> {
    const [was] = signsOf(this.last.shape, origin, old).defaults;
    const [is] = signsOf(this.current.shape, path, now).defaults;
    if (was === undefined || is === undefined) return undefined;
    const result = yield* this.migrated(withPath(sample, from, was) as Mapping);
    const got = getPath(result?.value, to);
    // `60s` and `1m` are one duration.
    const [live]: (Shape | undefined)[] = shapesAt(this.stage.definition.shape, to);
    const meaning = (value: unknown): unknown => {
      const parsed = live?.field && live.tryParse(value);
      return parsed?.success ? parsed.data : value;
    };
    if (got === undefined || equal(meaning(got), meaning(is))) return undefined;
    const [before, after, wanted] = [was, got, is].map((value) => JSON.stringify(value));
    return `its default was ${before}, which the steps turn into ${after}, and the default of "${formatPath(path)}" is ${wanted}. Check the conversion`;
  }

  private *faultsOf(passage: Passage): Task<(string | undefined)[]> {
    if (passage.isConverted)
      return [yield* this.defaultFault(passage), isRenamed(passage) ? undefined : SAME_KEY];
    const doubt = doubtAbout(passage, this.last.shape, this.current.shape);
    return [doubt && `${doubt.reason}. The steps keep its value as it is`];
  }

  /** The fault of a key that the steps drop, while they leave empty the keys that could replace it. */
  private lossOf(difference: Difference): string | undefined {
    if (difference.kind !== 'unsure' && difference.kind !== 'moved') return undefined;
    const heirs = difference.kind === 'moved' ? [difference.to] : difference.candidates;
    const isCarried =
      [...this.passages.values()].some(({ origin }) => isUnder(origin, difference.origin)) ||
      [...this.filled.values()].some((path) => heirs.some((heir) => isUnder(path, heir)));
    return isCarried ? undefined : `${difference.reason}, and no step takes its value there`;
  }

  /** The keys whose meaning the steps may not keep. `differences` are those between the two snapshots. */
  *remarks(differences: readonly Difference[]): Task<AuthorNote[]> {
    for (const { data, isRemix } of this.stage.samplesOf(this.last.shape).usual) {
      if (isRemix) continue;
      const root = yield* this.migrated(data);
      if (!root) return [];
      this.follow(data, root, []);
    }
    const found: [Pattern, string | undefined][] = [];
    for (const passage of this.passages.values())
      for (const fault of yield* this.faultsOf(passage)) found.push([passage.origin, fault]);
    for (const each of differences) found.push([each.origin, this.lossOf(each)]);
    return distinctBy(
      found.flatMap(([path, reason]) => (reason ? { path: formatPath(path), reason } : [])),
      ({ path, reason }) => path + reason,
    );
  }

  /** The keys whose comments the steps replace, under the names that they give for them. */
  *recommented(): Task<Set<string>> {
    const { stage, last, current } = this;
    const steps = yield* loadHistory(
      stepsBetween(stage.definition.steps, last.version, current.version),
    );
    const helpers = steps.flatMap(({ up }) => helpersIn(up));
    return new Set(
      helpers.flatMap(({ helper, path }) =>
        helper === 'replaceComment' ? formatPath(parsePattern(path)) : [],
      ),
    );
  }
}
