import { fs, paths } from '../base/builtins.js';
import { ConfigError, codeOf, messageOf } from '../base/errors.js';
import type { Migrations } from './steps.js';

/** A step that is known by name, and has not been loaded. */
export interface Listed {
  number: number;
  name: string;
  /** The step itself, or the folder and name of its file. */
  source: { step: Migrations[string] } | { folder: string; file: string };
}

/** The name of the module that imports a folder's steps. */
export const INDEX_FILE: RegExp = /^index\.m?[jt]s$/;

const NAME = /^0*([1-9]\d{0,14})_./;
const STEP_FILE = /\.(?:[cm]?[jt]s|json)$/;
const NOT_A_STEP = /\.(?:d|test|spec)\.[cm]?[jt]s$/;
const NEAR_MISS = /\.(?:[cm]?[jt]sx?|json[5c]?|ya?ml)$/i;

function misnamed(name: string, file?: string): ConfigError {
  const extension = file ? ', and ends in .js, .mjs, .cjs, .ts, .mts, .cts or .json' : '';
  return new ConfigError(
    'DEFINITION',
    `"${name}" is no name for a migration. One is like 3_rename_port, with a number from 1 up${extension}`,
    { file },
  );
}

function readFolder(folder: string): string[] {
  try {
    return fs.readdirSync(folder);
  } catch (error) {
    const why =
      codeOf(error) === 'ENOENT' ? 'does not exist' : `cannot be read: ${messageOf(error)}`;
    throw new ConfigError('DEFINITION', `the migrations folder ${why}`, {
      file: folder,
      cause: error,
    });
  }
}

/** The path of a step's file, if it has one. */
export function fileOf({ source }: Listed): string | undefined {
  return 'file' in source ? paths.join(source.folder, source.file) : undefined;
}

/** All the steps in order, from names alone. One that the folder's index has given inline counts once. */
export function listSteps(inline: Migrations | undefined, folder: string | undefined): Listed[] {
  const steps: Listed[] = [];
  for (const [name, step] of Object.entries(inline ?? {})) {
    const number = NAME.exec(name)?.[1];
    if (!number) throw misnamed(name);
    steps.push({ number: Number(number), name, source: { step } });
  }
  const files = folder === undefined ? [] : readFolder(folder);
  const indexed = files.some((file) => INDEX_FILE.test(file)) ? inline : undefined;
  for (const file of files) {
    if (!/^\d/.test(file) || NOT_A_STEP.test(file) || !NEAR_MISS.test(file)) continue;
    const name = file.slice(0, file.lastIndexOf('.'));
    const number = STEP_FILE.test(file) && NAME.exec(name)?.[1];
    if (!number) throw misnamed(file, paths.join(folder as string, file));
    if (indexed && Object.hasOwn(indexed, name)) continue;
    steps.push({ number: Number(number), name, source: { folder: folder as string, file } });
  }
  steps.sort((a, b) => a.number - b.number);
  const twin = steps.findIndex((step, i) => step.number === steps[i - 1]?.number);
  if (twin < 0) return steps;
  const [first, second] = steps.slice(twin - 1, twin + 1).map((step) => fileOf(step) ?? step.name);
  throw new ConfigError(
    'DEFINITION',
    `two migrations have the number ${steps[twin]?.number}: ${first} and ${second}. Give one of them a new number`,
  );
}
