// Blanks are a fifth of the built code, and Node has to read and scan them at each start.
import { minifySync } from 'rolldown/utils';
import { PARTS } from './parts.js';
import { asOneExport } from './plain-exports.js';

const escaped = (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;

/** The minifier also undoes escapes, and one character beyond ASCII makes V8 hold a whole file at two bytes each. */
const withoutBlanks = (text) =>
  minifySync('a.cjs', text, {
    compress: false,
    mangle: { toplevel: false, keepNames: { function: false, class: true } },
  })
    .code.replace(/;?\s*$/, '')
    .replace(/[^\t\n -~]/g, escaped);

/**
 * A plugin that takes the blanks out of the files that a read loads, and shortens their local names.
 * Each statement keeps a line, as Node prints the line that threw.
 */
export function compactParts() {
  return {
    name: 'compact-parts',
    generateBundle(_, bundle) {
      for (const chunk of Object.values(bundle).filter(({ name }) => name in PARTS)) {
        const lines = this.parse(chunk.code).body.map((statement, index, all) => {
          const { start, end, directive } = statement;
          const isLast = index === all.length - 1;
          const text =
            (isLast && asOneExport(chunk.code, statement)) || chunk.code.slice(start, end);
          return directive ? text : `${withoutBlanks(text)};`;
        });
        chunk.code = `${lines.join('\n')}\n`;
      }
    },
  };
}
