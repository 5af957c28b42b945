import { paths } from '../base/builtins.js';
import { getPath, groupBy } from '../base/data.js';
import { toJson } from '../base/json.js';
import { formatPath, type Path, parsePath, WILDCARD } from '../base/key-path.js';
import { PathSet } from '../base/path-set.js';
import { listOf, printable } from '../base/text.js';
import { confirmShaped, type Definition } from '../definition/definition.js';
import { variableFor } from '../layers/sources/variable-names.js';
import { isRequired } from '../schema/accepts.js';
import { type Declared, declaredKeys } from '../schema/declared-keys.js';
import { defaultInput } from '../schema/defaults.js';
import { describeShape } from '../schema/describe.js';
import { holdsSecret, isWhollySecret } from '../schema/secret-values.js';
import type { Shape } from '../schema/shape.js';
import { keyInFile, spell, spellingFor } from '../write/spell.js';

function prose(text: string): string {
  return printable(text)
    .replace(/[\\`*_[\]<>|&#~]/g, '\\$&')
    .replace(/\s*\n\s*/g, ' ');
}

function code(text: string): string {
  const fence = '`'.repeat(Math.max(0, ...(text.match(/`+/g) ?? []).map((run) => run.length)) + 1);
  const pad = fence.length > 1 ? ' ' : '';
  return `${fence}${pad}${printable(text).replaceAll('|', '\\|').replaceAll('\n', ' ')}${pad}${fence}`;
}

/** What a shape takes, in words, with what its items or entries take. */
function typeOf(shape: Shape, open: readonly object[] = []): string {
  const { kind, rest, items, keys, options } = shape;
  if (open.includes(shape.core)) return describeShape(shape, true);
  const inner = (part: Shape): string => typeOf(part, [...open, shape.core]);
  if (kind === 'union' && options.some((option) => option.rest || option.items.length > 0))
    return [...new Set(options.map(inner))].join('; or ');
  const noun = kind === 'record' ? 'value' : items.length > 0 ? 'further item' : 'item';
  const isTyped = rest && kind !== 'object' && (rest.kind !== 'any' || rest.field);
  const parts = [
    items.length > 0 && items.map(inner).join(', then '),
    kind === 'record' && keys?.kind === 'choice' && `each key is ${inner(keys)}`,
    isTyped && `each ${noun} is ${inner(rest)}`,
  ].filter(Boolean);
  return describeShape(shape, true) + (parts.length > 0 ? ` (${parts.join('; ')})` : '');
}

/** A key's default as an input. That of a section around it comes before its own. */
function defaultOf({ shape, path, holders }: Declared): unknown {
  const inherited = holders.map((holder, i) =>
    holder && !path.includes(WILDCARD, i)
      ? getPath(defaultInput(holder), path.slice(i) as Path)
      : undefined,
  );
  return inherited.find((input) => input !== undefined) ?? defaultInput(shape);
}

/** A Markdown reference of all the keys of a definition's file. */
export function manual(definition: Definition): string {
  confirmShaped(definition, 'a manual');
  const { shape, options, root, latest, versionKey } = definition;
  const spelling = { ...spellingFor(definition), date: (text: string): string => text };
  const nameOf = ({ path, holders }: Declared): string =>
    formatPath(
      path.map((key, i) =>
        typeof key === 'string' && holders[i] ? keyInFile(holders[i], key, spelling) : key,
      ),
    );
  const keys = [...groupBy(declaredKeys(shape), nameOf)].filter(
    ([name]) => latest === 0 || name !== versionKey,
  );
  const secrets = new PathSet(
    keys.flatMap(([name, branches]) =>
      branches.some((each) => isWhollySecret(each.shape)) ? [parsePath(name)] : [],
    ),
  );
  const rows = keys.map(([name, branches]) => {
    const first = branches[0] as Declared;
    const { shape: field, path, holders } = first;
    const isSecret =
      secrets.covers(parsePath(name)) || holders.some((holder) => holder && isWhollySecret(holder));
    const input = field.kind === 'object' ? undefined : defaultOf(first);
    const isShown = input !== undefined && !isSecret && !holdsSecret(field, input);
    const unset = input === undefined && isRequired(field) ? '*required*' : '';
    const fallback = isShown
      ? code(JSON.stringify(toJson(spell(field, input, root, spelling))))
      : unset;
    const variable =
      path.includes(WILDCARD) || field.kind === 'object'
        ? undefined
        : variableFor(path as Path, field, options.envPrefix);
    const aliases = field.meta.aliases
      ?.map((alias) => code(typeof alias === 'string' ? alias : formatPath(alias)))
      .join(', ');
    const { deprecated, merge, scopes } = field.meta;
    const about = [
      prose(field.meta.description ?? ''),
      isSecret ? 'Secret.' : '',
      deprecated ? `Deprecated${deprecated === true ? '.' : `: ${prose(deprecated)}`}` : '',
      merge
        ? `Its items are added to those of lower layers${merge === 'union' ? ', each once' : ''}.`
        : '',
      scopes ? `Only the ${prose(listOf(scopes, 'or'))} scope may set it.` : '',
      aliases ? `Also named ${aliases}.` : '',
    ];
    const type = [...new Set(branches.map((each) => typeOf(each.shape)))].join(' or ');
    return [
      code(name),
      prose(type),
      fallback,
      variable ? code(variable) : '',
      about
        .filter(Boolean)
        .reduce((text, part) => `${text}${/[.!?]$/.test(text) || !text ? '' : '.'} ${part}`, '')
        .trim(),
    ];
  });
  const table = [
    ['Key', 'Value', 'Default', 'Variable', 'Description'],
    Array(5).fill('---'),
    ...rows,
  ];
  const hasVariables = rows.some((row) => row[3]);
  const lines = table.map(
    (row) => `| ${row.filter((_, i) => i !== 3 || hasVariables).join(' | ')} |`,
  );
  const intro = [
    prose(shape.meta.description ?? ''),
    latest > 0 && versionKey ? `This describes ${code(`${versionKey}: ${latest}`)}.` : '',
  ].filter(Boolean);
  return `${[`# ${prose(paths.basename(definition.file.path))}`, ...intro, lines.join('\n')].join('\n\n')}\n`;
}
