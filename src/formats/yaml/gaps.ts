import type { Member } from '../splice/members.js';
import { reindent } from '../splice/source.js';
import type { YamlContext } from './block-value.js';
import { isBlock, type YamlEntry, type YamlNode } from './syntax.js';

/** The lines between the old entries of a container, with what those that are gone leave behind. */
export function gapsOf(
  context: YamlContext,
  container: YamlNode | undefined,
  column: number,
  members: readonly Member[],
): string[] {
  if (!container) return [''];
  const { source, frames, remarks, lineage } = context;
  const { entries, holder } = container;
  const indent = ' '.repeat(column);
  const written = new Set(members.map((member) => member.entry));
  const left = (entry: YamlEntry | undefined): string =>
    written.has(entry) && entry
      ? ''
      : remarks.free.asLines(remarks.free.leftBy(entry, entry?.merge), indent);
  if (!isBlock(container))
    return remarks.free
      .among(container)
      .map((free, i) => remarks.free.asLines(free, indent) + left(entries[i]));
  const inside = holder && frames.of(holder as YamlEntry).inside;
  const from = ' '.repeat(source.column(container.content));
  return [...entries, undefined].map((entry, i) => {
    const [previous, frame] = [entries[i - 1], entry].map((each) => each && frames.of(each));
    const [start, end] = [previous?.end ?? inside?.start, frame?.start ?? inside?.end];
    const gap = start === undefined || end === undefined ? '' : source.text.slice(start, end);
    const isGone =
      entry &&
      frame &&
      !entry.merge &&
      !lineage.carries(entry) &&
      !lineage.isUnsure(entry) &&
      !lineage.isOpened(entry.value);
    // The comments below a key are not surely its own, so they outlive it.
    return (
      reindent(gap + (isGone ? source.text.slice(frame.tail, frame.end) : ''), from, indent) +
      left(entry)
    );
  });
}
