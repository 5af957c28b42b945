// V8 skims a function as its file loads, and parses it again at its first call, unless it stands in parentheses.
// So the functions that a clean read calls are put in parentheses, which saves a fifteenth of a start.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { parseAst } from 'rolldown/parseAst';
import { minifySync } from 'rolldown/utils';

/** A statement without its blanks, which V8 would have to scan. Each keeps a line, as Node prints the line that threw. */
const compact = (text) =>
  minifySync('a.cjs', text, { compress: false, mangle: false }).code.replace(/;?\s*$/, '');

/** The code with the top-level functions that end at `ends` as variables. They go first, as they were hoisted. */
function withEager(code, ends) {
  const { body } = parseAst(code);
  const textOf = ({ start, end }) => code.slice(start, end);
  const isEager = ({ type, end }) => type === 'FunctionDeclaration' && ends.includes(end);
  return [
    ...body.filter((node) => node.directive).map(textOf),
    ...body.filter(isEager).map((node) => `var ${node.id.name} = (${compact(textOf(node))})`),
    ...body
      .filter((node) => !node.directive && !isEager(node))
      .map((node) => compact(textOf(node))),
  ].join(';\n');
}

/** Runs a sample read, and rewrites the files of dist/ that it loaded. */
export function markEagerFunctions() {
  const ran = JSON.parse(execFileSync(process.execPath, ['scripts/build/sample-read.js']));
  for (const [name, ends] of ran)
    writeFileSync(`dist/${name}`, withEager(readFileSync(`dist/${name}`, 'utf8'), ends));
}
