import { isContainer, isMapping } from '../base/data.js';
import type { Issue, MigrationError } from '../base/errors.js';
import { formatPath, type Path, pathTo } from '../base/key-path.js';
import { Lines } from '../base/lines.js';
import type { Edit, EditNode } from '../edit/edit-node.js';
import { nodeAt } from '../edit/find-node.js';
import type { Stored } from '../file/load.js';
import type { Format, Outline, Reading, Site } from '../formats/format.js';
import type { KeyChange } from '../migrate/key-changes.js';
import type { Layer } from './setting.js';

/** What steps have done to a file in memory. */
export interface Migration {
  from: number;
  to: number;
  applied: string[];
  changes: KeyChange[];
  /** Why the result must not be written. */
  hold?: MigrationError | undefined;
}

/** Gives the tag of the value at a path. A value that an edit has moved keeps its tag while it keeps its kind. */
function tagFinder(
  found: NonNullable<Reading['tags']>,
  edit: Edit | undefined,
): (path: Path) => string | undefined {
  const tags = new Map(found.map(({ path, name }) => [formatPath(path), name]));
  return (path) => {
    if (!edit) return tags.get(formatPath(path));
    const { from, value } = nodeAt(edit.root, path) ?? {};
    const sameKind = isContainer(value)
      ? Array.isArray(value) === Array.isArray(from?.value) && isContainer(from?.value)
      : typeof value === typeof from?.value;
    return from && sameKind && !edit.untagged.has(from)
      ? tags.get(formatPath(pathTo(from)))
      : undefined;
  };
}

/** A file as a layer. After steps have run in memory, it still knows where in its text each value is. */
export class Document implements Layer {
  readonly source = 'file';
  readonly tagAt: ((path: Path) => string | undefined) | undefined;
  /** The name of its scope. A base or override file has none. */
  scope: string | undefined;
  migration: Migration | undefined;
  /** What has been found out about the text, shared with each changed form of this document. */
  private found: { outline?: Outline | null; lines?: Lines } = {};

  constructor(
    readonly file: string,
    readonly format: Format,
    /** Nothing, if the file is not there. */
    readonly stored: Stored | undefined,
    readonly reading: Reading,
    /** What has been done to its data. */
    readonly edit?: Edit,
    /** What the steps that did so have to tell. */
    readonly stepWarnings: readonly Issue[] = [],
  ) {
    if (reading.tags?.length) this.tagAt = tagFinder(reading.tags, edit);
  }

  get text(): string {
    return this.stored?.text ?? '';
  }

  get data(): unknown {
    return this.edit
      ? this.edit.root.value
      : isMapping(this.reading.data) || !this.reading.empty
        ? this.reading.data
        : {};
  }

  /** The same file with other data. */
  with(
    edit: Edit | undefined,
    stepWarnings = this.stepWarnings,
    migration = this.migration,
  ): Document {
    const changed = new Document(
      this.file,
      this.format,
      this.stored,
      this.reading,
      edit,
      stepWarnings,
    );
    changed.found = this.found;
    changed.scope = this.scope;
    changed.migration = migration;
    return changed;
  }

  /** The same file with nothing done to it. */
  asStored(): Document {
    return Object.assign(this.with(undefined, []), { migration: undefined });
  }

  /** What its reader and its steps have to tell. */
  get warnings(): Issue[] {
    const read = (this.reading.warnings ?? []).map(({ path, message }) =>
      this.issue('warning', path, message, this.outline?.find(path)),
    );
    return [...read, ...this.stepWarnings];
  }

  /** An issue with this file. With a site, it points at the key there. */
  issue(severity: Issue['severity'], path: Path, message: string, site?: Site): Issue {
    return {
      severity,
      path: formatPath(path),
      message,
      source: 'file',
      file: this.file,
      ...(site && this.lines.position(site.key.start)),
    };
  }

  get lines(): Lines {
    this.found.lines ??= new Lines(this.text);
    return this.found.lines;
  }

  /** The positions in the text, if the format knows them. */
  get outline(): Outline | undefined {
    try {
      this.found.outline ??= (this.stored && this.format.locate?.(this.text)) ?? null;
    } catch {
      // A message without its line is better than one about the locator.
      this.found.outline = null;
    }
    return this.found.outline ?? undefined;
  }

  /** Where in the text the key and the value at a path of the data stand. */
  siteAt(path: Path): Site | undefined {
    if (!this.edit) return this.outline?.find(path);
    const { slot, from } = nodeAt(this.edit.root, path) ?? {};
    const [key, value] = [slot ?? from, from ?? slot].map(
      (place) => place && this.outline?.find(pathTo(place)),
    );
    return key && value && { ...value, key: key.key };
  }

  /** `siteAt`; for a key that a step made, the site of something in it, or else around it. */
  siteNear(path: Path): Site | undefined {
    const inside = (node: EditNode | undefined, at: Path): Site | undefined => {
      const old = node?.children().find((child) => child.slot ?? child.from);
      return old && this.siteAt([...at, old.key]);
    };
    const site = this.siteAt(path) ?? (this.edit && inside(nodeAt(this.edit.root, path), path));
    if (site || path.length === 0) return site;
    const around = this.siteNear(path.slice(0, -1));
    return around && { key: around.key, value: around.key };
  }

  spellingAt(path: Path): string | undefined {
    if (this.edit && !nodeAt(this.edit.root, path)?.intact) return undefined;
    const span = this.siteAt(path)?.value;
    const text = span && this.text.slice(span.start, span.end);
    // Under a tag, a number can stand in quotes.
    return text && /^[-+.\w:]+(?: [\d:.Z+-]+)?$/.test(text) ? text : undefined;
  }

  isAnchored(path: Path): boolean {
    return this.text.includes('&') && this.siteAt(path)?.anchored === true;
  }
}
