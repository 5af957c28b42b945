import { getPath } from '../../base/data.js';
import { type Issue, messageOf } from '../../base/errors.js';
import { fold } from '../../base/key-names.js';
import { formatPath, type Path, type Pattern, WILDCARD } from '../../base/key-path.js';
import type { Task } from '../../base/task.js';
import type { Definition } from '../../definition/definition.js';
import type { Layer } from '../../layers/setting.js';
import type { EnvLayers, Unknown } from '../../layers/sources/env.js';
import { keyOfWords, variableFor } from '../../layers/sources/variable-names.js';
import { fillIn } from '../../migrate/helpers/patterns.js';
import { follow } from '../../migrate/history/name-changes.js';
import { fateInWords, fateOf, type OldName, oldNamesOf } from '../../migrate/history/old-names.js';
import { unseenChangeOf, unseenInWords } from '../../migrate/history/unseen-changes.js';
import { shapesAt } from '../../schema/navigate.js';
import type { Shape } from '../../schema/shape.js';
import { carryValue } from './carry-value.js';

/** The ways in which the words of a variable's name start with a pattern, each with the words that are left. */
function readingsOf(
  pattern: Pattern,
  given: readonly string[],
): { keys: string[]; left: string[] }[] {
  const [key, ...rest] = pattern;
  const words = given.slice(given[0] === '' ? 1 : 0);
  if (key === undefined) return [{ keys: [], left: words }];
  const stop = words.includes('') ? words.indexOf('') : words.length;
  return words.slice(0, stop).flatMap((_, i) => {
    const name = words
      .slice(0, i + 1)
      .join('_')
      .toLowerCase();
    if (key !== WILDCARD && fold(String(key)).replace(/\W/g, '') !== fold(name)) return [];
    return readingsOf(rest, words.slice(i + 1)).map(({ keys, left }) => ({
      keys: [key === WILDCARD ? name : String(key), ...keys],
      left,
    }));
  });
}

/** The old key that a variable's words spell. One that takes all the words comes before a section's name. */
function oldKeyOf(
  names: readonly OldName[],
  words: readonly string[],
  shape: Shape,
): { name: OldName; former: Path } | undefined {
  const found = names.flatMap((name) =>
    name.patterns.flatMap((pattern) =>
      readingsOf(pattern, words).flatMap(({ keys, left }) => {
        const start = fillIn(name.patterns[0], pattern, keys);
        const now = follow(start, name.changes);
        const [section] = now ? shapesAt(shape, now) : [];
        const rest =
          left.length === 0
            ? []
            : ((section && keyOfWords(section, left, true)) ?? [left.join('_').toLowerCase()]);
        const former = [...start, ...rest];
        const fate = fateOf(name, former, shape);
        return fate && (left.length === 0 || 'to' in fate)
          ? { name, former, left: left.length }
          : [];
      }),
    ),
  );
  return found.sort((a, b) => a.left - b.left)[0];
}

/** The environment's layers, with those of the variables that have an old name under them. */
export function* adoptOldVariables(
  definition: Definition,
  found: EnvLayers,
): Task<Omit<EnvLayers, 'unknown'>> {
  const { shape, options, steps } = definition;
  const names = yield* oldNamesOf(steps);
  const [layers, issues]: [Layer[], Issue[]] = [[], []];
  const adopted = new Set<string | undefined>();
  function* adopt({ variable, words, read }: Unknown): Task<void> {
    const plain = oldKeyOf(names, words, shape);
    const viaFile = /^FILE$/i.test(words.at(-1) ?? '')
      ? oldKeyOf(names, words.slice(0, -1), shape)
      : undefined;
    const old = plain ?? viaFile;
    const fate = old && fateOf(old.name, old.former, shape);
    if (!fate) return;
    adopted.add(variable);
    const issue: Issue = {
      severity: 'warning',
      path: '',
      message: fateInWords('this variable', fate),
      source: 'env',
      variable,
    };
    issues.push(issue);
    if (!('to' in fate)) return;
    const [field] = shapesAt(shape, fate.to);
    const now = field && `${variableFor(fate.to, field, options.envPrefix)}${plain ? '' : '_FILE'}`;
    issue.path = formatPath(old.former);
    issue.message =
      fateInWords(`the key "${issue.path}"`, fate) + (now ? `. Its variable is ${now}` : '');
    if (found.layers.some(({ data }) => getPath(data, fate.to) !== undefined)) {
      issue.message += ', which is set too, so this one is ignored';
      return;
    }
    const unseen = unseenChangeOf(old.name, old.former);
    if (unseen) issue.message += `. ${unseenInWords(unseen, !unseen.isLikely)}`;
    if (unseen?.isLikely) return;
    try {
      const value = read(!plain);
      if (value === undefined) return;
      const data = yield* carryValue(definition, old.name, old.former, { value, isText: true });
      layers.push({ source: 'env', variable, data });
    } catch (error) {
      Object.assign(issue, {
        severity: 'error',
        message: `${issue.message}, and this one's value could not be taken there: ${messageOf(error)}`,
      });
    }
  }
  for (const unknown of found.unknown) yield* adopt(unknown);
  return {
    layers: [...layers, ...found.layers.filter(({ variable }) => !adopted.has(variable))],
    issues: [...found.issues.filter(({ variable }) => !adopted.has(variable)), ...issues],
  };
}
