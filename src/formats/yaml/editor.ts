import { isContainer } from '../../base/data.js';
import type { Edit } from '../../edit/edit-node.js';
import { joinHeader, meet, trimBlankEnd } from '../splice/arrange.js';
import { withLineFeeds } from '../splice/line-ends.js';
import { Lineage } from '../splice/lineage.js';
import { Remarks } from '../splice/remarks.js';
import { SourceText } from '../splice/source.js';
import { Anchors } from './anchors.js';
import { BlockWriter } from './block.js';
import { closeBlockScalars } from './block-scalars.js';
import { staysBlock, type YamlContext } from './block-value.js';
import { YamlFlowWriter } from './flow.js';
import { Frames } from './frames.js';
import { parseYaml } from './parse.js';
import { styleOf } from './style.js';
import { isBlock, type YamlDocument, type YamlEntry } from './syntax.js';
import { lookUp } from './values.js';

function contextOf(text: string, edit: Edit, { root, comments, links }: YamlDocument): YamlContext {
  const lineage = new Lineage(edit, root, lookUp);
  const source = new SourceText(text, comments, lineage, { name: 'yaml', comment: '#' });
  const frames = new Frames(source);
  const remarks = new Remarks(source, lineage, '#', (entry) => frames.of(entry as YamlEntry));
  const anchors = new Anchors(source, links, lineage);
  const style = styleOf(source, root);
  return {
    source,
    lineage,
    remarks,
    frames,
    anchors,
    style,
    flow: new YamlFlowWriter(source, lineage, remarks, anchors, style),
  };
}

/** The text before the top-level value and after it: the header, markers and closing comments. */
function surroundings(
  { source, frames }: YamlContext,
  { root, end }: YamlDocument,
): [string, string] {
  const { text } = source;
  if (!root) return [text.slice(0, end).replace(/(?<=#.*\n)$/, '\n'), `\n${text.slice(end)}`];
  if (!isBlock(root)) return [text.slice(0, root.start), text.slice(root.end)];
  const [first, last] = [root.entries[0], root.entries.at(-1)] as [YamlEntry, YamlEntry];
  return [text.slice(0, frames.of(first).start), `\n${text.slice(frames.of(last).end)}`];
}

function write(context: YamlContext, document: YamlDocument): string {
  const { source, lineage, remarks, flow } = context;
  const [node, { root }] = [lineage.edit.root, document];
  const [before, after] = surroundings(context, document);
  const leftovers = root
    ? trimBlankEnd(remarks.free.asLines(remarks.free.leftoversOf(root), ''))
    : '';
  const own = lineage.containerOf(node);
  if (!isContainer(node.value) || !staysBlock(context, node, undefined)) {
    const destination = { indent: '', alone: true };
    const properties = root && !isBlock(root) ? flow.properties(node, { anchor: root.anchor }) : '';
    const value = isContainer(node.value)
      ? flow.collection(node, destination, undefined)
      : flow.spellScalar(node, destination, false) || 'null';
    return `${before}${properties && `${properties} `}${value}${after}${leftovers && `\n${leftovers}`}`;
  }
  const column = own && own === root && isBlock(own) ? source.column(own.content) : 0;
  const { text } = new BlockWriter(context).container(node, column);
  const header = before.replace(/[ \t]+$/, '').replace(/[^\n]$/, '$&\n');
  const footer = after.replace(/^[ \t]*(?:\r?\n)?/, '');
  return (
    joinHeader(
      source.ownership.closeHeader(header, text),
      meet(text, leftovers || !/^\s*#/.test(footer) ? '\n' : footer),
    ) +
    (leftovers && `\n${leftovers}`) +
    footer
  );
}

/** Applies an edit to a YAML text. */
export function editYaml(original: string, edit: Edit): string {
  if (edit.root.intact && !edit.root.from?.parent) return original;
  return withLineFeeds(original, (text) => {
    const document = parseYaml(text);
    return closeBlockScalars(write(contextOf(text, edit, document), document));
  });
}
