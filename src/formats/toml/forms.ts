import { isMapping } from '../../base/data.js';
import type { EditNode } from '../../edit/edit-node.js';
import type { Lineage } from '../splice/lineage.js';
import type { Remarks } from '../splice/remarks.js';
import type { TomlForm, TomlNode } from './syntax.js';

/** How a key is written: `key = value`, as dotted keys, under a header, or under a header for each item. */
export type KeyForm = 'statement' | 'dotted' | 'header' | 'tables';

interface TablePast {
  lineage: Lineage<TomlNode>;
  remarks: Remarks;
}

/** Whether a table holds comments or sections that an inline table has no room for. */
function needsLines(known: TablePast, node: EditNode): boolean {
  const own = known.lineage.containerOf(node);
  if (own?.flow && (node.intact || own.form === 'array')) return false;
  if (own?.form === 'header' || own?.form === 'implicit' || own?.form === 'tables')
    return node.children().length > 0;
  if (!isMapping(node.value)) return false;
  return node
    .children()
    .some((child) => known.remarks.arrivesWith(child, own) || needsLines(known, child));
}

const manners = new WeakMap<TomlNode, Set<TomlForm>>();

/** Whether all the old tables in a table are written in one form. */
function allTablesAre(form: TomlForm, container: TomlNode | undefined): boolean {
  if (!container) return false;
  let forms = manners.get(container);
  if (!forms) {
    forms = new Set(
      container.entries.flatMap(({ value }) => (value.kind === 'map' ? [value.form] : [])),
    );
    manners.set(container, forms);
  }
  return forms.size === 1 && forms.has(form);
}

/** A value keeps its form while that can hold it. A new one follows its neighbours in `container`. */
export function formOf(
  known: TablePast,
  node: EditNode,
  container: TomlNode | undefined,
  inDotted: boolean,
): KeyForm {
  const { value } = node;
  const model = known.lineage.modelOf(node);
  const wasStatement = known.lineage.slotOf(node)?.statement !== undefined;
  if (Array.isArray(value)) {
    if (value.length === 0 || !value.every(isMapping)) return 'statement';
    if (model?.form === 'array') {
      const hadHeader = (item: EditNode): boolean =>
        known.lineage.containerOf(item)?.form === 'header';
      const becomesTables =
        !node.intact &&
        node.children().some(hadHeader) &&
        known.remarks.free.among(model).flat().length === 0;
      return becomesTables ? 'tables' : 'statement';
    }
    const fromInline = node
      .children()
      .some((item) => known.lineage.containerOf(item)?.form === 'inline');
    return model?.form !== 'tables' &&
      (wasStatement || fromInline) &&
      !node.children().some((item) => needsLines(known, item))
      ? 'statement'
      : 'tables';
  }
  if (!isMapping(value)) return 'statement';
  const isEmpty = node.children().length === 0;
  if (model?.form === 'header' || model?.form === 'implicit') return 'header';
  if ((model ?? known.lineage.slotOf(node)?.value)?.form === 'dotted')
    return isEmpty ? 'statement' : 'dotted';
  if (model?.form !== 'inline') {
    if (inDotted || (allTablesAre('dotted', container) && !node.note))
      return isEmpty ? 'statement' : 'dotted';
    if (!wasStatement && !allTablesAre('inline', container) && container?.form !== 'inline')
      return 'header';
  }
  return needsLines(known, node) ? 'header' : 'statement';
}
