import { getPath, isContainer, isMapping } from '../base/data.js';
import { type Issue, MigrationError, messageOf } from '../base/errors.js';
import { formatPath, type Path } from '../base/key-path.js';
import type { Task } from '../base/task.js';
import { type EditNode, freshNode, nodeAt, startEdit } from '../edit/edit-node.js';
import { unquote } from '../layers/coerce.js';
import { Document, editOf } from '../layers/document.js';
import type { Layer } from '../layers/setting.js';
import { follow, shapesAt } from '../migrate/history.js';
import type { KeyChange } from '../migrate/key-changes.js';
import { fateInWords, type OldName } from '../migrate/old-names.js';
import { isUnder } from '../migrate/patterns.js';
import { rebuildAt } from '../migrate/rebuild.js';
import { type Arrival, graft, replay } from '../migrate/replay.js';
import { holdFor } from '../migrate/run.js';
import { shapeRead } from '../migrate/shape-read.js';
import type { Definition } from './definition.js';
import type { Stray } from './old-keys.js';
import { StepReader } from './step-reader.js';
import { versionOf } from './version.js';

/** Takes a variable's or a caller's value from an old path to the latest version. Gives data with just that in it. */
export function* carryValue(
  definition: Definition,
  name: OldName,
  former: Path,
  { value, isText }: { value: unknown; isText?: boolean | undefined },
): Task<unknown> {
  const { shape } = definition;
  const reader = new StepReader(definition);
  const carry = function* (given: unknown): Task<unknown> {
    const situation = { shape, warn: (): void => {} };
    return (yield* replay(name, former, freshNode('', given), situation, reader)).root.value;
  };
  if (!isText || typeof value !== 'string') return yield* carry(value);
  const to = follow(former, name.changes) ?? former;
  const whole = shapesAt(shape, to)
    .map((each) => reader.readAs(each, value))
    .find(isContainer);
  // Text has no type, and a transform needs one. A value that only moves is the schema's to read, as text.
  const [{ name: step, reads }] = name.steps as [OldName['steps'][number]];
  const read = shapeRead(step, reads);
  const [old] = read ? shapesAt(read, former) : [];
  const isSwitch =
    !old && /^[01]$/.test(value) && shapesAt(shape, to).some(({ kind }) => kind === 'boolean');
  const typed = old
    ? reader.readAs(old, value)
    : (whole ?? (isSwitch ? value === '1' : unquote(value)) ?? value);
  const data = yield* carry(typed);
  return typed !== value && !isContainer(typed) && getPath(data, to) === typed
    ? yield* carry(value)
    : data;
}

function withoutStrays(root: EditNode, strays: readonly Stray[]): EditNode {
  const unknown = new Set(
    strays.flatMap(({ path, finding }) =>
      path
        .slice(finding.path.length)
        .map((_, i) => nodeAt(root, path.slice(0, finding.path.length + i))),
    ),
  );
  const isEmptied = (node: EditNode, old: EditNode): boolean =>
    unknown.has(old) && isMapping(node.value) && node.children().length === 0;
  return rebuildAt(root, strays, (node, stray, old) =>
    stray || isEmptied(node, old) ? undefined : node,
  ) as EditNode;
}

/** A layer with some old keys moved to their new places. A document keeps its own issues. */
export function* moveStrays(
  definition: Definition,
  layer: Layer,
  strays: readonly Stray[],
): Task<{ layer: Layer; issues: Issue[] }> {
  const { shape, repairs, path: own, latest } = definition;
  const document = layer instanceof Document ? layer : undefined;
  const edit = document ? editOf(document) : startEdit(layer.data);
  const reader = new StepReader(definition, document);
  const [arrivals, issues, changes]: [Arrival[], Issue[], KeyChange[]] = [[], [], []];
  let hold = document?.migration?.hold;
  for (const { name, path, former, fate, finding } of strays) {
    const report = (severity: Issue['severity'], message: string): Issue => {
      const { source, variable } = layer;
      const issue = document
        ? document.issue(severity, path, message, document.siteNear(path))
        : { severity, path: formatPath(path), message, source, ...(variable && { variable }) };
      issues.push(issue);
      return issue;
    };
    const words = fateInWords(`the key "${formatPath(path)}"`, fate);
    const issue = report(repairs && layer.file === own ? 'warning' : finding.severity, words);
    const change: KeyChange = {
      kind: 'moved',
      path: formatPath('to' in fate ? fate.to : path),
      from: issue.path,
      step: fate.step,
    };
    changes.push(change);
    try {
      const warn = (_: unknown, __: Path, message: string): void => void report('warning', message);
      const { root, computedFrom } = yield* replay(
        name,
        former,
        nodeAt(edit.root, path) as EditNode,
        { shape, warn },
        reader,
      );
      if (computedFrom)
        hold ??= new MigrationError(
          `migration ${fate.step} ${holdFor({ ...computedFrom, path })}`,
          { ...issue, migration: fate.step },
        );
      const onClash = (): void => {
        issue.message = `${words}, which is set too, so this one is ignored`;
        changes[changes.indexOf(change)] = { kind: 'removed', path: issue.path, step: fate.step };
      };
      const appends = name.changes.some(
        (each) =>
          each.appends &&
          each.to &&
          isUnder(
            'to' in fate ? fate.to : [],
            follow(each.to, name.changes.slice(name.changes.indexOf(each) + 1)) ?? each.to,
          ),
      );
      arrivals.push({ node: root, appends, onClash });
    } catch (error) {
      Object.assign(issue, {
        severity: 'error',
        message: `${words}, and its value could not be taken there: ${messageOf(error)}`,
      });
    }
  }
  const root = graft(withoutStrays(edit.root, strays), arrivals, shape);
  if (!document) return { layer: { ...layer, data: root.value }, issues };
  const before = document.migration ?? {
    from: versionOf(definition, document),
    to: latest,
    applied: [],
    changes: [],
  };
  const migration = { ...before, changes: [...before.changes, ...changes], hold };
  return {
    layer: document.with({ ...edit, root }, [...document.stepWarnings, ...issues], migration),
    issues: [],
  };
}
