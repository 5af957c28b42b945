import { formatPath, type Path, type Pattern, WILDCARD } from '../base/key-path.js';
import { wordsOf } from '../base/key-words.js';
import type { Task } from '../base/task.js';
import type { Definition } from '../definition/definition.js';
import { aliasesIn } from '../layers/aliases.js';
import { type Fate, fateOf, oldNamesOf } from '../migrate/history/old-names.js';
import { oldNameAt } from '../read/old-names/old-keys.js';
import { declaredKeys } from '../schema/declared-keys.js';
import { withBranches } from '../schema/navigate.js';
import { hasSecrets, type Shape } from '../schema/shape.js';

/** A key that a flag can set, with its shape in each branch of a union. */
export interface FlagKey {
  path: Path;
  shapes: [Shape, ...Shape[]];
}

/** A flag of more words than this is not looked for among old names: each word doubles the ways to read it. */
const MOST_WORDS = 10;

/** The name of a key's flag, without the dashes in front. */
export function flagOf(path: Pattern): string {
  return path.flatMap((key) => wordsOf(String(key))).join('-');
}

/** The keys that get a flag, by its name. A secret gets none, since other users can read a command line. */
export function flagKeys({ shape, reserved }: Definition): Map<string, FlagKey> {
  const byPath = new Map<string, FlagKey>();
  for (const declared of declaredKeys(shape)) {
    const path = declared.path as Path;
    const isReserved = path.length === 1 && reserved.includes(path[0] as string);
    if (declared.path.includes(WILDCARD) || declared.shape.kind === 'object' || isReserved)
      continue;
    if (!byPath.get(formatPath(path))?.shapes.push(declared.shape))
      byPath.set(formatPath(path), { path, shapes: [declared.shape] });
  }
  const keys = new Map<string, FlagKey>();
  for (const key of byPath.values())
    if (!key.shapes.some(hasSecrets) && !keys.has(flagOf(key.path)))
      keys.set(flagOf(key.path), key);
  return keys;
}

/** The flag that another stands for, if that is named after an alias of the key or of its section. */
export function flagByAlias({ shape }: Definition, flag: string): string | undefined {
  for (const { path, shape: section } of [{ path: [], shape }, ...declaredKeys(shape)]) {
    for (const { name, target } of withBranches(section).flatMap(aliasesIn)) {
      const alias = flagOf([...path, ...name]);
      if (`${flag}-`.startsWith(`${alias}-`))
        return flagOf([...path, ...target]) + flag.slice(alias.length);
    }
  }
  return undefined;
}

/** Each path that some words can spell: `max-conns` is `maxConns` or `max.conns`. */
function pathsOf([word = '', ...rest]: readonly string[]): string[][] {
  if (rest.length === 0) return [[word]];
  return pathsOf(rest).flatMap(([next, ...others]) => [
    [`${word}-${next}`, ...others],
    [word, next as string, ...others],
  ]);
}

/** The old key that a flag is named after, and what the steps have made of it. */
export function* oldKeyOfFlag(
  { steps, shape }: Definition,
  flag: string,
): Task<{ path: Path; fate: Fate<Path> } | undefined> {
  const words = flag.split('-');
  if (steps.length === 0 || words.length > MOST_WORDS) return undefined;
  const names = yield* oldNamesOf(steps);
  const found = pathsOf(words).flatMap((path) => {
    const old = oldNameAt(names, path);
    const fate = old && fateOf(old.name, old.former, shape);
    return fate ? [{ path, fate }] : [];
  });
  return found.find(({ fate }) => 'to' in fate) ?? found[0];
}
