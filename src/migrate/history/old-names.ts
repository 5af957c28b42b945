import type { Pattern } from '../../base/key-path.js';
import { formatPath } from '../../base/key-path.js';
import type { Task } from '../../base/task.js';
import { shapesAt } from '../../schema/navigate.js';
import type { Shape } from '../../schema/shape.js';
import type { Listed } from '../catalog.js';
import { isUnder, wildcardsIn } from '../helpers/patterns.js';
import type { Loaded } from '../load.js';
import { follow, loadHistory, type NameChange, nameChangesIn } from './name-changes.js';

/** A name that a helper has ended. */
export interface OldName {
  /** The path that the helper names; and the same key in its sections as they are named now. */
  patterns: [former: Pattern, ...now: Pattern[]];
  /** What the helper and all those after it do to names. */
  changes: NameChange[];
  /** The helper's step, and the ones after it. */
  steps: (Loaded & { name: string })[];
}

/** The names that the steps' helpers have ended, the newest step's first. No function of a step is run. */
export function* oldNamesOf(listed: readonly Listed[]): Task<OldName[]> {
  const history = yield* loadHistory(listed);
  const byStep = history.map(({ up }) => nameChangesIn(up));
  const all = byStep.flat();
  let turn = 0;
  const names = byStep.map((own, index) =>
    own.map(({ from }): OldName => {
      const start = turn++;
      const holder = from.length > 1 ? follow(from.slice(0, -1), all.slice(start + 1)) : undefined;
      const now = holder && [...holder, ...from.slice(-1)];
      return {
        patterns: now && wildcardsIn(now) === wildcardsIn(from) ? [from, now] : [from],
        get changes(): NameChange[] {
          return all.slice(start);
        },
        get steps(): OldName['steps'] {
          return history.slice(index);
        },
      };
    }),
  );
  return names.reverse().flat();
}

/** What has become of an old key: the key that it is now, or else why it was removed. */
export type Fate<P extends Pattern> = { step: string } & (
  | { to: P[number][] }
  | { reason: string | undefined }
);

/** The fate of the key at a path of its own time, or `undefined` if it leads to nothing that the schema has. */
export function fateOf<P extends Pattern>(
  { changes, steps }: OldName,
  path: P,
  shape: Shape,
): Fate<P> | undefined {
  const to = follow(path, changes);
  if (!to) {
    const end = changes.find((_, i) => !follow(path, changes.slice(0, i + 1))) as NameChange;
    const { name } = steps.find(({ up }) => nameChangesIn(up).includes(end)) ?? { name: '' };
    return { step: name, reason: end.reason };
  }
  const isTakenApart = changes.some(
    ({ from }) => from.length > to.length && isUnder(to, from.slice(0, to.length)),
  );
  return shapesAt(shape, to).length > 0 || isTakenApart
    ? { step: steps[0]?.name ?? '', to }
    : undefined;
}

/** Whether the value at an old path is appended to a list on its way. */
export function joinsList({ changes }: OldName, path: Pattern): boolean {
  return changes.some(({ from, appends }, index) => {
    const now = appends && follow(path, changes.slice(0, index));
    return now && isUnder(now, from);
  });
}

/** What an old name's user is told. `lead` names it, and `name` is the new one if that is no path. */
export function fateInWords(lead: string, fate: Fate<Pattern>, name?: string): string {
  const step = `(migration ${fate.step})`;
  if ('to' in fate) return `${lead} is now ${name ?? formatPath(fate.to)} ${step}`;
  return `${lead} was removed${fate.reason === undefined ? '' : `: ${fate.reason}`} ${step}`;
}
