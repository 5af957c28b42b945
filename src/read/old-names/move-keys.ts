import { isMapping } from '../../base/data.js';
import { type Issue, MigrationError, messageOf } from '../../base/errors.js';
import { formatPath, type Path } from '../../base/key-path.js';
import type { Task } from '../../base/task.js';
import type { Definition } from '../../definition/definition.js';
import { type EditNode, editOf, startEdit } from '../../edit/edit-node.js';
import { nodeAt } from '../../edit/find-node.js';
import { TreeEditor } from '../../edit/tree-editor.js';
import { Document } from '../../layers/document.js';
import type { Finding, Layer } from '../../layers/setting.js';
import type { Warn } from '../../migrate/helpers/workbench.js';
import {
  type Fate,
  fateInWords,
  joinsList,
  type OldName,
} from '../../migrate/history/old-names.js';
import { type Arrival, merged, replay } from '../../migrate/history/replay.js';
import { type UnseenChange, unseenInWords } from '../../migrate/history/unseen-changes.js';
import type { KeyChange } from '../../migrate/key-changes.js';
import type { Reader } from '../../migrate/running/reader.js';
import { holdFor } from '../../migrate/running/run-step.js';
import { versionOf } from '../../store/version.js';
import { StepReader } from '../upgrade/step-reader.js';

/** An unknown key that the steps know. */
export interface OldKey {
  name: OldName;
  /** Its path in its layer, and the one that it had when the name was in use. */
  path: Path;
  former: Path;
  fate: Fate<Path>;
  unseen: UnseenChange | undefined;
  /** The finding for it, or for the unknown section that it is in. */
  finding: Finding;
}

/** A tree without some old keys, and without the unknown sections that held nothing else. */
function withoutOldKeys(root: EditNode, keys: readonly OldKey[]): EditNode {
  const editor = new TreeEditor(root);
  const unlessEmpty = (node: EditNode): EditNode | undefined =>
    isMapping(node.value) && node.children().length === 0 ? undefined : node;
  for (const { path, finding } of keys) {
    editor.remove(path);
    for (let depth = finding.path.length; depth < path.length; depth++)
      editor.update(path.slice(0, depth), unlessEmpty);
  }
  return editor.finish();
}

/** One old key on its way, and what there is to tell of it. */
interface Carried {
  arrival?: Arrival;
  issues: Issue[];
  change: KeyChange;
  hold?: MigrationError | undefined;
}

function issueIn(layer: Layer, path: Path, severity: Issue['severity'], message: string): Issue {
  if (layer instanceof Document) return layer.issueAt(severity, path, message);
  const { source, variable } = layer;
  return { severity, path: formatPath(path), message, source, ...(variable && { variable }) };
}

function* carry(
  definition: Definition,
  layer: Layer,
  root: EditNode,
  oldKey: OldKey,
  reader: Reader,
): Task<Carried> {
  const { name, path, former, fate, unseen, finding } = oldKey;
  const { step } = fate;
  const words = fateInWords(`the key "${formatPath(path)}"`, fate);
  const issue = issueIn(layer, path, finding.severity, words);
  const to = formatPath('to' in fate ? fate.to : path);
  const carried: Carried = {
    issues: [issue],
    change: { kind: 'moved', path: to, from: issue.path, step },
  };
  const onClash = (): void => {
    issue.message = `${words}, which is set too, so this one is ignored`;
    carried.change = { kind: 'removed', path: issue.path, step };
    carried.hold = undefined;
  };
  const warn: Warn = (_edit, _path, message) => {
    carried.issues.push(issueIn(layer, path, 'warning', message));
  };
  try {
    const value = nodeAt(root, path) as EditNode;
    const { root: node, computedFrom } = yield* replay(
      name,
      former,
      value,
      { shape: definition.shape, warn },
      reader,
    );
    carried.arrival = { node, appends: joinsList(name, former), onClash };
    if (unseen) {
      issue.message = `${words}. ${unseenInWords(unseen, true)}`;
      const reason = `${issue.message}. Until then the file is left as it is`;
      carried.hold = new MigrationError(reason, { ...issue, migration: unseen.step });
    } else if (computedFrom) {
      const reason = `migration ${step} ${holdFor({ ...computedFrom, path })}`;
      carried.hold = new MigrationError(reason, { ...issue, migration: step });
    }
  } catch (error) {
    issue.severity = 'error';
    issue.message = `${words}, and its value could not be taken there: ${messageOf(error)}`;
  }
  return carried;
}

/** A layer with some old keys moved to their new places. A document keeps its own issues. One that `isRepaired` is about to be written, so they are no errors. */
export function* moveOldKeys(
  definition: Definition,
  layer: Layer,
  oldKeys: readonly OldKey[],
  isRepaired: boolean,
): Task<{ layer: Layer; issues: Issue[] }> {
  const document = layer instanceof Document ? layer : undefined;
  const edit = document ? editOf(document) : startEdit(layer.data);
  const reader = new StepReader(definition, document);
  const all: Carried[] = [];
  for (const oldKey of oldKeys) {
    const finding: Finding = isRepaired
      ? { ...oldKey.finding, severity: 'warning' }
      : oldKey.finding;
    all.push(yield* carry(definition, layer, edit.root, { ...oldKey, finding }, reader));
  }
  const arrivals = all.flatMap(({ arrival }) => arrival ?? []);
  const root = merged(withoutOldKeys(edit.root, oldKeys), arrivals, definition.shape);
  const issues = all.flatMap((each) => each.issues);
  if (!document) return { layer: { ...layer, data: root.value }, issues };
  const {
    from = versionOf(definition, document),
    applied = [],
    changes = [],
    hold,
  } = document.migration ?? {};
  const moved = document.with({ ...edit, root }, [...document.stepWarnings, ...issues], {
    from,
    to: document.migration?.to ?? from,
    applied,
    changes: [...changes, ...all.map(({ change }) => change)],
    hold: hold ?? all.find((each) => each.hold)?.hold,
  });
  return { layer: moved, issues: [] };
}
