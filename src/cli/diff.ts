import { runAsync } from '../base/task.js';
import { printable } from '../base/text.js';
import type { Outcome } from '../pipeline/commit.js';
import type { Definition } from '../pipeline/definition.js';
import { maskedText } from '../pipeline/mask.js';
import { emit, paint, shown } from './output.js';

/** A unified diff that is safe for a terminal. It is empty if the texts are equal. */
export async function unifiedDiff(file: string, before: string, after: string): Promise<string> {
  if (before === after) return '';
  const { createTwoFilesPatch, FILE_HEADERS_ONLY } = await import('diff');
  const patch = createTwoFilesPatch(shown(file), shown(file), before, after, undefined, undefined, {
    context: 3,
    headerOptions: FILE_HEADERS_ONLY,
  });
  return patch.split('\r\n').map(printable).join('\r\n');
}

/** The diff of a change to a config file. Secrets are masked unless `reveal` is set. */
export async function diffOf(
  definition: Definition,
  { before, after }: Outcome<unknown>,
  reveal: boolean | undefined,
): Promise<string> {
  const [old, now] = await Promise.all(
    [before, after].map((document) =>
      reveal ? document.text : runAsync(maskedText(definition, document)),
    ),
  );
  return unifiedDiff(definition.path, old as string, now as string);
}

/** Prints a diff in colour. */
export function printDiff(diff: string): void {
  const colours = { '+': 'green', '-': 'red', '@': 'cyan' } as const;
  const lines = diff.split('\n').map((line, index) => {
    const colour = index < 2 ? 'bold' : colours[line[0] as keyof typeof colours];
    return colour && line ? paint(colour, line) : line;
  });
  emit(lines.join('\n'));
}
