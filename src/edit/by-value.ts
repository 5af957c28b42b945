import { groupBy, isContainer, isMapping } from '../base/data.js';
import { type After, eachNode, takeValue } from './after.js';
import { type Before, isGone } from './before.js';
import { pairUp } from './pair.js';
import type { Unmatched } from './unmatched.js';

function isFilled(node: Before | After): boolean {
  return isContainer(node.value) && node.children.length > 0;
}

function linkEqual(open: Unmatched, include: (node: Before | After) => boolean): void {
  const sources = groupBy(open.sources.filter(include), open.print);
  if (sources.size === 0) return;
  for (const [value, targets] of groupBy(open.targets.filter(include), open.print)) {
    const candidates = sources.get(value);
    if (!candidates) continue;
    pairUp({ sources: candidates, targets }, open);
    const [only, other] = candidates;
    // One key spread over several: the others are copies, and keep its spelling and tag.
    if (only?.valueTaken && !other)
      for (const target of targets) if (!target.from && !target.madeFrom) target.copyOf = only;
  }
}

/** A mapping or list that equals one that is gone. */
export function equalContainers(open: Unmatched): void {
  linkEqual(open, isFilled);
}

/** A scalar that equals one that is gone. Order, names and nearness decide between several. */
export function equalScalars(open: Unmatched): void {
  linkEqual(open, (node) => !isFilled(node));
}

/** `c = b; b = a; delete a` leaves a `b`, but it is the old `a`, and the old `b` is now `c`. */
export function shiftedChains({ sources: all, targets, print, linker }: Unmatched): void {
  const gone = groupBy(all, (source) => source.parent);
  for (const [parent, added] of groupBy(targets, (target) => target.parent as After)) {
    const sources = gone.get(parent.from);
    if (!sources || !isMapping(parent.value)) continue;
    const [sourceOf, targetOf] = [groupBy(sources, print), groupBy(added, print)];
    for (const middle of parent.children) {
      const old = middle.slot;
      if (
        !old?.readAt ||
        old !== middle.from ||
        isContainer(old.value) ||
        print(old) === print(middle)
      )
        continue;
      const [source, target] = [
        sourceOf.get(print(middle))?.shift(),
        targetOf.get(print(old))?.shift(),
      ];
      if (!source || !target || target.slot || source.slotTaken) continue;
      middle.slot = undefined;
      old.slotTaken = false;
      linker.link(target, old);
      linker.link(middle, source);
    }
  }
}

/** A key that was overwritten with another's value has that value's spelling: `3.10` over `3.1`. */
export function overwrites(open: Unmatched): void {
  eachNode(open.root, (node) => {
    const source = node.slot && node.from === node.slot ? open.lastRead(node) : undefined;
    const isSame =
      source && isGone(source) && !isContainer(source.value) && source.value === node.value;
    if (isSame) takeValue(node, source);
  });
}

/** A new key written straight after a read of the same value is a copy of it. A piece of that text stands beside it. */
export function copies(open: Unmatched): void {
  for (const target of open.targets) {
    const source = open.lastRead(target);
    if (!source || isContainer(source.value)) continue;
    if (source.value === target.value) target.copyOf ??= source;
    else if (isPieceOf(source, target)) target.beside = source;
  }
}

/** Whether a new key holds part of a text whose key has a successor, as `port` does of `address` once `host` is that. */
function isPieceOf(source: Before, { value }: After): boolean {
  if (!source.slotTaken || typeof source.value !== 'string') return false;
  return value !== '' && !isContainer(value) && source.value.includes(String(value));
}
