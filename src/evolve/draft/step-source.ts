import { formatPath } from '../../base/key-path.js';
import { commentOf } from '../../formats/comments/marker.js';
import { subjectOf } from '../compare/schema-changes.js';
import type { Drafted, Proposal } from './propose.js';
import { literal } from './source-style.js';

/** A line of a step, with the calls that may take its place if it is a gap. */
export type StepLine = Drafted & Pick<Proposal, 'choices'>;

/** The choices that a gap shows. An enum may have hundreds. */
const MOST_CHOICES = 5;

const TODO =
  '// TODO: replace this gap with what old files need, or delete it if they need nothing.';

/** A proposal as a line of its step. */
export function lineOf({ difference, code, choices = [] }: Proposal): StepLine {
  const shown = code ? [] : choices.slice(0, MOST_CHOICES);
  return {
    path: formatPath(subjectOf(difference)),
    reason: difference.reason,
    code,
    choices: shown,
  };
}

function gapSource({ path, reason, choices = [] }: StepLine): string[] {
  const hints = choices.flatMap(({ label, code }) => [`${label}:`, `  ${code},`]);
  return [
    TODO,
    ...hints.map((hint) => commentOf('//', hint)),
    `gap(${literal(path ? `${path}: ${reason}` : reason)}),`,
  ];
}

/** The source of a drafted step, with that of its `reads` and the module of the zod in it. Running a gap throws. */
export function sourceOf(
  lines: readonly StepLine[],
  typescript: boolean,
  reads: { code: string; zod: string | undefined } | undefined,
): string {
  const calls = lines.flatMap(({ code, choices = [] }) => code ?? choices.map((each) => each.code));
  const helpers = calls.map((code) => code.slice(0, code.indexOf('(')));
  const names = [...new Set([...helpers, ...(reads ? ['defineStep'] : [])])].sort();
  const imports = [
    names.length > 0 ? `import { ${names.join(', ')} } from 'dcfg';\n` : '',
    reads?.zod ? `import { z } from '${reads.zod}';\n` : '',
  ];
  const items = lines.flatMap((line) => (line.code ? `${line.code},` : gapSource(line)));
  const list = (indent: string): string =>
    `[\n${items.map((item) => `${indent}  ${item}\n`).join('')}${indent}]`;
  const step = reads ? `defineStep({\n  reads: ${reads.code},\n  up: ${list('  ')},\n})` : list('');
  const gap = `\nfunction gap(what${typescript ? ': string' : ''}) {\n  return () => {\n    throw new Error(\`it has a gap to fill in. \${what}\`);\n  };\n}\n`;
  return `${imports.join('')}\nexport const migrate = ${step};\n${lines.some(({ code }) => !code) ? gap : ''}`;
}
