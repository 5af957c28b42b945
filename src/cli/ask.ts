import { printable } from '../base/text.js';
import type { Asker } from '../evolve/propose.js';
import { paint, tell } from './output.js';

async function prompt(text: string): Promise<string | undefined> {
  const terminal = process
    .getBuiltinModule('node:readline/promises')
    .createInterface({ input: process.stdin, output: process.stderr });
  terminal.on('SIGINT', () => process.exit(130));
  const ended = new Promise<undefined>((resolve) =>
    terminal.once('close', () => resolve(undefined)),
  );
  const answer = await Promise.race([terminal.question(text).catch(() => undefined), ended]);
  terminal.close();
  return answer?.trim();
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
      for (;;) {
        const answer = await prompt('A number, or Enter to leave a gap: ');
        if (!answer) return undefined;
        if (choices[Number(answer) - 1]) return Number(answer) - 1;
      }
    },
    input(question) {
      pose(question);
      return prompt('Text or JSON, or Enter to leave a gap: ');
    },
    confirm: async (question) => /^(?:y|$)/i.test((await prompt(`${question} [Y/n] `)) ?? 'n'),
  };
}
