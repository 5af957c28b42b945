import { paths } from '../base/builtins.js';
import { ConfigError, type Issue, restate } from '../base/errors.js';
import { limitError } from '../base/limits.js';
import { type FileName, formatOfName, parseFileName } from '../definition/config-file.js';
import { type Definition, withDisk } from '../definition/definition.js';
import type { FoundFile, OptionsWithScope } from '../definition/find-file.js';
import { type GivenOptions, MAIN } from '../definition/options.js';
import { peek } from '../file/attempt.js';
import { decodeText } from '../file/encoding.js';
import { resolveFormat } from '../formats/built-in.js';
import type { Format } from '../formats/format.js';
import { junk } from '../junk.js';
import { notFound } from '../store/open.js';
import { DISK, defineNamed, defineScoped, hasFile, withFile } from './choose-file.js';
import { showIssue } from './output.js';

/** What a command works with: a definition, or only what the flags say. */
export interface Project {
  options: OptionsWithScope;
  /** The file to use when none is named. */
  file?: FoundFile | undefined;
  /** The module that the definition is from. */
  module?: string | undefined;
  /** The format that `--format` names. It holds for any file, whatever its extension. */
  format?: Format | undefined;
}

/** In place of a file's name, it stands for stdin or stdout. */
export const PIPE = '-';

/** What messages call a text from stdin. */
export const STDIN = '<stdin>';

/** The format of a name on the command line. */
export function formatNamed(name: string | undefined): Format | undefined {
  if (name === undefined) return undefined;
  return name.toLowerCase() === 'junk' ? junk : resolveFormat(name);
}

/** Throws unless a project has a definition; with `orSteps`, `--migrations` will do. */
export function needDefinition({ options }: Project, orSteps = false): void {
  if (options.schema || (orSteps && options.migrationsDir)) return;
  const ways = `Name it with --config FILE${orSteps ? ', give --migrations DIR' : ''}, or create one with "dcfg init"`;
  throw new ConfigError(
    'DEFINITION',
    `no definition was found: there is no dcfg.config.{ts,mts,js,mjs,cjs} in this folder or above. ${ways}`,
  );
}

/** The format of a file. For one of another kind than the definition's, that one's is only the fallback. */
function formatOf(options: GivenOptions, path: string): Format {
  const { fileName, format } = options;
  const own = fileName && parseFileName(fileName).path;
  const isOwnKind = own && paths.extname(own).toLowerCase() === paths.extname(path).toLowerCase();
  if (isOwnKind && format) return resolveFormat(format);
  if (/\.junk$/i.test(path)) return junk;
  const isPipe = !paths.isAbsolute(path);
  const fallback = own && (isPipe || !isOwnKind) ? formatOf(options, own) : undefined;
  const found = isPipe ? fallback : peek(() => formatOfName(DISK, path, fallback));
  if (found) return found;
  const reason = 'nothing tells its format. Add --format yaml, json, jsonc, json5 or toml';
  throw new ConfigError('DEFINITION', reason, { file: path });
}

/** The definition of the file at a path, or else of the project's own. */
function defineAt({ options: given, file, format }: Project, named?: FileName): Definition {
  const options = { ...given, onWarning: (issue: Issue): void => showIssue(issue) };
  if (named)
    return defineNamed(
      { ...options, onMissing: 'error' },
      file && given.scopes ? { ...file, format: formatOf(given, file.path) } : undefined,
      named,
      format ?? formatOf(given, named.path),
    );
  if (!file)
    throw new ConfigError(
      'DEFINITION',
      'there is no definition to say where the file is, so name the file',
    );
  const own = defineScoped(options, file, formatOf(given, file.path));
  return format ? withFile(own, { format }) : own;
}

/** The definition of one file: the one that is named, which must exist, or else the project's own. */
export function definitionOf(project: Project, named?: string): Definition {
  if (named === PIPE)
    throw new ConfigError('DEFINITION', 'this command needs a file, and cannot work on stdin');
  return defineAt(project, named === undefined ? undefined : parseFileName(named));
}

/** A definition whose file is what a stream gives. It is for looking at: there is no place to write it to. */
async function withPipedFile(
  definition: Definition,
  stream: AsyncIterable<Buffer>,
): Promise<Definition> {
  const {
    file: { path: file },
    limits,
  } = definition;
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of stream) {
    size += chunk.length;
    if (size > limits.size) throw restate(limitError('size', limits), { file });
    chunks.push(chunk);
  }
  const bytes = Buffer.concat(chunks);
  const piped = { bytes, ...decodeText(bytes, file, 'Repair it') };
  const { disk } = definition;
  return withDisk(definition, {
    load: (path) => (path === file ? piped : disk.load(path)),
    has: (path) => path === file || disk.has(path),
  });
}

/** `definitionOf` for a command that creates no file, and can take its text from stdin. */
export async function inputOf(project: Project, named?: string): Promise<Definition> {
  if (named === PIPE) return withPipedFile(defineAt(project, { path: STDIN }), process.stdin);
  const definition = definitionOf(project, named);
  // A scope may have no file, but one that is named must be there.
  if (named !== undefined && definition.file.scope !== MAIN && !hasFile(definition))
    throw notFound(definition.file);
  return definition;
}

/** `definitionOf` for a text that may go to stdout. */
export function definitionForOutput(project: Project, named: string): Definition {
  return named === PIPE ? defineAt(project, { path: '<stdout>' }) : definitionOf(project, named);
}
