import type { Path } from '../../base/key-path.js';
import type { Edit, EditNode } from '../../edit/edit-node.js';
import type { Shape } from '../../schema/shape.js';

/** A value that the file only points to: text with a `${reference}`, or a tagged value. */
export interface Indirect {
  path: Path;
  node: EditNode;
  /** Without one, it is a reference. */
  tag: string | undefined;
  /** What it stands for now. It throws if that cannot be told. */
  resolve(): unknown;
}

/** How a key that was typed in a forgiven way is read. */
export interface Forgiven {
  path: Path;
  /** The schema's spelling of the key. */
  key: string | number;
  /** The coerced value; `undefined` for an empty one. Without this member, the value is as it was typed. */
  value?: unknown;
  /** It counts as empty because it does not fit. */
  fault?: KeyFault;
}

/** A value that does not fit a step's `reads`, or that a step cannot be run on. */
export class KeyFault extends Error {
  // Private, so that a logger which prints an error's causes does not print the file's secrets.
  readonly #edit: Edit;

  constructor(
    edit: Edit,
    readonly path: Path,
    message: string,
  ) {
    super(message);
    this.#edit = edit;
  }

  get edit(): Edit {
    return this.#edit;
  }
}

/** How the app reads the file that is being migrated. The layers know that, and lie above the steps. */
export interface Reader {
  indirectsIn(edit: Edit): Indirect[];
  /** A text that is read as this one, though it may look like a reference. */
  escape(text: string): string;
  /**
   * All that a schema forgives in the data, and its aliases in other sections. A value that does not fit
   * throws a `KeyFault`, or in a forced migration is one of the `misfits`, which the step must leave alone.
   */
  forgive(
    edit: Edit,
    shape: Shape,
    skipped: readonly Path[],
  ): { forgiven: Forgiven[]; aliases: [from: Path, to: Path][]; misfits: KeyFault[] };
  /** What a shape makes of a value. With a node, that is a value of the file, and has its spelling. */
  readAs(shape: Shape, value: unknown, node?: EditNode): unknown;
  /** What a step has thrown about some data, without the secrets that it quotes. */
  scrub(message: string, data: unknown): string;
  /** The number or boolean that a text can be read as. */
  unquote(text: string): unknown;
  /** The text of a number whose spelling says more than its value, as `1.10` does. */
  oddSpelling(node: EditNode): string | undefined;
}
