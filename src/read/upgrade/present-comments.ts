import { foldPath } from '../../base/key-names.js';
import { type Path, parsePath } from '../../base/key-path.js';
import type { Definition } from '../../definition/definition.js';
import type { Note } from '../../edit/edit-node.js';
import { ownComments } from '../../formats/comments/notes.js';
import { describeKey } from '../../schema/key-comment.js';
import { shapesAt, takesAnything } from '../../schema/navigate.js';
import { openShipped } from '../../store/shipped-file.js';

function shippedComments(definition: Definition): Map<string, Note> {
  const shipped = openShipped(definition);
  return new Map(
    [...(shipped ? ownComments(shipped) : [])].map(([path, note]) => [
      foldPath(parsePath(path)),
      note,
    ]),
  );
}

/**
 * For `replaceComment`: gives the comment that a key has in this release, from the shipped file or else from the
 * schema. A key that neither knows has none to give, so its old comment stays.
 */
export function presentComments(definition: Definition): (path: Path) => Note | undefined {
  let shipped: Map<string, Note> | undefined;
  return (path) => {
    shipped ??= shippedComments(definition);
    const shapes = shapesAt(definition.shape, path);
    const shape =
      shapes.find(({ meta }) => meta.description) ?? shapes.find((each) => !takesAnything(each));
    return shipped.get(foldPath(path)) ?? (shape && { above: describeKey(shape) });
  };
}
