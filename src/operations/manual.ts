import { paths } from '../base/builtins.js';
import { groupBy, toJson } from '../base/data.js';
import { formatPath, type Path, WILDCARD } from '../base/key-path.js';
import { printable } from '../base/text.js';
import { keyInFile, spell, spellingFor } from '../changes/spell.js';
import { variableFor } from '../layers/env.js';
import type { Definition } from '../pipeline/definition.js';
import { isRequired } from '../schema/accepts.js';
import { type Declared, declaredKeys } from '../schema/declared-keys.js';
import { defaultInput } from '../schema/defaults.js';
import { describeShape } from '../schema/describe.js';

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

/** A Markdown reference of all the keys of a definition's file. */
export function manual(definition: Definition): string {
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
  const rows = keys.map(([name, branches]) => {
    const { shape: field, path } = branches[0] as Declared;
    const input = field.isSecret || field.kind === 'object' ? undefined : defaultInput(field);
    const fallback =
      input === undefined
        ? isRequired(field)
          ? '*required*'
          : ''
        : code(JSON.stringify(toJson(spell(field, input, root, spelling))));
    const variable =
      path.includes(WILDCARD) || field.kind === 'object'
        ? undefined
        : variableFor(path as Path, field, options.envPrefix);
    const aliases = field.meta.aliases
      ?.map((alias) => code(typeof alias === 'string' ? alias : formatPath(alias)))
      .join(', ');
    const about = [
      prose(field.meta.description ?? ''),
      field.isSecret ? 'Secret.' : '',
      field.meta.deprecated ? 'Deprecated.' : '',
      aliases ? `Also named ${aliases}.` : '',
    ];
    const type = [...new Set(branches.map((each) => describeShape(each.shape, true)))].join(' or ');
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
    latest > 0 ? `This describes ${code(`${versionKey}: ${latest}`)}.` : '',
  ].filter(Boolean);
  return `${[`# ${prose(paths.basename(definition.path))}`, ...intro, lines.join('\n')].join('\n\n')}\n`;
}
