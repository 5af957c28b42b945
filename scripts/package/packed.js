// The packed package, and apps that install it outside the checkout.
import { execFileSync } from 'node:child_process';
import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'dcfg-package-')));
process.on('exit', () => rmSync(scratch, { recursive: true }));

/** Runs a command and gives its output. A last argument that is an object has more variables. */
export function run(cwd, command, ...args) {
  const env = { ...process.env, ...(typeof args.at(-1) === 'object' && args.pop()) };
  try {
    return execFileSync(command, args, { cwd, env, encoding: 'utf8', stdio: 'pipe' });
  } catch (error) {
    // Node quotes the line that threw, which in a bundle is all of it.
    throw new Error(`${error.message}\n${error.stdout}`.replace(/^(.{300}).+/gm, '$1…'));
  }
}

/** A new folder with these files, and with no node_modules in it or above it. */
export function folderWith(files = {}) {
  const folder = mkdtempSync(join(scratch, 'app-'));
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return folder;
}

/** Runs npm. On Windows its command is a batch file, so the script that `npm run` names is run in its place. */
function npm(cwd, ...args) {
  const script = process.platform === 'win32' && process.env.npm_execpath;
  return script ? run(cwd, process.execPath, script, ...args) : run(cwd, 'npm', ...args);
}

/** A function that runs the `dcfg` that an app has installed. */
export const dcfgIn =
  (app) =>
  (...args) =>
    run(app, join(app, 'node_modules/.bin/dcfg'), ...args);

const SOURCES = join(ROOT, 'scripts/package/app');

/** The files of the app that the checks run, by name. */
export const APP_FILES = Object.fromEntries(
  readdirSync(SOURCES).map((name) => [name, readFileSync(join(SOURCES, name), 'utf8')]),
);

/** A command of the main install. */
export const tool = (name) => join(ROOT, 'node_modules/.bin', name);

/** `name@version`, as the main install has it. */
export function pinned(name) {
  const manifest = JSON.parse(
    readFileSync(join(ROOT, 'node_modules', name, 'package.json'), 'utf8'),
  );
  return `${manifest.name}@${manifest.version}`;
}

/** Packs the checkout, which builds it, and gives the tarball's path. */
export function pack() {
  const said = npm(ROOT, 'pack', '--silent', '--pack-destination', scratch);
  return join(scratch, said.trim().split('\n').at(-1));
}

/** A new app, as `npm init -y` and `npm install` leave it. */
export function appWith(packages, files) {
  const app = folderWith(files);
  npm(app, 'init', '-y');
  npm(app, 'install', '--no-audit', '--no-fund', '--prefer-offline', ...packages);
  return app;
}

/** Runs the checks that the command line names, or all, and prints a line for each. A check may return a note. */
export async function runChecks(checks) {
  const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(checks);
  let failed = 0;
  for (const name of names) {
    try {
      if (!checks[name]) throw new Error(`The checks are: ${Object.keys(checks).join(', ')}`);
      const note = await checks[name]();
      console.log(`ok    ${name}${note ? `: ${note}` : ''}`);
    } catch (error) {
      failed++;
      console.log(`FAIL  ${name}\n${error.message}`);
    }
  }
  console.log(`${names.length - failed} passed, ${failed} failed`);
  process.exitCode = failed > 0 ? 1 : 0;
}
