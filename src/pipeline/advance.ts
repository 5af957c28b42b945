import type { Issue } from '../base/errors.js';
import type { Task } from '../base/task.js';
import { startEdit } from '../edit/edit-node.js';
import type { Document } from '../layers/document.js';
import { runSteps, stepsBetween } from '../migrate/run.js';
import { stamp } from '../migrate/stamp.js';
import type { Definition } from './definition.js';
import { versionOf } from './open.js';

/** A document migrated in memory, by default to the latest version. */
export function* advance(
  definition: Definition,
  document: Document,
  to = definition.latest,
): Task<Document> {
  const from = versionOf(definition, document);
  const steps = stepsBetween(definition.steps, from, to);
  if (steps.length === 0) return document;
  const warnings: Issue[] = [];
  const start = startEdit(document.data);
  const edit = yield* runSteps(start, {
    steps,
    direction: to < from ? 'down' : 'up',
    file: document.file,
    warn: (at, path, message) => {
      warnings.push(document.issue('warning', path, message, document.with(at).siteNear(path)));
    },
  });
  return document.with(stamp(edit, start.root, definition.versionKey, to, document.text), warnings);
}
