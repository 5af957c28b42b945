import { describeValue } from '../base/data.js';
import { formatPath, type Pattern, parsePattern } from '../base/key-path.js';
import { commentOf } from '../formats/splice/comment.js';
import type { Difference } from './differences.js';
import { literal } from './source-style.js';

/** Puts questions to the author. An answer of `undefined` leaves a gap. */
export interface Asker {
  choose(question: string, choices: readonly string[]): Promise<number | undefined>;
  input(question: string): Promise<string | undefined>;
}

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

function answerAsValue(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

async function codeFor(
  difference: Difference,
  asker: Asker | undefined,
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
        difference.to.branches[0]?.type as string
      ];
      return pick('What becomes of the old value?', [
        ...(converter && !difference.to.keywords['x-field']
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
    case 'new':
    case 'required': {
      const answer = await asker?.input(`${question} What value do files get that have none?`);
      return answer ? call('setDefault', path, literal(answerAsValue(answer))) : undefined;
    }
    default:
      return undefined;
  }
}

/** The helpers that answer some differences, with a gap for each that only the author can. */
export async function draft(
  differences: readonly Difference[],
  asker: Asker | undefined,
): Promise<Drafted[]> {
  const lines: Drafted[] = [];
  for (const difference of differences)
    lines.push({
      path: formatPath(difference.path),
      reason: difference.reason,
      code: await codeFor(difference, asker),
    });
  return lines;
}

/** The source of a drafted step. While it has a gap, loading it throws. */
export function sourceOf(lines: readonly Drafted[], typescript: boolean): string {
  const helpers = [
    ...new Set(lines.flatMap(({ code }) => code?.slice(0, code.indexOf('(')) ?? [])),
  ].sort();
  const items = lines.map(({ path, reason, code }) =>
    code
      ? `  ${code},\n`
      : `  ${commentOf('//', 'TODO: replace this gap with what old files need, or delete it if they need nothing.')}\n  gap(${literal(`${path}: ${reason}`)}),\n`,
  );
  const gap = `\nfunction gap(what${typescript ? ': string): never' : ')'} {\n  throw new Error(\`it has a gap to fill in. \${what}\`);\n}\n`;
  return `${helpers.length > 0 ? `import { ${helpers.join(', ')} } from 'dcfg';\n` : ''}\nexport const migrate = [\n${items.join('')}];\n${lines.some(({ code }) => !code) ? gap : ''}`;
}
