import { describeValue } from '../../base/data.js';
import { formatPath, type Pattern, parsePattern } from '../../base/key-path.js';
import { hasSecrets } from '../../schema/shape.js';
import type { Difference } from '../compare/schema-changes.js';
import { typesOf } from '../snapshots/forms.js';
import { valueOfAnswer } from './answers.js';
import type { Read } from './reads-source.js';
import { literal } from './source-style.js';

/** Puts questions to the author. An answer of `undefined` leaves a gap. */
export interface Asker {
  choose(question: string, choices: readonly string[]): Promise<number | undefined>;
  /** Asks until `check` has nothing against the answer. */
  input(
    question: string,
    check: (answer: string) => Promise<string | undefined>,
  ): Promise<string | undefined>;
}

/** What the new schema has against a value at a key. */
export type ValueCheck = (path: Pattern, value: unknown) => Promise<string | undefined>;

/** One line of a drafted step. */
export interface Drafted {
  path: string;
  /** What was found. */
  reason: string;
  /** The helper's call, unless it is a gap. */
  code: string | undefined;
}

function call(helper: string, path: Pattern, ...rest: string[]): string {
  return `${helper}(${[literal(formatPath(path)), ...rest].join(', ')})`;
}

function relocation(from: Pattern, to: Pattern): string {
  const isRename = formatPath(from.slice(0, -1)) === formatPath(to.slice(0, -1));
  return isRename
    ? call('rename', from, literal(to.at(-1)))
    : call('move', from, literal(formatPath(to)));
}

async function codeFor(
  difference: Difference,
  asker: Asker | undefined,
  check: ValueCheck,
): Promise<string | undefined> {
  const { path, reason } = difference;
  const question = `${formatPath(path)}: ${reason}.`;
  const pick = async (
    what: string,
    options: [label: string, code: string][],
  ): Promise<string | undefined> =>
    options.length > 0
      ? options[
          (await asker?.choose(
            `${question} ${what}`,
            options.map(([label]) => label),
          )) ?? -1
        ]?.[1]
      : undefined;
  switch (difference.kind) {
    case 'moved':
      return relocation(path, difference.to);
    case 'alias':
      return /[._-]/.test(difference.alias) && path.length > 1
        ? undefined
        : relocation([...path.slice(0, -1), ...parsePattern(difference.alias)], path);
    case 'removed':
      return call('remove', path);
    case 'listed':
      return call(
        'transform',
        path,
        '(value) => (value === null || Array.isArray(value) ? value : [value])',
      );
    case 'member':
      return pick(
        'What takes its place?',
        difference.choices.map((choice) => [
          describeValue(choice),
          call(
            'transform',
            path,
            `(value) => (value === ${literal(difference.value)} ? ${literal(choice)} : value)`,
          ),
        ]),
      );
    case 'type': {
      const converter = { string: 'String', number: 'Number', integer: 'Number' }[
        typesOf(difference.to)[0] as string
      ];
      return pick('What becomes of the old value?', [
        ...(converter && !difference.to.field
          ? [
              [
                `Convert it with ${converter}()`,
                call('transform', path, `(value) => ${converter}(value)`),
              ] as [string, string],
            ]
          : []),
        ...(difference.optional ? [['Remove it', call('remove', path)] as [string, string]] : []),
      ]);
    }
    case 'required': {
      const { to } = difference;
      // A secret does not belong in a step's source.
      if (hasSecrets(to)) return undefined;
      const answer = await asker?.input(
        `${question} What value do files get that have none?`,
        (text) => check(path, valueOfAnswer(to, text)),
      );
      return answer ? call('setDefault', path, literal(valueOfAnswer(to, answer))) : undefined;
    }
    default:
      return undefined;
  }
}

/** The helpers that answer some differences, with a gap for each that only the author can. */
export async function draft(
  differences: readonly Difference[],
  asker: Asker | undefined,
  check: ValueCheck,
): Promise<Drafted[]> {
  const lines: Drafted[] = [];
  for (const difference of differences)
    lines.push({
      path: formatPath(difference.path),
      reason: difference.reason,
      code: await codeFor(difference, asker, check),
    });
  return lines;
}

/**
 * The old keys whose values a step for some differences computes from. One that `seesCurrentFiles`,
 * as with no version key, must also let their new forms pass.
 */
export function readsOf(differences: readonly Difference[], seesCurrentFiles: boolean): Read[] {
  return differences.flatMap((difference): Read[] => {
    const { kind, origin } = difference;
    if (origin.length === 0 || !/listed|member|narrowed|type/.test(kind)) return [];
    if (kind === 'listed') return [{ origin, also: ['array'] }];
    if (!seesCurrentFiles) return [{ origin, also: [] }];
    if (kind === 'member') return [{ origin, also: difference.choices.map((each) => typeof each) }];
    return [{ origin, also: kind === 'type' ? typesOf(difference.to) : [] }];
  });
}

/** The source of a drafted step, with that of its `reads` and the module of the zod in it. Running a gap throws. */
export function sourceOf(
  lines: readonly Drafted[],
  typescript: boolean,
  reads: { code: string; zod: string | undefined } | undefined,
): string {
  const helpers = lines.flatMap(({ code }) => code?.slice(0, code.indexOf('(')) ?? []);
  const names = [...new Set([...helpers, ...(reads ? ['defineStep'] : [])])].sort();
  const imports = [
    names.length > 0 ? `import { ${names.join(', ')} } from 'dcfg';\n` : '',
    reads?.zod ? `import { z } from '${reads.zod}';\n` : '',
  ];
  const todo =
    '// TODO: replace this gap with what old files need, or delete it if they need nothing.';
  const items = lines.flatMap(({ path, reason, code }) =>
    code ? `${code},` : [todo, `gap(${literal(path ? `${path}: ${reason}` : reason)}),`],
  );
  const list = (indent: string): string =>
    `[\n${items.map((item) => `${indent}  ${item}\n`).join('')}${indent}]`;
  const step = reads ? `defineStep({\n  reads: ${reads.code},\n  up: ${list('  ')},\n})` : list('');
  const gap = `\nfunction gap(what${typescript ? ': string' : ''}) {\n  return () => {\n    throw new Error(\`it has a gap to fill in. \${what}\`);\n  };\n}\n`;
  return `${imports.join('')}\nexport const migrate = ${step};\n${lines.some(({ code }) => !code) ? gap : ''}`;
}
