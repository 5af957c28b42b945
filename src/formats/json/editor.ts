import { isContainer } from '../../base/data.js';
import type { Edit } from '../../edit/edit-node.js';
import { withLineFeeds } from '../splice/line-ends.js';
import { Lineage } from '../splice/lineage.js';
import { Remarks } from '../splice/remarks.js';
import { Source } from '../splice/source.js';
import { Scanner } from './scan.js';
import { type JsonDialect, JsonWriter } from './writer.js';

/** Applies an edit to a JSON, JSONC or JSON5 text. */
export function editJson(original: string, edit: Edit, dialect: JsonDialect): string {
  return withLineFeeds(original, (text) => {
    const scanner = new Scanner(text);
    const root = scanner.document()?.syntax;
    const lineage = new Lineage(edit, root);
    const source = new Source(text, scanner.comments, lineage, 'json');
    // A file with no comments may be read by a program that allows none.
    const marker = dialect !== 'json' || scanner.comments.length > 0 ? '//' : undefined;
    const remarks = new Remarks(source, lineage, marker);
    const writer = new JsonWriter(source, lineage, remarks, root, dialect);
    const alone =
      !root || !source.oneLine(root) || (root.entries.length === 0 && isContainer(edit.root.value));
    const value = writer.value(edit.root, { indent: '', alone });
    if (!root) return `${text}${value}\n`;
    const strays = remarks.free.asLines(remarks.free.straysOf(root), '');
    return text.slice(0, root.start) + strays + value + text.slice(root.end);
  });
}
