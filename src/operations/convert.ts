import { entriesOf, isContainer } from '../base/data.js';
import { type Issue, ValidationError } from '../base/errors.js';
import { formatPath, type Key, type Path } from '../base/key-path.js';
import { count } from '../base/text.js';
import { withChildren } from '../edit/amend.js';
import { type EditNode, editTo, freshNode } from '../edit/edit-node.js';
import { confirmEditable, editText } from '../formats/edit-text.js';
import { type Notes, notesOf } from '../formats/notes.js';
import { commentOf } from '../formats/splice/comment.js';
import type { Document } from '../layers/document.js';
import type { Definition } from '../pipeline/definition.js';
import { textOptions } from '../pipeline/open.js';

/** A file in another format, and what could not be brought over as it was. */
export interface Conversion {
  text: string;
  warnings: Issue[];
}

class Converter {
  readonly issues: Issue[] = [];

  constructor(
    private readonly document: Document,
    private readonly target: string,
    private readonly notes: Notes | undefined,
  ) {}

  report(severity: Issue['severity'], path: Path, message: string): void {
    const { document } = this;
    const site = path.length > 0 ? document.siteNear(path) : undefined;
    this.issues.push(document.issue(severity, path, message, site));
  }

  /** A value as the target can hold it, or `undefined`. */
  private adapt(value: unknown, path: Path): unknown {
    const { target } = this;
    const become = (what: string, other: unknown): unknown => {
      this.report(
        'warning',
        path,
        `${target} has no ${what}, so it is written as ${Array.isArray(other) ? 'a list' : 'text'}`,
      );
      return other;
    };
    if (value instanceof Set) return become('sets', [...value]);
    if (value instanceof RegExp)
      return become('regular expressions', value.flags ? String(value) : value.source);
    if (value instanceof Date && target !== 'toml')
      return become('dates', value.toISOString().replace('.000', ''));
    const isLost =
      value === null
        ? target === 'toml'
        : typeof value === 'number' && !Number.isFinite(value) && /^jsonc?$/.test(target);
    if (isLost) this.report('error', path, `${target} has no ${value}`);
    return isLost ? undefined : value;
  }

  node(key: Key, given: unknown, path: Path): EditNode[] {
    const tag = this.document.tagAt?.(path);
    if (tag !== undefined)
      this.report('error', path, `${this.target} has no tags, so "${tag}" would be lost`);
    const value = this.adapt(given, path);
    if (value === undefined) return [];
    const note = this.notes?.byKey.get(formatPath(path));
    if (!isContainer(value)) return [{ ...freshNode(key, value), note }];
    const children = entriesOf(value).flatMap(([name, child]) =>
      this.node(name, child, [...path, name]),
    );
    return [
      {
        ...withChildren(
          freshNode(key, value),
          Array.isArray(value) ? children.map((child, i) => ({ ...child, key: i })) : children,
        ),
        note,
      },
    ];
  }
}

/** Converts a document. What the target cannot hold is an error, unless `lossy` lets it be left out. */
export function convert(document: Document, to: Definition, lossy: boolean): Conversion {
  confirmEditable(to);
  const { format } = to;
  const { text, data, outline } = document;
  if (format === document.format) return { text, warnings: [] };
  const notes = outline && format.comment ? notesOf(text, data, outline) : undefined;
  const converter = new Converter(document, format.name, notes);
  const [root] = converter.node('', data, []) as [EditNode];
  if (!notes && outline?.comments.length)
    converter.report(
      'warning',
      [],
      `${format.name} has no comments, so ${count(outline.comments.length, 'comment')} could not be carried over`,
    );
  if (document.isAnchored([]))
    converter.report('warning', [], `${format.name} has no anchors, so each alias is written out`);
  if (document.format.name === 'junk' && /\(\s*(?:env|path)\s*\)/.test(text))
    converter.report('warning', [], 'variables are written with the values that they have now');
  const errors = converter.issues.filter(({ severity }) => severity === 'error');
  if (errors.length > 0 && !lossy) throw new ValidationError(errors, { file: document.file });
  const linesOf = (lines: readonly (string | null)[] = []): string =>
    lines
      .map((line) => `${line === null ? '' : commentOf(format.comment as string, line)}\n`)
      .join('');
  const edited = editText(linesOf(notes?.header), editTo(root), format, textOptions(to));
  const footer = linesOf(notes?.footer).trim();
  return {
    text: edited.text + (footer && `\n${footer}\n`),
    warnings: [
      ...document.warnings,
      ...converter.issues.map((issue): Issue => ({ ...issue, severity: 'warning' })),
    ],
  };
}
