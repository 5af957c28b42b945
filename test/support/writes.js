// Random configs with layers, references, tags and hooks, and random writes to them.
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { ConfigError, defineConfig } from 'dcfg';
import { chooser } from './edits.js';
import { randomSchema } from './schemas.js';

const isMapping = (value) => value?.constructor === Object;
const at = (value, path) => path.reduce((holder, key) => holder?.[key], value);
const show = (value) =>
  JSON.stringify(value, (_, each) =>
    typeof each === 'bigint' ? `${each}n` : each instanceof Set ? { set: [...each] } : each,
  );

function pathsIn(value, path = []) {
  const keys = Array.isArray(value)
    ? [...value.keys()]
    : isMapping(value)
      ? Object.keys(value)
      : [];
  return keys.flatMap((key) => [[...path, key], ...pathsIn(value[key], [...path, key])]);
}

/** Changes each value of a type, however deep. */
const everywhere = (type, change) => (config) => {
  for (const path of pathsIn(config)) {
    const [holder, key] = [at(config, path.slice(0, -1)), path.at(-1)];
    if (typeof holder[key] === type) holder[key] = change(holder[key]);
  }
};
const negate = everywhere('boolean', (flag) => !flag);
const HOOKS = {
  inverse: { afterRead: negate, beforeWrite: negate },
  oneSided: { afterRead: negate },
  shifted: {
    afterRead: everywhere('number', (n) => n + 1),
    beforeWrite: everywhere('number', (n) => n - 1),
  },
};

/** Data as YAML in which some values are references and tags. Their values go to `env` and `vault`. */
function toYaml(random, value, lent) {
  if (random.chance(0.2) && typeof value === 'string') {
    const name = `V${Object.keys({ ...lent.env, ...lent.vault }).length}`;
    const isTag = random.chance(0.5);
    lent[isTag ? 'vault' : 'env'][name] = value;
    return isTag ? `!vault ${name}` : `"\${${name}}"`;
  }
  if (Array.isArray(value))
    return `[${value.map((item) => toYaml(random, item, lent)).join(', ')}]`;
  if (!isMapping(value)) return JSON.stringify(value);
  const entries = Object.entries(value).map(
    ([key, each]) => `"${key}": ${toYaml(random, each, lent)}`,
  );
  return `{${entries.join(', ')}}`;
}

function setUp(random, dir, without, isPlain) {
  let count = 0;
  let prefix = 'own';
  const { schema, text, sample } = randomSchema(random, {
    without,
    secret: () => `${prefix}-marker-${count++}-`,
  });
  const lent = { env: {}, vault: {} };
  const part = () =>
    Object.fromEntries(Object.entries(sample(random)).filter(() => random.chance(0.4)));
  const files = {
    'app.yml': `${isPlain ? JSON.stringify(sample(random)) : toYaml(random, sample(random), lent)}\n`,
  };
  prefix = 'far';
  for (const name of ['base.yml', 'over.yml'])
    if (!isPlain && random.chance(0.25)) files[name] = toYaml(random, part(), lent);
  for (const [key, value] of !isPlain && random.chance(0.25) ? Object.entries(part()) : [])
    lent.env[`APP_${key.toUpperCase()}`] =
      typeof value === 'string' ? value : JSON.stringify(value);
  prefix = 'new';
  for (const name of ['base.yml', 'over.yml']) rmSync(join(dir, name), { force: true });
  for (const [name, content] of Object.entries(files)) writeFileSync(join(dir, name), content);
  const hooks = !isPlain && random.chance(0.25) ? random.pick(Object.keys(HOOKS)) : undefined;
  const warnings = [];
  const Config = defineConfig({
    fileName: 'app.yml',
    schema,
    ...HOOKS[hooks],
    env: lent.env,
    envPrefix: 'APP',
    expandEnv: true,
    tags: { vault: (name) => lent.vault[name] },
    baseFiles: ['base.yml'],
    overrideFiles: ['over.yml'],
    onWarning: (issue) => warnings.push(issue),
  });
  return {
    io: new Config(dir),
    sample,
    warnings,
    lent,
    report: { schema: text, files, ...structuredClone(lent), hooks },
  };
}

/** Changes a value in place, with parts of another. Gives the path of the change. */
function mutate(random, value, other) {
  const kind = random.pick(['graft', 'graft', 'graft', 'remove', 'list', 'list', 'copy']);
  const lists = pathsIn(value).filter((path) => Array.isArray(at(value, path)));
  if (kind === 'list' && lists.length > 0) {
    const path = random.pick(lists);
    const list = at(value, path);
    const item = Array.isArray(at(other, path)) ? at(other, path)[0] : undefined;
    if (item !== undefined && random.chance(0.5)) list[random.pick(['push', 'unshift'])](item);
    else list[random.pick(['shift', 'pop', 'reverse'])]();
    return path;
  }
  const paths = pathsIn(kind === 'graft' ? other : value).filter((path) =>
    isMapping(at(value, path.slice(0, -1))),
  );
  const path = random.pick(paths);
  if (!path) return undefined;
  const [holder, key] = [at(value, path.slice(0, -1)), path.at(-1)];
  if (kind === 'remove') delete holder[key];
  else
    holder[key] = structuredClone(
      kind === 'copy' ? at(value, random.pick(paths)) : at(other, path),
    );
  return path;
}

/** The dotted paths at which `found` is not `asked`. A key that was left out may have a default, but no marker of another layer. */
function missesOf(asked, found, path = []) {
  if (isDeepStrictEqual(asked, found)) return [];
  if (asked === undefined) return String(show(found)).includes('far-') ? [path.join('.')] : [];
  const isAlike = Array.isArray(asked)
    ? Array.isArray(found) && asked.length === found.length
    : isMapping(asked) && isMapping(found);
  if (!isAlike) return [path.join('.')];
  return Object.keys({ ...asked, ...found }).flatMap((key) =>
    missesOf(asked[key], found[key], [...path, key]),
  );
}

function attempt(action) {
  try {
    return { value: action() };
  } catch (error) {
    return { error };
  }
}

/**
 * Makes the random write of a seed in `dir`. Gives its `outcome`, and a `fault` if it broke a promise.
 * A `plain` config is one file with no reference, tag or hook, and all of another valid value is written to it.
 */
export function writeTrial(seed, dir, { without = [], plain = false } = {}) {
  const random = chooser(seed);
  const { io, sample, warnings, lent, report } = setUp(random, dir, without, plain);
  const [first, other] = [attempt(() => io.read()), attempt(() => io.parse(sample(random)))];
  if (first.error || other.error) return { outcome: 'skipped' };
  const asked = plain ? other.value : structuredClone(first.value);
  const way = plain ? 'write' : random.pick(['write', 'update', 'set', 'rotate']);
  const rounds = plain ? 0 : way === 'set' ? 1 : 1 + random.below(2);
  const [path] = Array.from({ length: rounds }, () => mutate(random, asked, other.value));
  if (way === 'set' && at(asked, path ?? ['none']) === undefined) return { outcome: 'skipped' };
  for (const source of way === 'rotate' ? [lent.env, lent.vault] : [])
    for (const name of Object.keys(source))
      source[name] = source[name].replaceAll('-marker', '-rotated-marker');
  warnings.length = 0;
  const { error } = attempt(() =>
    way === 'set'
      ? io.set(path, at(asked, path))
      : way === 'update'
        ? io.update(() => asked)
        : io.write(asked),
  );
  const [before, after] = [report.files['app.yml'], readFileSync(io.path, 'utf8')];
  const told = warnings.splice(0);
  const faulty = (fault) => ({
    outcome: 'fault',
    seed,
    fault,
    way,
    path,
    ...report,
    asked: show(asked),
    after,
  });
  const leaked = after.match(/(?:own|far)(?:-rotated)?-marker-\d+-/g)?.find(
    // A default is in the program, and is no secret of the user's.
    (marker) => !before.includes(marker) && !report.schema.includes(marker),
  );
  // To set one key to the value that it has is to ask for that value in the file.
  const isMeant = way === 'set' && at(asked, path) === leaked && at(first.value, path) === leaked;
  if (leaked && !isMeant) return faulty(`${leaked} is in the file`);
  const said = [error?.message, ...told.map(({ message, frame }) => `${message} ${frame}`)].join();
  // An unused default that the test has copied from the schema is no value that dcfg has given.
  const isKnown = (marker) => !report.schema.includes(marker) || show(first.value).includes(marker);
  if (said.match(/(?:own|far)(?:-rotated)?-marker-\d+-/g)?.some(isKnown))
    return faulty(`a secret is in: ${said}`);
  if (error) {
    if (!(error instanceof ConfigError && /EDIT|VALIDATION/.test(error.code)))
      return faulty(error.stack);
    if (after !== before) return faulty('a refused write changed the file');
    return { outcome: 'refused', message: error.message };
  }
  const second = attempt(() => io.read());
  // A branch's required keys cannot all be set at once, so set warns of each that is still missing.
  const isWarned = ({ path: key }) =>
    told.some((issue) => issue.path === key && /required/.test(issue.message));
  if (way === 'set' && second.error?.issues?.every(isWarned)) return { outcome: 'incomplete' };
  if (second.error) return faulty(second.error.message);
  const within = way === 'set' ? path : [];
  const isTold = (key) =>
    told.some(
      (issue) =>
        issue.path !== '' &&
        (`${key}.`.startsWith(`${issue.path}.`) || issue.path.startsWith(`${key}.`)),
    );
  const missed = missesOf(at(asked, within), at(second.value, within), within).find(
    (key) => !isTold(key),
  );
  if (missed !== undefined)
    return faulty(`${missed} reads back as ${show(at(second.value, missed.split('.')))}`);
  return { outcome: after === before ? 'unchanged' : 'written' };
}
