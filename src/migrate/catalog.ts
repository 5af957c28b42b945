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

/** The steps of a folder, but for those that its index has given inline. */
function stepsIn(folder: string, inline: Migrations | undefined): Listed[] {
  const files = readFolder(folder);
  const indexed = files.some((file) => INDEX_FILE.test(file)) ? inline : undefined;
  return files.flatMap((file) => {
    if (!/^\d/.test(file) || NOT_A_STEP.test(file) || !NEAR_MISS.test(file)) return [];
    const name = file.slice(0, file.lastIndexOf('.'));
    const number = STEP_FILE.test(file) && NAME.exec(name)?.[1];
    if (!number) throw misnamed(file, paths.join(folder, file));
    if (indexed && Object.hasOwn(indexed, name)) return [];
    return { number: Number(number), name, source: { folder, file } };
  });
}

function sameNumber(twins: readonly Listed[]): ConfigError {
  const [first, second] = twins.map((step) => fileOf(step) ?? step.name);
  return new ConfigError(
    'DEFINITION',
    `two migrations have the number ${twins[0]?.number}: ${first} and ${second}. Give one of them a new number`,
  );
}

/** All the steps in order, from names alone. */
export function listSteps(inline: Migrations | undefined, folder: string | undefined): Listed[] {
  const steps = Object.entries(inline ?? {})
    .map(([name, step]): Listed => {
      const number = NAME.exec(name)?.[1];
      if (!number) throw misnamed(name);
      return { number: Number(number), name, source: { step } };
    })
    .concat(folder === undefined ? [] : stepsIn(folder, inline))
    .sort((a, b) => a.number - b.number);
  const twin = steps.findIndex((step, i) => step.number === steps[i - 1]?.number);
  if (twin >= 0) throw sameNumber(steps.slice(twin - 1, twin + 1));
  return steps;
}
