import { runAsync } from '../base/task.js';
import { printable } from '../base/text.js';
import type { Definition } from '../definition/definition.js';
import type { IncludedChange } from '../definition/options.js';
import type { Document } from '../layers/document.js';
import { type Masker, maskerOf } from '../read/mask.js';
import { changedFiles, type FileChange, type Outcome } from '../store/commit.js';
import type { Stretch } from './line-diff.js';
import { emit, paint, relative } from './output.js';

/** The lines of a text, each with its line end: as they are, and as they may be shown. */
interface Side {
  real: string[];
  shown: string[];
}

function sideOf(text: string, masked = text): Side {
  const linesOf = (each: string): string[] => each.match(/[^\n]*\n|[^\n]+/g) ?? [];
  const [real, shown] = [text, masked.split('\r\n').map(printable).join('\r\n')].map(linesOf) as [
    string[],
    string[],
  ];
  return { real: real.length === shown.length ? real : shown, shown };
}

/** A file's name as `patch` reads it: up to a tab if it has a space, and in C's quotes if it has worse. */
function headerName(file: string): string {
  const name = relative(file);
  const isPlain = printable(name) === name && !/^[" ]|[\t\n]| $/.test(name);
  if (isPlain) return name.includes(' ') ? `${name}\t` : name;
  const octal = (char: string): string =>
    [...Buffer.from(char)].map((byte) => `\\${byte.toString(8).padStart(3, '0')}`).join('');
  return `"${name.replace(/[^ -~]|["\\]/gu, octal)}"`;
}

function rangeOf([start, end]: Stretch['old']): string {
  return `${end > start ? start + 1 : start},${end - start}`;
}

async function diffSides(file: string, old: Side, now: Side): Promise<string> {
  const { hunksBetween } = await import('./line-diff.js');
  const hunks = hunksBetween(
    old.real,
    now.real,
    (x, y) => old.shown[x] !== old.real[x] || now.shown[y] !== now.real[y],
  );
  if (hunks.length === 0) return '';
  let diff = `--- ${headerName(file)}\n+++ ${headerName(file)}\n`;
  const add = (sign: string, { shown }: Side, [start, end]: Stretch['old']): void => {
    for (const line of shown.slice(start, end))
      diff += sign + (line.endsWith('\n') ? line : `${line}\n\\ No newline at end of file\n`);
  };
  for (const hunk of hunks) {
    diff += `@@ -${rangeOf(hunk.old)} +${rangeOf(hunk.now)} @@\n`;
    let at = hunk.old[0];
    for (const change of hunk.changes) {
      add(' ', old, [at, change.old[0]]);
      add('-', old, change.old);
      add('+', now, change.now);
      at = change.old[1];
    }
    add(' ', old, [at, hunk.old[1]]);
  }
  return diff;
}

/** A unified diff that is safe for a terminal. It is empty if the texts are equal. */
export function unifiedDiff(file: string, before: string, after: string): Promise<string> {
  return diffSides(file, sideOf(before), sideOf(after));
}

/** The diff of each file that a change to a config touches, its own first. Secrets are masked unless `reveal` is set. */
export async function diffOf(
  definition: Definition,
  { before, after }: Outcome<unknown>,
  reveal: boolean | undefined,
): Promise<string> {
  const changes = changedFiles(before, after);
  const [maskOld, maskNew] = [before, after].map((document) =>
    reveal || changes.length === 0 ? undefined : runAsync(maskerOf(definition, document)),
  );
  const sideOfFile = (file: Document, mask: Masker | undefined): Side => {
    const mark = file.stored?.encoding.bom ? '\ufeff' : '';
    return sideOf(mark + file.text, mark + (mask ? mask(file) : file.text));
  };
  const isOwn = (change: FileChange): number => Number(change.after.file === after.file);
  let diff = '';
  for (const change of changes.sort((a, b) => isOwn(b) - isOwn(a)))
    diff += await diffSides(
      change.after.file,
      sideOfFile(change.before, await maskOld),
      sideOfFile(change.after, await maskNew),
    );
  return diff;
}

/** A line for each included file that a change has touched, or would. */
export function includedLines(
  included: readonly IncludedChange[],
  dryRun: boolean | undefined,
): string[] {
  return included.map(
    ({ file, backup }) =>
      `  ${file} ${dryRun ? 'would be' : 'is'} changed${backup ? `. The old file is kept as ${backup}` : ''}`,
  );
}

/** Those files for a script, without their texts, which may have secrets. */
export function includedJson(included: readonly IncludedChange[]): object[] | undefined {
  return included.length > 0 ? included.map(({ file, backup }) => ({ file, backup })) : undefined;
}

/** Prints a diff in colour. */
export function printDiff(diff: string): void {
  const colours = { '+': 'green', '-': 'red', '@': 'cyan' } as const;
  const isHeader = (index: number, all: string[]): boolean =>
    /^--- .*\n\+\+\+ .*\n@@ /.test(all.slice(Math.max(0, index), index + 3).join('\n'));
  const lines = diff.split('\n').map((line, index, all) => {
    const colour =
      isHeader(index, all) || isHeader(index - 1, all)
        ? 'bold'
        : colours[line[0] as keyof typeof colours];
    return colour && line ? paint(colour, line) : line;
  });
  emit(lines.join('\n'));
}
