import { printable } from '../base/text.js';
import type { Asker } from '../evolve/draft/propose.js';
import { PROBLEM, paint, tell } from './output.js';

/** Lines that were typed or pasted ahead of their questions. */
const ahead: string[] = [];

/** The next line that is typed. At the end of input there is none. */
async function prompt(text: string): Promise<string | undefined> {
  if (ahead.length > 0) tell(text + printable(ahead[0] ?? ''));
  else if (!process.stdin.readableEnded) {
    const terminal = process
      .getBuiltinModule('node:readline')
      .createInterface({ input: process.stdin, output: process.stderr, prompt: text });
    terminal.on('SIGINT', () => process.exit(130));
    terminal.on('line', (line) => ahead.push(line));
    await new Promise((resolve) => {
      terminal.on('line', resolve).on('close', resolve).prompt();
    });
    terminal.close();
    if (ahead.length === 0) tell('');
  }
  return ahead.shift()?.trim();
}

/** Asks until `check` has nothing against the answer, or there is none. The end of input ends the command. */
async function insist(
  text: string,
  check: (answer: string) => Promise<string | undefined>,
): Promise<string | undefined> {
  for (;;) {
    const answer = await prompt(`${text}, or Enter to leave a gap: `);
    if (answer === undefined) {
      tell('Aborted. No step or snapshot was written.');
      process.exit(PROBLEM);
    }
    const objection = answer && (await check(answer));
    if (!objection) return answer || undefined;
    tell(paint('yellow', printable(`That will not do: ${objection}`), 'stderr'));
  }
}

/** Asks the person at the terminal. With no terminal there is nobody to ask. */
export function terminalAsker():
  | (Asker & { confirm(question: string): Promise<boolean> })
  | undefined {
  if (!process.stdin.isTTY || !process.stderr.isTTY) return undefined;
  const pose = (question: string): void =>
    tell(`\n${paint('bold', printable(question), 'stderr')}`);
  return {
    async choose(question, choices) {
      pose(question);
      for (const [index, choice] of choices.entries()) tell(`  ${index + 1}. ${printable(choice)}`);
      const range = choices.length > 1 ? `a number from 1 to ${choices.length}` : 'the number 1';
      const answer = await insist('A number', async (text) =>
        /^\d+$/.test(text) && choices[Number(text) - 1]
          ? undefined
          : `expected ${range}, found "${text}"`,
      );
      return answer === undefined ? undefined : Number(answer) - 1;
    },
    input(question, check) {
      pose(question);
      return insist('Text or JSON', check);
    },
    confirm: async (question) => /^(?:y|$)/i.test((await prompt(`${question} [Y/n] `)) ?? 'n'),
  };
}
