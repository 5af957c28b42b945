import { getPath, isContainer } from '../../base/data.js';
import type { Path } from '../../base/key-path.js';
import type { Task } from '../../base/task.js';
import type { Definition } from '../../definition/definition.js';
import { freshNode } from '../../edit/edit-node.js';
import { unquote } from '../../layers/coerce.js';
import { follow } from '../../migrate/history/name-changes.js';
import type { OldName } from '../../migrate/history/old-names.js';
import { replay } from '../../migrate/history/replay.js';
import { shapeRead } from '../../migrate/load.js';
import type { Reader } from '../../migrate/running/reader.js';
import { shapesAt } from '../../schema/navigate.js';
import type { Shape } from '../../schema/shape.js';
import { StepReader } from '../upgrade/step-reader.js';

/** A variable's text in the type that the transforms on its way expect: by `reads`, or else by its look. */
function typeText(
  text: string,
  name: OldName,
  former: Path,
  latest: Shape[],
  reader: Reader,
): unknown {
  const [first] = name.steps;
  const reads = first && shapeRead(first.name, first.reads);
  const [old] = reads ? shapesAt(reads, former) : [];
  if (old) return reader.readAs(old, text);
  const isSwitch = /^[01]$/.test(text) && latest.some(({ kind }) => kind === 'boolean');
  if (isSwitch) return text === '1';
  return (
    latest.map((shape) => reader.readAs(shape, text)).find(isContainer) ?? unquote(text) ?? text
  );
}

/** Takes a variable's or a caller's value from an old path to the latest version. Gives data with just that in it. */
export function* carryValue(
  definition: Definition,
  name: OldName,
  former: Path,
  { value, isText }: { value: unknown; isText?: boolean | undefined },
): Task<unknown> {
  const { shape } = definition;
  const reader = new StepReader(definition);
  function* carry(given: unknown): Task<unknown> {
    const situation = { shape, warn: (): void => {} };
    return (yield* replay(name, former, freshNode('', given), situation, reader)).root.value;
  }
  if (!isText || typeof value !== 'string') return yield* carry(value);
  const to = follow(former, name.changes) ?? former;
  const typed = typeText(value, name, former, shapesAt(shape, to), reader);
  const data = yield* carry(typed);
  // A value that only moves is the schema's to read, as text: `1.10` may be no number.
  const hasOnlyMoved = typed !== value && !isContainer(typed) && getPath(data, to) === typed;
  return hasOnlyMoved ? yield* carry(value) : data;
}
