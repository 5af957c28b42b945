import type { Path } from '../base/key-path.js';
import { Draft } from '../edit/draft.js';
import { nodeAt } from '../edit/edit-node.js';
import { traceStep } from '../edit/trace.js';
import type { Document } from '../layers/document.js';
import { editOf } from '../layers/document.js';

/** A document with its data changed through a draft. `change` gives the paths of the values that it set outright. */
export function changeDocument(
  document: Document,
  change: (data: unknown) => readonly Path[],
): Document {
  const start = editOf(document);
  const draft = new Draft(start.root);
  const places = change(draft.data).flatMap((path) => nodeAt(start.root, path)?.from ?? []);
  const edit = traceStep(start, draft, draft.data);
  return document.with({ ...edit, untagged: new Set([...edit.untagged, ...places]) });
}
