import { isContainer, isMapping } from '../base/data.js';
import type { Issue, MigrationError } from '../base/errors.js';
import { formatPath, type Path, pathTo } from '../base/key-path.js';
import { Lines } from '../base/lines.js';
import type { Position, Span } from '../base/text.js';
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
  /** What to tell once the result is written. */
  notices?: Issue[] | undefined;
  /** Where it spans several files, those with the migration made and nothing else. */
  rendered?: Document | undefined;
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

/** A path in one file, counted from the top of its text. */
export interface FilePath {
  /** The file by itself: all of it, with its includes as they are typed. */
  readonly document: Document;
  readonly path: Path;
}

/** Where a document's data is written, if that is a section of its file or includes other files. */
export interface Parts {
  /** Each file by itself and once, the document's own first. */
  readonly files: readonly Document[];
  /** The file that gives the value at a path of the stored data, or has its key. */
  holderOf(path: Path, of: keyof Pick<Site, 'key' | 'value'>): FilePath | undefined;
  /** The path in one file that stands for a path of the stored data, also if another file overrides it. */
  pathIn(file: string, path: Path): Path | undefined;
  /** The single values of one file that other files override. */
  overriddenIn(file: string): Path[];
  /** The names that one file's directives give. */
  directivesIn(file: string): Path[];
}

function hasPast({ slot, from }: EditNode): boolean {
  return (slot ?? from) !== undefined;
}

/** The positions in one of several files, by the paths of the data that they make up. */
function outlineIn(parts: Parts, file: string): Outline | undefined {
  const outline = parts.files.find((each) => each.file === file)?.outline;
  const find = (path: Path): Site | undefined => {
    const own = parts.pathIn(file, path);
    return own && outline?.find(own);
  };
  return outline && { find, comments: outline.comments };
}

/**
 * A file as a layer. After steps have run in memory, it still knows where in its text each value is.
 * Its data has that of the files which it includes. Its text, lines and sites are those of one file:
 * `holderOf` gives the same document with those of the file that has a value.
 */
export class Document implements Layer {
  readonly source = 'file';
  readonly tagAt: ((path: Path) => string | undefined) | undefined;
  /** The name of its scope. A base or override file has none. */
  scope: string | undefined;
  /** The base of its relative paths. */
  root: string | undefined;
  /** Whether its references and tags count. */
  trusted: boolean | undefined;
  /** It is a scope's own file, and so may be written. A preset, a base file or an override file never is. */
  isScopeFile = true;
  /** The keys that lead to its data, where that is only a part of the file. */
  section: Path | undefined;
  parts: Parts | undefined;
  /** Where its text is that of an included file, the file that the document was opened as. */
  includedIn: string | undefined;
  migration: Migration | undefined;
  /** What has been found out about each file's text, shared with each changed form of this document. */
  private found = new Map<Stored | undefined, { outline?: Outline | null; lines?: Lines }>();

  constructor(
    readonly file: string,
    readonly format: Format,
    /** Nothing, if the file or its section is not there. */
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

  /** Each file that its data is from, by itself, its own first. */
  get files(): readonly [own: Document, ...Document[]] {
    return (this.parts?.files ?? [this]) as [Document];
  }

  /** The text of each of them. */
  get texts(): string[] {
    return this.files.map(({ text }) => text);
  }

  /** The same file with other data. */
  with(
    edit: Edit | undefined,
    stepWarnings = this.stepWarnings,
    migration = this.migration,
  ): Document {
    const { reading } = this;
    const tagAt = reading.tags?.length ? tagFinder(reading.tags, edit) : undefined;
    return this.copy({ edit, stepWarnings, migration, tagAt });
  }

  private copy(changes: { [Name in keyof Document]?: Document[Name] | undefined }): Document {
    return Object.assign(Object.create(Document.prototype), this, changes);
  }

  /** The same file with nothing done to it. */
  asStored(): Document {
    return this.with(undefined, []).copy({ migration: undefined });
  }

  /** The same document with the text of one of its files. */
  withTextOf({ file, format, stored }: Document): Document {
    if (file === this.file && stored === this.stored) return this;
    const top = this.includedIn ?? this.file;
    return this.copy({ file, format, stored, includedIn: file === top ? undefined : top });
  }

  /** The file that has the value at a path, or its key, and the path there. For a new key, those of the nearest old one. */
  filePathOf(path: Path, of: 'key' | 'value' = 'value'): FilePath | undefined {
    const { edit, parts } = this;
    if (!parts) return undefined;
    const node = edit && nodeAt(edit.root, path);
    const old = node && (hasPast(node) ? node : node.children().find(hasPast));
    const place = of === 'key' ? (old?.slot ?? old?.from) : (old?.from ?? old?.slot);
    const stored = edit ? place && pathTo(place) : path;
    const found = stored && parts.holderOf(stored, of);
    return found ?? (path.length > 0 ? this.filePathOf(path.slice(0, -1)) : undefined);
  }

  /** The same document with the text of the file that has the value at a path, or its key. */
  holderOf(path: Path, of: 'key' | 'value' = 'value'): Document {
    return this.withTextOf(this.filePathOf(path, of)?.document ?? this);
  }

  /** What its reader and its steps have to tell. */
  get warnings(): Issue[] {
    const read = (this.reading.warnings ?? []).map(({ path, message }) =>
      this.asStored().issueAt('warning', path, message),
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

  /** An issue that points at a key, or near it, in the file that has it. */
  issueAt(severity: Issue['severity'], path: Path, message: string): Issue {
    const holder = this.holderOf(path, 'key');
    return holder.issue(severity, path, message, holder.siteNear(path));
  }

  /** The file that has the value at a path, and where in it that value, or its key, starts. */
  locate(path: Path, of: 'key' | 'value' = 'value'): { file: string } & Partial<Position> {
    const holder = this.holderOf(path);
    const site = holder.siteNear(path);
    return { file: holder.file, ...(site && holder.lines.position(site[of].start)) };
  }

  private get known(): { outline?: Outline | null; lines?: Lines } {
    if (!this.found.has(this.stored)) this.found.set(this.stored, {});
    return this.found.get(this.stored) as object;
  }

  get lines(): Lines {
    this.known.lines ??= new Lines(this.text);
    return this.known.lines;
  }

  /** The positions in the text, if the format knows them. */
  get outline(): Outline | undefined {
    const { known, parts, stored } = this;
    try {
      known.outline ??=
        (stored && (parts ? outlineIn(parts, this.file) : this.format.locate?.(this.text))) ?? null;
    } catch {
      // A message without its line is better than one about the locator.
      known.outline = null;
    }
    return known.outline ?? undefined;
  }

  /** The stretches of the text with a value that another file overrides, and that the data therefore lacks. */
  get overridden(): Span[] {
    return this.spansOf(this.parts?.overriddenIn(this.file));
  }

  /** The stretches of the text that name included files. */
  get directives(): Span[] {
    return this.spansOf(this.parts?.directivesIn(this.file));
  }

  private spansOf(paths: readonly Path[] = []): Span[] {
    const own = this.files.find(({ file }) => file === this.file);
    return paths.flatMap((path) => own?.outline?.find(path)?.value ?? []);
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
      const old = node?.children().find(hasPast);
      return old && this.siteAt([...at, old.key]);
    };
    const site = this.siteAt(path) ?? (this.edit && inside(nodeAt(this.edit.root, path), path));
    if (site || path.length === 0) return site;
    const around = this.siteNear(path.slice(0, -1));
    return around && { key: around.key, value: around.key };
  }

  spellingAt(path: Path): string | undefined {
    if (this.edit && !nodeAt(this.edit.root, path)?.intact) return undefined;
    const holder = this.holderOf(path);
    const span = holder.siteAt(path)?.value;
    const text = span && holder.text.slice(span.start, span.end);
    // Under a tag, a number can stand in quotes.
    return text && /^[-+.\w:]+(?: [\d:.Z+-]+)?$/.test(text) ? text : undefined;
  }

  isExpanded(text: string): boolean {
    return this.edit?.expanded?.has(text) === true;
  }

  isAnchored(path: Path): boolean {
    const holder = this.holderOf(path, 'key');
    return holder.text.includes('&') && holder.siteAt(path)?.anchored === true;
  }
}
