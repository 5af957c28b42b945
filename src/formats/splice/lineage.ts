import { isContainer } from '../../base/data.js';
import type { Key } from '../../base/key-path.js';
import type { Edit, EditNode, Place } from '../../edit/edit-node.js';
import { type Entry, entryOf, type Syntax } from '../syntax.js';

/** Where a key of the data is spelled. */
export interface Spelled<V extends Syntax = Syntax> {
  value: V;
  /** It is spelled under another key too, which keeps the comments. */
  borrowed: boolean;
}

// The type of a method, so that a format's own lineage passes for a general one.
type Lookup<V extends Syntax> = { find(holder: V, key: Key): Spelled<V> | undefined }['find'];

function lookUpDirectly<V extends Syntax>(holder: V, key: Key): Spelled<V> | undefined {
  const value = entryOf(holder, key)?.value as V | undefined;
  return value && { value, borrowed: false };
}

/** Ties an edit to a syntax tree: which text each new value comes from, and which text lives on. */
export class Lineage<V extends Syntax = Syntax> {
  private readonly places = new Map<Place, Spelled<V> | undefined>();
  /** The entries that live on, each with the container that it is in now. */
  readonly homes = new Map<Entry, EditNode | undefined>();
  /** The entries that went into another key or item, which has their comments. */
  private readonly absorbed = new Set<Entry>();
  /** The entries whose value lives on under another key. */
  private readonly donors = new Set<Entry>();
  private readonly containers = new Set<Syntax>();
  private readonly intact = new Set<Syntax>();
  /** The containers with something inside that lives on, or may. */
  private readonly opened = new Set<Syntax>();
  private readonly unsure = new Set<Entry>();
  /** The containers that lost all their entries, with those that they lie in. */
  private readonly emptied = new Set<Syntax>();

  /** For each entry whose comment is to be replaced, the texts that it may have. */
  readonly outdated = new Map<Entry | undefined, string[]>();

  constructor(
    readonly edit: Edit,
    private readonly root: V | undefined,
    private readonly lookUp: Lookup<V> = lookUpDirectly,
  ) {
    this.record(edit.root, undefined);
    for (const place of edit.emptied ?? [])
      for (let at: Syntax | undefined = this.own(place); at; at = at.holder?.parent)
        this.emptied.add(at);
    for (const { place, was } of edit.rewordings ?? []) {
      const entry = this.entryAt(place);
      this.outdated.set(entry, [...(this.outdated.get(entry) ?? []), ...was]);
    }
    for (const place of edit.unsure) this.mark(this.unsure, this.entryAt(place));
  }

  private find(place: Place | undefined): Spelled<V> | undefined {
    if (!place) return undefined;
    if (!place.parent) return this.root && { value: this.root, borrowed: false };
    let found = this.places.get(place);
    if (!found) {
      const holder = this.find(place.parent);
      found = holder && this.lookUp(holder.value, place.key);
      if (found && holder?.borrowed) found = { ...found, borrowed: true };
      // Only the way to other places is worth its memory.
      if (found?.value.kind !== 'scalar') this.places.set(place, found);
    }
    return found;
  }

  private own(place: Place | undefined): V | undefined {
    const found = this.find(place);
    return found?.borrowed ? undefined : found?.value;
  }

  private mark(set: Set<Entry> | undefined, entry: Entry | undefined): void {
    if (entry) set?.add(entry);
    for (let at = entry?.parent; at && !this.opened.has(at); at = at.holder?.parent)
      this.opened.add(at);
  }

  private record(node: EditNode, home: EditNode | undefined): void {
    const [slot, value] = [this.slotOf(node), this.valueOf(node)];
    if (slot) this.homes.set(slot, home);
    this.mark(undefined, slot);
    for (const entry of this.absorbedBy(node)) this.mark(this.absorbed, entry);
    if (value?.holder !== slot) this.mark(this.donors, value?.holder);
    if (value && this.containerOf(node)) this.containers.add(value);
    if (!node.intact) for (const child of node.children()) this.record(child, node);
    else if (value && value.kind !== 'scalar') this.intact.add(value);
  }

  /** The entry that spells a place, unless that is only borrowed. */
  entryAt(place: Place | undefined): V['holder'] {
    return this.own(place)?.holder;
  }

  /** The entry whose comments and position a node inherits. */
  slotOf(node: EditNode): V['holder'] {
    return this.entryAt(node.slot);
  }

  /** The other entries whose comments a node inherits. */
  absorbedBy(node: EditNode): Entry[] {
    return node.absorbed?.flatMap((place) => this.entryAt(place) ?? []) ?? [];
  }

  /** The entry whose key a node's key is spelled after. */
  keyModelOf(node: EditNode): V['holder'] {
    return this.find(node.slot ?? (node.copy ? node.from : undefined))?.value.holder;
  }

  /** The value that a node was, where its text is the node's to take. */
  valueOf(node: EditNode): V | undefined {
    return node.copy ? undefined : this.own(node.from);
  }

  /** The value that a node is spelled after. */
  modelOf(node: EditNode): V | undefined {
    return this.find(node.from)?.value;
  }

  /** `valueOf`, if that and the node are both mappings or both lists. */
  containerOf(node: EditNode): V | undefined {
    if (!isContainer(node.value)) return undefined;
    const value = this.valueOf(node);
    return value?.kind === (Array.isArray(node.value) ? 'list' : 'map') ? value : undefined;
  }

  /** The entry that is gone and whose value a node took: as its own, when that is unwrapped or repeated, or as its key. */
  donorOf(node: EditNode): Entry | undefined {
    const holder = this.valueOf(node)?.holder;
    if (holder && this.isDonor(holder)) return holder;
    return this.entryAt(
      node.absorbed?.find(({ value }) => value === node.key || value === node.value),
    );
  }

  isDonor(entry: Entry): boolean {
    return this.donors.has(entry) && !this.homes.has(entry) && !this.absorbed.has(entry);
  }

  /** Whether an entry is some new key or item, which answers for all that is in it. */
  isSlot(entry: Entry): boolean {
    return this.homes.has(entry) || this.isWhole(entry.parent);
  }

  /** Whether an entry is still in its container, wherever that is now. */
  staysIn(entry: Entry): boolean {
    const home = this.homes.get(entry);
    return home ? this.containerOf(home) === entry.parent : this.isWhole(entry.parent);
  }

  /** Whether an entry is still in its container, as the same item if that is a list, and so are all that it lies in. */
  staysPut(entry: Entry): boolean {
    const item =
      typeof entry.key === 'number' ? this.homes.get(entry)?.children()[entry.key] : undefined;
    const { holder } = entry.parent;
    return (
      this.staysIn(entry) &&
      (!item || this.slotOf(item) === entry) &&
      (!holder || this.staysPut(holder))
    );
  }

  /** Whether an entry's comments go with some new key. */
  carries(entry: Entry): boolean {
    return this.isSlot(entry) || this.donors.has(entry) || this.absorbed.has(entry);
  }

  private isWhole(value: Syntax | undefined): boolean {
    return value !== undefined && (this.intact.has(value) || this.isWhole(value.holder?.parent));
  }

  /** Whether a container is in the new data. */
  keeps(value: Syntax): boolean {
    return this.containers.has(value) || this.isWhole(value);
  }

  /** Whether something inside a container lives on, or may. */
  feeds(value: Syntax): boolean {
    return this.opened.has(value);
  }

  /** Whether a container was taken apart or had no entries, and was not just removed with all that is in it. */
  isOpened(value: Syntax): boolean {
    const isHollow = (value.kind === 'map' || value.kind === 'list') && value.entries.length === 0;
    return isHollow || this.opened.has(value) || this.emptied.has(value);
  }

  /** Whether an entry that is gone may have moved. */
  isUnsure(entry: Entry): boolean {
    return this.unsure.has(entry);
  }
}
