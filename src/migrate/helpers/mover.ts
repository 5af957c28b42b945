import { type Container, getOwn, getPath, isContainer, setOwn } from '../../base/data.js';
import { type Key, type Path, pathTo } from '../../base/key-path.js';
import type { Before } from '../../edit/before.js';
import type { Draft } from '../../edit/draft.js';
import type { Rewording } from '../../edit/edit-node.js';

/** A value on its way, and the old one that it is. */
export interface Taken {
  value: unknown;
  origin?: Before | undefined;
}

/** Changes a draft's keys and items, keeping track of where each old value is now. */
export class Mover {
  private readonly keys = new Map<Container, Map<string, Before | undefined>>();
  private readonly items = new Map<Container, (Before | undefined)[]>();

  constructor(private readonly draft: Draft) {}

  private originsIn(holder: Container): Map<string, Before | undefined> | (Before | undefined)[] {
    let origins = this.keys.get(holder) ?? this.items.get(holder);
    if (origins) return origins;
    const old = this.draft.identities.get(holder)?.children;
    if (Array.isArray(holder)) {
      origins = holder.map((_, index) => old?.[index]);
      this.items.set(holder, origins);
    } else {
      origins = new Map(old?.map((child) => [String(child.key), child]));
      this.keys.set(holder, origins);
    }
    return origins;
  }

  /** Takes a key or item out. */
  take(holder: Container, key: Key): Taken {
    const [origins, value] = [this.originsIn(holder), getOwn(holder, key)];
    if (Array.isArray(origins)) {
      (holder as unknown[]).splice(Number(key), 1);
      return { value, origin: origins.splice(Number(key), 1)[0] };
    }
    const origin = origins.get(String(key));
    origins.delete(String(key));
    Reflect.deleteProperty(holder, key);
    return { value, origin };
  }

  /** Takes out a key whose setting lives on in another, so that its comments are not lost. */
  supersede(holder: Container, key: Key): void {
    const { origin } = this.take(holder, key);
    if (origin) this.draft.superseded.push(origin);
  }

  /** Sets a key, or inserts an item before the one with this index. */
  put(holder: Container, key: Key, { value, origin }: Taken): void {
    const origins = this.originsIn(holder);
    if (Array.isArray(origins)) {
      (holder as unknown[]).splice(Number(key), 0, value);
      origins.splice(Number(key), 0, origin);
    } else {
      setOwn(holder, key, value);
      if (origin) origins.set(String(key), origin);
    }
  }

  private originOf(holder: Container, key: Key): Before | undefined {
    const origins = this.originsIn(holder);
    return Array.isArray(origins) ? origins[Number(key)] : origins.get(String(key));
  }

  /** Asks for new words in the comments that a key has brought from the file. */
  reword(holder: Container, key: Key, words: Omit<Rewording, 'place'>): void {
    const { slot, absorbed } = this.originOf(holder, key)?.node ?? {};
    const place = slot ?? absorbed?.[0];
    if (place) this.draft.rewordings.push({ ...words, place });
  }

  /** The path that the value at a path of `data` had when the draft was made. */
  pathBefore(data: unknown, path: Path): Path {
    const [holder, key] = [getPath(data, path.slice(0, -1)), path.at(-1)];
    if (key === undefined || !isContainer(holder)) return path;
    const origin = this.originOf(holder, key);
    return origin ? pathTo(origin) : [...this.pathBefore(data, path.slice(0, -1)), key];
  }

  /** Puts a mapping's renamed keys back where they stood, since the order of rules and routes can matter. */
  private restoreOrder(mapping: Container, origins: Map<string, Before | undefined>): void {
    const home = this.draft.identities.get(mapping);
    if (!home || ![...origins].some(([key, from]) => from?.parent === home && from.key !== key))
      return;
    const ranks = new Map<Before | undefined, number>(home.children.map((child, i) => [child, i]));
    const rankOf = (key: string): number => ranks.get(origins.get(key)) ?? ranks.size;
    for (const key of Object.keys(mapping).sort((a, b) => rankOf(a) - rankOf(b))) {
      // By its descriptor, since reading a key of the draft would count as a use of its value.
      const descriptor = Object.getOwnPropertyDescriptor(mapping, key) as PropertyDescriptor;
      Reflect.deleteProperty(mapping, key);
      Object.defineProperty(mapping, key, descriptor);
    }
  }

  /** Tells the draft where the values that have moved are. */
  finish(): void {
    for (const [mapping, origins] of this.keys) this.restoreOrder(mapping, origins);
    for (const [into, origins] of [...this.keys, ...this.items]) {
      const home = this.draft.identities.get(into);
      for (const [key, from] of origins.entries()) {
        const stayed = !Array.isArray(into) && from?.parent === home && from?.key === key;
        if (from && !stayed) this.draft.moves.push({ from, into, key });
      }
    }
  }
}
