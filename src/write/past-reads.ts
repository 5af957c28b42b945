import { clone, getOwn, isMapping, setOwn } from '../base/data.js';
import { equal } from '../base/equality.js';
import type { Definition } from '../definition/definition.js';
import type { Document } from '../layers/document.js';
import type { Layer, Setting } from '../layers/setting.js';
import type { Borrowed } from './borrowed.js';

/** The settings of one read. The app may change what it was given, so the input is a copy. */
export interface PastRead {
  definition: Definition;
  root: Setting;
  input: unknown;
}

/** The definition's own file, if none of its values can be borrowed: it has no reference or tag, and is the only scope. */
function plainLayerIn(
  { file: { path }, expandEnv, files }: Definition,
  root: Setting,
): Layer | undefined {
  const file = root.cells.find(({ layer }) => layer.file === path)?.layer as Document | undefined;
  const mayRefer = expandEnv === true ? file?.texts.some((text) => text.includes('$')) : expandEnv;
  return files.length > 1 || file?.tagAt || mayRefer ? undefined : file;
}

/** A copy of a setting's input, but for the parts that are from the `plain` layer alone. */
function copyOf(
  setting: Setting | undefined,
  plain: Layer | undefined,
  input = setting?.input,
): unknown {
  if (setting?.cells.length === 1 && setting.cells[0]?.layer === plain && setting.parent)
    return input;
  if (!plain || !isMapping(input) || !setting?.children) return clone(input);
  const copy = { ...input };
  for (const child of setting.children) {
    const part = getOwn(input, child.key);
    if (typeof part === 'object') setOwn(copy, child.key, copyOf(child, plain, part));
  }
  return copy;
}

/**
 * What one instance has given the app from variables, references and tags, so that a write knows such a value
 * after its variable has changed. A read is looked into only once a later one differs, or a write asks.
 */
export class PastReads {
  private latest: PastRead | undefined;
  private readonly known = new Map<string, Borrowed>();

  /** `remember` adds what a read has borrowed to what is known. It is passed in so that a read does not load its code. */
  constructor(private readonly remember: (read: PastRead, known: Map<string, Borrowed>) => void) {}

  note(definition: Definition, root: Setting): void {
    const own = plainLayerIn(definition, root);
    if (own && root.cells.every(({ layer }) => layer === own || layer.source === 'default')) return;
    if (this.latest && !equal(this.latest.input, root.input)) this.digest();
    this.latest = { definition, root, input: this.latest?.input ?? copyOf(root, own) };
  }

  private digest(): void {
    if (this.latest) this.remember(this.latest, this.known);
    this.latest = undefined;
  }

  get borrowed(): Borrowed[] {
    this.digest();
    return [...this.known.values()];
  }
}
