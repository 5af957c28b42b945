import { describeValue, isMapping } from '../base/data.js';
import type { Path } from '../base/key-path.js';
import type { Finding, Layer, Setting } from '../layers/setting.js';
import { describeShape } from '../schema/describe.js';
import { encode, Unencodable } from '../schema/encode.js';
import { hasSecrets, type Shape } from '../schema/shape.js';
import { pathsIn, removePath, setPath } from './file-path.js';
import { type Spelling, spell } from './spell.js';

/** One key of the value that is being written. */
export interface Target {
  /** Its path in the value, and in the file. */
  path: Path;
  filePath: Path;
  shape: Shape;
  setting: Setting | undefined;
  root: string;
  /** The values that count as no change. The first is the schema's output. */
  known: unknown[];
  next: unknown;
  /** The values are inputs already, because a codec further up has been run backwards. */
  encoded: boolean;
  /** A transform further up may make something else of what is written. */
  doubtful: boolean;
}

/** Sets single values in a draft of a file's data, and keeps account of them. */
export class Setter {
  /** The keys that differ, by their path in the value. */
  readonly changed: Path[] = [];
  /** Changed keys that have no way back to the file, and those that must be checked once they are read again. */
  readonly oneWay: Path[] = [];
  readonly doubtful: Path[] = [];
  readonly findings: Finding[] = [];
  /** The paths in the file of the values that have been set. */
  protected readonly outright: Path[] = [];
  protected data: unknown;

  constructor(
    protected readonly file: Layer,
    protected spelling: Spelling,
  ) {}

  protected refuse(path: Path, message: string): void {
    this.findings.push({ severity: 'error', path, message, cell: undefined, points: 'value' });
  }

  /** The target's value in the form that the file has, or `undefined` if it has none. */
  protected toFile({ shape, next, path, root, encoded }: Target): unknown {
    try {
      return spell(shape, encoded ? next : encode(shape, next, path), root, this.spelling);
    } catch (error) {
      if (!(error instanceof Unencodable)) throw error;
      const found = hasSecrets(shape) ? 'a secret value' : describeValue(error.value);
      if (error.why === 'one-way') this.oneWay.push(error.path);
      else
        this.refuse(
          error.path,
          error.issue
            ? `${found} cannot be written: ${error.issue.message}`
            : `expected ${describeShape(error.shape)}, found ${found}`,
        );
      return undefined;
    }
  }

  protected replace(target: Target): void {
    const { path, filePath, setting, shape } = target;
    // Where a format has no null, a key whose default is null gets it by being absent.
    const isImplied =
      target.next === null && !this.spelling.hasNull && shape.fallback?.value() === null;
    const next = isImplied ? undefined : target.next;
    this.changed.push(path);
    if (target.doubtful || target.shape.opaque) this.doubtful.push(path);
    const value = next === undefined ? undefined : this.toFile(target);
    if (next === undefined)
      for (const each of setting ? pathsIn(this.file, setting) : [filePath])
        removePath(this.data, each);
    else if (filePath.length === 0) this.replaceTop(value);
    else if (value !== undefined) setPath(this.data, filePath, value);
    this.outright.push(filePath);
  }

  private replaceTop(value: unknown): void {
    for (const [key, child] of Object.entries(isMapping(value) ? value : {}))
      setPath(this.data, [key], child);
  }
}
