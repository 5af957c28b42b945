import { entriesOf, getPath, isContainer } from '../base/data.js';
import type { Issue } from '../base/errors.js';
import { formatPath, type Key, type Path } from '../base/key-path.js';
import { type EditNode, freshNode, withChildren } from '../edit/edit-node.js';
import type { Notes } from '../formats/comments/notes.js';
import type { Document } from '../layers/document.js';
import { maskPath } from '../layers/secrets/classify.js';

/** A number's spelling that JSON, YAML and TOML all read as that number. */
const PLAIN_NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][-+]?\d+)?$/;

/** Builds the keys of a file for another format, and notes what that cannot hold. */
export class Converter {
  readonly issues: Issue[] = [];

  constructor(
    private readonly document: Document,
    private readonly target: string,
    private readonly notes: Notes | undefined,
    /** What the schema is given for a path of the file, if it has a use for that. */
    private readonly inputAt: (path: Path) => unknown,
    /** The file may hold secrets, and a mistyped one may have become a tag or part of a key. */
    private readonly secretive: boolean,
  ) {}

  report(severity: Issue['severity'], path: Path, message: string): void {
    const { document } = this;
    const site = path.length > 0 ? document.siteNear(path) : undefined;
    const shown = this.secretive ? maskPath(path, getPath(document.data, path)) : path;
    this.issues.push(document.issue(severity, shown, message, site));
  }

  /** A number or boolean with its spelling. Where the target cannot spell it so, the schema says what it means. */
  private spelled(value: unknown, path: Path): Pick<EditNode, 'value' | 'spelling'> {
    const text = this.document.spellingAt(path);
    if (text === undefined || text === String(value)) return { value };
    const isNumber = typeof value === 'number' || typeof value === 'bigint';
    const isSpellable = isNumber && PLAIN_NUMBER.test(text);
    const input = this.inputAt(path);
    if (input === text) return { value: text };
    if (isSpellable) return { value, spelling: text };
    // A postal code or an id has such zeros, and as a number it is another one in YAML 1.1.
    if (isNumber && input === undefined && /^[-+]?0\d/.test(text)) {
      this.report(
        'warning',
        path,
        'a number with leading zeros is written as text, which keeps them',
      );
      return { value: text };
    }
    const isFraction = /^[-+]?[\d_]*(?:\.|[\d_]e)/i.test(text) && Number.isSafeInteger(value);
    return isFraction && !Object.is(value, -0) ? { value, spelling: `${value}.0` } : { value };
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
    const input = value instanceof Date ? this.inputAt(path) : undefined;
    if (typeof input === 'string' && target !== 'toml') return input;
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
      this.report(
        'error',
        path,
        `${this.target} has no tags, so ${this.secretive ? 'this one' : `"${tag}"`} would be lost`,
      );
    const value = this.adapt(given, path);
    if (value === undefined) return [];
    const note = this.notes?.byKey.get(formatPath(path));
    if (!isContainer(value)) {
      const isSpelled = value !== null && typeof value !== 'string' && typeof value !== 'object';
      return [{ ...freshNode(key, value), ...(isSpelled && this.spelled(value, path)), note }];
    }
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
