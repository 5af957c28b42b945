import { ConfigError } from '../../base/errors.js';
import { listOf, printable } from '../../base/text.js';
import { defineCommand } from '../command.js';
import type { Offer } from '../completion/offer.js';
import { lineageOf, offerFor } from '../completion/offer.js';
import { completionScript, SHELLS } from '../completion/scripts.js';
import { type CommandLine, escapeForBash, splitLine } from '../completion/words.js';
import { emit } from '../output.js';

/** Bash quotes nothing itself, and replaces only the end of a word: what follows a `=`, a `:` or an open quote. */
function forBash(word: string, { typed, quote }: CommandLine): string {
  const replaced = splitLine(quote + (process.env.DCFG_WORD ?? typed)).typed;
  const text = escapeForBash(word.slice(typed.length - replaced.length), quote);
  // It takes a quote at either end for the one that opens or closes the word.
  return (text.startsWith(quote) ? quote : '') + text + (text.endsWith(quote) ? quote : '');
}

/** An offer as the scripts read it. What has a control character cannot be typed, and is left out. */
function answerOf(offer: Offer, shell: string, line: CommandLine): string {
  if (offer === 'files') return 'files\n';
  return offer
    .filter(({ word }) => /^[^\t\n]+$/.test(word) && printable(word) === word)
    .map(({ word, description = '' }) => {
      const about = printable(description.replace(/\s+/g, ' '));
      return `word\t${shell === 'bash' ? forBash(word, line) : word}\t${about}\n`;
    })
    .join('');
}

/** `completion`. It prints a shell's script, and answers that script when it calls with a line. */
export const completionCommand = defineCommand(
  {
    synopsis: 'completion <shell>',
    summary: `print the Tab completion for ${listOf(SHELLS, 'or')}`,
    details:
      "Load it from your shell's start-up file. It completes commands, flags, keys and values.",
    examples: ['bash >> ~/.bashrc', 'fish | source'],
  },
  async ({ args: [shell = ''], command }) => {
    if (!SHELLS.includes(shell))
      throw new ConfigError(
        'DEFINITION',
        `there is completion for ${listOf(SHELLS, 'and')}, and none for "${shell}"`,
      );
    const [program = command, ...route] = lineageOf(command).reverse();
    const text = process.env.DCFG_LINE;
    if (text === undefined)
      return emit(
        completionScript(
          shell,
          [program, ...route].map((each) => each.name()),
        ),
      );
    const line = splitLine(text);
    emit(answerOf(await offerFor(program, line), shell, line));
  },
);
