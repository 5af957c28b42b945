// Runs the examples of a page of the manual, as a reader with a new TypeScript project would.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const TSC = fileURLToPath(new URL('../../node_modules/typescript/bin/tsc', import.meta.url));

/** What a page's examples say to do: a block with a title is a file to write, and a console block has commands and their output. */
export function stepsOf(page) {
  return [...page.matchAll(/^```(\w+)(?: title=(\S+))?\n([\s\S]*?)^```$/gm)].flatMap(
    ([, language, file, text]) => {
      if (file) return [{ file, text }];
      if (/^[jt]s$/.test(language))
        throw new Error(`an example has no title, so it is never run:\n${text}`);
      if (language !== 'console') return [];
      return [...text.matchAll(/^\$ (.*)\n((?:(?!\$ ).*\n)*)/gm)].map(([, command, output]) => ({
        command,
        output,
      }));
    },
  );
}

/**
 * Follows a page in a folder that has dcfg and its peers installed, and gives each command with the output
 * that the page shows and the one that it had. TypeScript is compiled into dist/, with the settings of `tsc --init`.
 */
export function follow(page, folder, env = process.env) {
  const tsc = (...args) => {
    const { status, stdout } = spawnSync(process.execPath, [TSC, ...args], {
      cwd: folder,
      encoding: 'utf8',
    });
    if (status !== 0) throw new Error(`tsc failed:\n${stdout}`);
  };
  const write = (file, text) => {
    mkdirSync(dirname(join(folder, file)), { recursive: true });
    writeFileSync(join(folder, file), text);
  };
  write('package.json', '{ "type": "module" }\n');
  tsc('--init', '--outDir', 'dist', '--types', 'node');
  let isCompiled = true;
  const results = stepsOf(page).flatMap(({ file, text, command, output }) => {
    if (file) write(file, text);
    if (!isCompiled && command?.includes('dist/')) {
      tsc();
      isCompiled = true;
    }
    if (file?.endsWith('.ts') || /dcfg (?:generate|init|new)/.test(command)) isCompiled = false;
    if (file) return [];
    const said = execFileSync('sh', ['-c', `(${command}) 2>&1; true`], {
      cwd: folder,
      env,
      encoding: 'utf8',
    });
    return { command, shown: output, had: said.replaceAll(`${folder}/`, '') };
  });
  if (!isCompiled) tsc();
  return results;
}
