import { getPath, isContainer, isMapping } from '../base/data.js';
import { formatPath, type Path } from '../base/key-path.js';
import type { Reading } from '../formats/format.js';
import type { Document } from '../layers/document.js';

/** The tags and warnings that a reading has, by path. */
export type Marks = { [Name in 'tags' | 'warnings']: NonNullable<Reading[Name]> };

/** What one file has, for looking up by path. */
export class FileIndex {
  /** The mappings and lists that are a directive, or have one inside. */
  readonly aroundDirectives = new Set<unknown>();
  /** The tags and warnings at and under each path. */
  private readonly marks = new Map<string, Marks>();

  constructor(
    { reading }: Document,
    private readonly includeKey: string | undefined,
  ) {
    const { data, tags = [], warnings = [] } = reading;
    if (includeKey !== undefined && includeKey[0] !== '!') this.findKeys(data);
    for (const tag of tags) {
      const isDirective = `!${tag.name}` === includeKey;
      for (const path of prefixesOf(tag.path))
        if (isDirective) this.aroundDirectives.add(getPath(data, path));
        else this.marksAt(path).tags.push(tag);
    }
    for (const warning of warnings)
      for (const path of prefixesOf(warning.path)) this.marksAt(path).warnings.push(warning);
  }

  private findKeys(value: unknown): boolean {
    if (!isContainer(value)) return false;
    let isFound = isMapping(value) && Object.hasOwn(value, this.includeKey as string);
    for (const child of Object.values(value)) if (this.findKeys(child)) isFound = true;
    if (isFound) this.aroundDirectives.add(value);
    return isFound;
  }

  private marksAt(path: Path): Marks {
    const marks = this.marks.get(formatPath(path)) ?? { tags: [], warnings: [] };
    this.marks.set(formatPath(path), marks);
    return marks;
  }

  marksUnder(path: Path): Marks | undefined {
    return this.marks.size > 0 ? this.marks.get(formatPath(path)) : undefined;
  }
}

function prefixesOf(path: Path): Path[] {
  return [[], ...path.map((_, index) => path.slice(0, index + 1))];
}
