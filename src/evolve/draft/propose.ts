import { describeValue } from '../../base/data.js';
import { formatPath, type Pattern, parsePattern, WILDCARD } from '../../base/key-path.js';
import { hasSecrets, type Shape } from '../../schema/shape.js';
import { aliasesOf } from '../compare/compare.js';
import { type Doubt, isRenamed } from '../compare/meaning.js';
import { narrowingsOfScaled } from '../compare/narrowings.js';
import { type Difference, subjectOf } from '../compare/schema-changes.js';
import { unitsIn } from '../compare/units.js';
import { fixedValuesOf, isNumeric, typesOfForms } from '../snapshots/forms.js';
import { valueOfAnswer } from './answers.js';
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

/** One answer to a question, and the helper's call for it. */
export interface Choice {
  label: string;
  code: string;
}

/** What is drafted for a difference. A gap has the calls that may fill it. */
export interface Proposal {
  difference: Difference;
  code?: string | undefined;
  choices?: readonly Choice[];
}

type Of<Kind extends Difference['kind']> = Extract<Difference, { kind: Kind }>;

/** What an author answers in place of a value that only the user can give. */
const ONLY_THE_USER = '?';

/** The source of a helper's call. */
export function call(helper: string, path: Pattern, ...rest: string[]): string {
  return `${helper}(${[literal(formatPath(path)), ...rest].join(', ')})`;
}

function transform(path: Pattern, result: string): string {
  return call('transform', path, `(value) => ${result}`);
}

/** A transform that computes only from values of one type, where a key may have had others, such as null. */
function transformOf(
  type: 'number' | 'boolean',
  old: Shape,
  path: Pattern,
  result: string,
): string {
  const hasOthers = old.nullable || typesOfForms(old).length > 1;
  return transform(path, hasOthers ? `(typeof value === '${type}' ? ${result} : value)` : result);
}

/** A transform that replaces some values, and so leaves a current file alone. */
function replacement(path: Pattern, pairs: readonly [from: unknown, to: unknown][]): string {
  const tests = pairs.map(([from, to]) => `value === ${literal(from)} ? ${literal(to)} : `);
  return transform(path, `(${tests.join('')}value)`);
}

function relocation(from: Pattern, to: Pattern): string {
  const isRename = formatPath(from.slice(0, -1)) === formatPath(to.slice(0, -1));
  return isRename
    ? call('rename', from, literal(to.at(-1)))
    : call('move', from, literal(formatPath(to)));
}

function conversionFor({ origin, old, now }: Doubt, by: number | 'not'): Choice {
  if (by === 'not')
    return {
      label: 'It is the opposite: negate it',
      code: transformOf('boolean', old, origin, '!value'),
    };
  const isDivided = Math.abs(by) < 1;
  const amount = Number((isDivided ? 1 / by : by).toPrecision(12));
  const [wasWhole, isWhole] = [old, now].map((shape) => !typesOfForms(shape).includes('number'));
  const staysWhole = wasWhole && !isDivided && Number.isInteger(amount);
  let result = `value ${isDivided ? '/' : '*'} ${amount}`;
  if (isWhole && !staysWhole) result = `Math.round(${result})`;
  // 1.1 * 1000 is not 1100.
  else if (!wasWhole) result = `Number((${result}).toPrecision(15))`;
  const rounding = isWhole && !staysWhole ? ', and round it' : '';
  return {
    label: `It has another unit: ${isDivided ? 'divide' : 'multiply'} it by ${amount}${rounding}`,
    code: transformOf('number', old, origin, result),
  };
}

function choicesForType({ path, origin, from, to, optional }: Of<'type'>): Choice[] {
  const choices: Choice[] = [];
  const converter = { string: 'String', number: 'Number', integer: 'Number' }[
    typesOfForms(to)[0] as string
  ];
  if (converter && !to.field)
    choices.push({
      label: `Convert it with ${converter}()`,
      code: transform(path, `${converter}(value)`),
    });
  if (to.field?.kind === 'duration' && isNumeric(from)) {
    const named = [origin.at(-1), from.meta.description].flatMap((text) => unitsIn(String(text)));
    const milliseconds = named.find(({ measures }) => measures === 'time')?.sizes[0];
    const units = { ms: 1, s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 };
    for (const [unit, size] of Object.entries(units))
      if (size === (milliseconds ?? size))
        choices.push({
          label: `Give it a unit, as in "5${unit}"`,
          code: transform(path, `(typeof value === 'number' ? \`\${value}${unit}\` : value)`),
        });
  }
  return optional ? [...choices, { label: 'Remove it', code: call('remove', path) }] : choices;
}

function isOfKey(difference: Difference, doubt: Doubt): boolean {
  return formatPath(difference.origin) === formatPath(doubt.origin);
}

/** Drafts the helper for each difference, and asks where only the author can tell. */
export class Proposer {
  constructor(
    private readonly asker: Asker | undefined,
    private readonly check: ValueCheck,
  ) {}

  private async ask(
    difference: Difference,
    question: string,
    labels: readonly string[],
  ): Promise<number | undefined> {
    if (labels.length === 0) return undefined;
    return this.asker?.choose(
      `${formatPath(subjectOf(difference))}: ${difference.reason}. ${question}`,
      labels,
    );
  }

  private async pick(
    difference: Difference,
    question: string,
    choices: Choice[],
  ): Promise<Proposal> {
    const answer = await this.ask(
      difference,
      question,
      choices.map(({ label }) => label),
    );
    return { difference, code: choices[answer ?? -1]?.code, choices };
  }

  /** For a flag that is now an enum, or the other way round. */
  private async valueByValue(
    difference: Of<'type'>,
    olds: unknown[],
    news: unknown[],
  ): Promise<Proposal> {
    const pairs: [unknown, unknown][] = [];
    for (const old of olds) {
      const question = `What does ${describeValue(old)} become?`;
      const answer = await this.ask(difference, question, news.map(describeValue));
      if (answer === undefined) return { difference };
      pairs.push([old, news[answer]]);
    }
    return { difference, code: replacement(difference.path, pairs) };
  }

  private async forRequired(difference: Of<'required'>): Promise<Proposal> {
    const { path, reason, to } = difference;
    const why = to.meta.description ?? 'It has no default';
    const needs = { label: 'Only the user can give it', code: call('needs', path, literal(why)) };
    // A secret does not belong in a step's source.
    if (hasSecrets(to)) return this.pick(difference, 'Where do old files get it?', [needs]);
    const answer = await this.asker?.input(
      `${formatPath(path)}: ${reason}. What value do files get that have none? Answer ${ONLY_THE_USER} if only the user can give it.`,
      async (text) =>
        text === ONLY_THE_USER ? undefined : this.check(path, valueOfAnswer(to, text)),
    );
    if (answer === ONLY_THE_USER) return { difference, code: needs.code };
    if (answer)
      return { difference, code: call('setDefault', path, literal(valueOfAnswer(to, answer))) };
    const fixed = { label: 'Old files get a value', code: call('setDefault', path, 'VALUE') };
    return { difference, choices: [needs, fixed] };
  }

  private async propose(difference: Difference): Promise<Proposal> {
    const { path } = difference;
    switch (difference.kind) {
      case 'moved':
        return { difference, code: relocation(path, difference.to) };
      case 'alias': {
        if (/[._-]/.test(difference.alias) && path.length > 1) return { difference };
        const from = [...path.slice(0, -1), ...parsePattern(difference.alias)];
        return { difference, code: relocation(from, path) };
      }
      case 'removed':
        return { difference, code: call('remove', path) };
      case 'unsure':
        return { difference, choices: [{ label: 'It is removed', code: call('remove', path) }] };
      case 'listed': {
        const code = transform(path, '(value === null || Array.isArray(value) ? value : [value])');
        return { difference, code };
      }
      case 'member': {
        const choices = difference.choices.map((choice) => ({
          label: describeValue(choice),
          code: replacement(path, [[difference.value, choice]]),
        }));
        return this.pick(difference, 'What takes its place?', choices);
      }
      case 'type': {
        const [olds, news] = [fixedValuesOf(difference.from), fixedValuesOf(difference.to)];
        return olds && news
          ? this.valueByValue(difference, olds, news)
          : this.pick(difference, 'What becomes of the old value?', choicesForType(difference));
      }
      case 'required':
        return this.forRequired(difference);
      default:
        return { difference };
    }
  }

  /**
   * The lines of a step for some differences. There are none if the author says that each doubt is unfounded.
   * A conversion comes first, under the key's old name: after the rename it would convert a current file too.
   */
  async draft(differences: readonly Difference[]): Promise<Proposal[]> {
    const proposals: Proposal[] = [];
    let rest = differences.filter(({ kind }) => kind !== 'meaning');
    for (const doubt of differences.filter((each) => each.kind === 'meaning')) {
      const choices = doubt.conversions.map((by) => conversionFor(doubt, by));
      if (isRenamed(doubt) && doubt.now.optional && doubt.origin.at(-1) !== WILDCARD)
        choices.push({
          label: 'It is another setting: drop the old value',
          code: call('remove', doubt.origin),
        });
      const labels = [...choices.map(({ label }) => label), 'It means the same: keep the value'];
      const answer = await this.ask(doubt, 'Which is it?', labels);
      if (answer === choices.length) continue;
      const { origin } = doubt;
      for (const alias of aliasesOf(doubt.old)) {
        const reason = `a value under its alias "${alias}" has to be converted too`;
        proposals.push(await this.propose({ kind: 'alias', path: origin, origin, alias, reason }));
      }
      rest = rest.filter((each) => each.kind !== 'alias' || !isOfKey(each, doubt));
      proposals.push({ difference: doubt, code: choices[answer ?? -1]?.code, choices });
      if (answer === undefined) continue;
      const by = doubt.conversions[answer];
      if (typeof by === 'number') rest = afterScaling(rest, doubt, by);
      else if (!by) rest = rest.filter((each) => !isOfKey(each, doubt));
    }
    for (const difference of rest) proposals.push(await this.propose(difference));
    return proposals;
  }
}

/** Some differences once a number is in its new unit, in which it may well keep within its new bounds. */
function afterScaling(differences: Difference[], doubt: Doubt, factor: number): Difference[] {
  const { path, origin, old, now } = doubt;
  const reasons = narrowingsOfScaled(old, now, factor);
  if (!reasons) return differences;
  const isOfBounds = (each: Difference): boolean =>
    (each.kind === 'narrowed' || each.kind === 'type') && isOfKey(each, doubt);
  return [
    ...differences.filter((each) => !isOfBounds(each)),
    ...reasons.map((reason): Difference => ({ kind: 'narrowed', path, origin, reason })),
  ];
}
