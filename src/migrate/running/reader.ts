import type { Path } from '../../base/key-path.js';
import type { Edit, EditNode } from '../../edit/edit-node.js';
import type { Shape } from '../../schema/shape.js';

/** A value that the file only points to: text with a reference, or a tagged value. */
export interface Indirect {
  path: Path;
  node: EditNode;
  /** Without one, it is a reference. */
  tag: string | undefined;
  /** What it stands for now, with a variable as text. It throws if that cannot be told. */
  give(): unknown;
}

/** A reference or a tag with what it stands for now. */
export interface Resolved extends Indirect {
  /** What a step is given for it; `undefined` if there is nothing. */
  value: unknown;
  /** The same before a variable's text was given a type. */
  given?: unknown;
  /** Why it has no value. */
  failure?: unknown;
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
  /** What a text in the file stands for, as far as its references have values. */
  expand(text: string): string;
  /**
   * What a reference or a tag stands for now, in the type that it would have in the file, where it has one of
   * these shapes. `isDeclared` says that they are from a step's `reads`, and not from the latest schema.
   */
  resolve(indirect: Indirect, shapes: readonly Shape[], isDeclared: boolean): Resolved;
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
