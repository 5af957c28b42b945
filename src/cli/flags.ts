import { type Command, InvalidArgumentError, Option } from 'commander';
import { paths } from '../base/builtins.js';
import { clone, describeValue, isContainer, type Mapping } from '../base/data.js';
import { wordsOf } from '../base/key-names.js';
import { type Path, WILDCARD } from '../base/key-path.js';
import { setPath } from '../changes/file-path.js';
import { describeKey } from '../changes/template-keys.js';
import { inputFromText } from '../layers/from-text.js';
import { suggestValues } from '../operations/suggest.js';
import { type Definition, define } from '../pipeline/definition.js';
import type { Identity } from '../pipeline/identity.js';
import { declaredKeys } from '../schema/declared-keys.js';
import { defaultInput } from '../schema/defaults.js';
import { describeShape } from '../schema/describe.js';
import { hasSecrets, type Shape } from '../schema/shape.js';
import { SOURCES } from './completion/sources.js';

function parseFlag(definition: Definition, shape: Shape, text: string, previous: unknown): unknown {
  // On a command line, a path is relative to the working folder.
  if (shape.field?.kind === 'path') return paths.resolve(text);
  const input = inputFromText(shape, text, definition);
  const isValid =
    input !== undefined && (isContainer(input) || shape.tryParse(input)?.success !== false);
  if (!isValid || (shape.kind === 'list' && !Array.isArray(input) && !(input instanceof Set)))
    throw new InvalidArgumentError(`Expected ${describeShape(shape, true)}.`);
  return Array.isArray(previous) && Array.isArray(input) ? [...previous, ...input] : input;
}

function helpOf(shape: Shape): string {
  const fallback = defaultInput(shape);
  const words = describeKey(shape)
    .map((line) => line.replace(/\.$/, ''))
    .join('. ');
  return fallback === undefined || isContainer(fallback)
    ? words
    : `${words} (default: ${describeValue(fallback)})`.trim();
}

/** Adds a flag for each setting. A secret gets none, since other users can read a command line. */
export function addFlags(command: Command, identify: () => Identity): void {
  const { options, path: file, own } = identify();
  const definition = define(options, file);
  const add = (option: Option, path: Path, read: () => unknown): void => {
    command.addOption(option).on(`option:${option.name()}`, () => {
      const overrides: Mapping = clone({ ...identify().options.overrides });
      setPath(overrides, path, read());
      own.overrides = overrides;
    });
  };
  for (const { path, shape } of declaredKeys(definition.shape)) {
    if (
      path.includes(WILDCARD) ||
      shape.kind === 'object' ||
      hasSecrets(shape) ||
      (path.length === 1 && definition.reserved.includes(path[0] as string))
    )
      continue;
    const name = path.flatMap((key) => wordsOf(String(key))).join('-');
    const isTaken = (flag: string): boolean =>
      /^(?:help)?$/.test(flag) || command.options.some(({ long }) => long === `--${flag}`);
    if (isTaken(name)) continue;
    const isSwitch = shape.kind === 'boolean';
    const option = new Option(
      `--${name}${isSwitch ? '' : ` <${shape.field?.kind ?? { string: 'text', number: 'number', list: 'items' }[shape.kind as string] ?? 'value'}>`}`,
      helpOf(shape),
    );
    // commander takes any flag that starts with "no-" for the opposite of another.
    option.negate = false;
    SOURCES.set(option, ({ typed }) => suggestValues([shape], typed));
    if (!isSwitch)
      option.argParser((text, previous) => parseFlag(definition, shape, text, previous));
    add(option, path as Path, () => isSwitch || command.getOptionValue(option.attributeName()));
    if (isSwitch && !isTaken(`no-${name}`) && !name.startsWith('no-'))
      add(new Option(`--no-${name}`, `Turn --${name} off`), path as Path, () => false);
  }
}
