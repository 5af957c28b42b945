import { type Command, InvalidArgumentError, Option } from 'commander';
import { paths } from '../base/builtins.js';
import { describeValue, isContainer, type Mapping, withPath } from '../base/data.js';
import { listOf } from '../base/text.js';
import { confirmShaped, type Definition, define } from '../definition/definition.js';
import type { Identity } from '../definition/find-file.js';
import { inputFromText } from '../layers/sources/from-text.js';
import { accepts } from '../schema/accepts.js';
import { isWithin } from '../schema/bounds.js';
import { defaultInput } from '../schema/defaults.js';
import { describeShape } from '../schema/describe.js';
import { describeKey } from '../schema/key-comment.js';
import type { Kind, Shape } from '../schema/shape.js';
import { COMPLETERS } from './completion/offer.js';
import { suggestValues } from './completion/suggest.js';
import { type FlagKey, flagKeys } from './flag-names.js';
import { acceptOldFlags } from './old-flags.js';

const VALUE_NAMES: Partial<Record<Kind, string>> = {
  string: 'text',
  number: 'number',
  list: 'items',
};

/** Whether a shape takes an input. Only a zod schema's parts can be run by themselves; for others, the type decides. */
function takes(shape: Shape, input: unknown): boolean {
  if (input === undefined) return false;
  if (shape.kind === 'list') return Array.isArray(input) || input instanceof Set;
  if (isContainer(input)) return true;
  return (
    shape.tryParse(input)?.success ??
    (shape.lenient || shape.opaque || (accepts(shape, input) && isWithin(shape.bounds, input)))
  );
}

function parseFlag(
  definition: Definition,
  { shapes }: FlagKey,
  text: string,
  previous: unknown,
): unknown {
  for (const shape of shapes) {
    // On a command line, a path is relative to the working folder.
    if (shape.field?.kind === 'path') return paths.resolve(text);
    const input = inputFromText(shape, text, definition);
    if (takes(shape, input))
      return Array.isArray(previous) && Array.isArray(input) ? [...previous, ...input] : input;
  }
  const expected = new Set(shapes.map((shape) => describeShape(shape, true)));
  throw new InvalidArgumentError(`Expected ${listOf([...expected], 'or')}.`);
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

/** Adds a flag for each setting, unless the command has one of that name. */
export function addFlags(command: Command, identify: () => Identity): void {
  const identity = identify();
  const definition = define(identity.options, identity);
  confirmShaped(definition, 'configOptions');
  const isTaken = (flag: string): boolean =>
    /^(?:help)?$/.test(flag) || command.options.some(({ long }) => long === `--${flag}`);
  const parse = parseFlag.bind(undefined, definition);
  const override = ({ path }: FlagKey, value: unknown): void => {
    identity.own.overrides = withPath({ ...identify().options.overrides }, path, value) as Mapping;
  };
  const given = new Set<FlagKey>();
  const add = (option: Option, key: FlagKey, read: () => unknown): void => {
    command.addOption(option).on(`option:${option.name()}`, () => {
      given.add(key);
      override(key, read());
    });
  };
  const keys = new Map([...flagKeys(definition)].filter(([name]) => !isTaken(name)));
  for (const [name, key] of keys) {
    if (isTaken(name)) continue;
    const [shape] = key.shapes;
    const isSwitch = key.shapes.every(({ kind }) => kind === 'boolean');
    const placeholder = shape.field?.kind ?? VALUE_NAMES[shape.kind] ?? 'value';
    const option = new Option(`--${name}${isSwitch ? '' : ` <${placeholder}>`}`, helpOf(shape));
    // commander takes any flag that starts with "no-" for the opposite of another.
    option.negate = false;
    COMPLETERS.set(option, ({ typed }) => suggestValues(key.shapes, typed));
    if (!isSwitch) option.argParser((text, previous) => parse(key, text, previous));
    add(option, key, () => isSwitch || command.getOptionValue(option.attributeName()));
    if (isSwitch && !isTaken(`no-${name}`) && !name.startsWith('no-'))
      add(new Option(`--no-${name}`, `Turn --${name} off`), key, () => false);
  }
  acceptOldFlags({
    command,
    definition,
    keys,
    parse,
    fallBackOn: (key, value) => given.has(key) || override(key, value),
  });
}
