import { isContainer, isMapping, leavesIn } from '../base/data.js';
import { type Path, pathTo } from '../base/key-path.js';
import { tryEncode } from '../schema/encode.js';
import { hasSecrets } from '../schema/shape.js';
import { nameOf, type Origin, rawOf, tagOf } from './origin.js';

/**
 * A value that the config has and the file must not be given in clear: one from a reference, a tag,
 * a variable or an override, or a secret from another file.
 */
export interface Loan {
  /** Its path in the config. */
  path: Path;
  output: unknown;
  /** The values that are all of it, in memory and on the way to a file. */
  forms: unknown[];
  /** The single values that the schema has made of it, where those are only parts. */
  parts: unknown[];
  isSecret: boolean;
  /** Names what it comes from, and holds no part of the value. */
  lender: string;
  /** The reference or tagged text that gives exactly this value. */
  standIn: string | undefined;
  /** The text to write for it, if it is a reference. */
  reference: string | undefined;
  /** The file that has it in clear, if one does. */
  holder: string | undefined;
  /** Its path in the file, if the file that is written has its stand-in. */
  filePath: Path | undefined;
}

/** A config's loans, and those that only its earlier reads had. */
export interface Loans {
  current: readonly Loan[];
  outdated: readonly Loan[];
}

/** Whether a value is text too long to be equal to another, or to lie in another, by chance. */
export function isTelling(value: unknown): boolean {
  return typeof value === 'string' && value.length >= 5;
}

/** Tells the loans of one config from its other values. */
export interface Borrower {
  /** The path of the file that is written, if it is known yet. */
  file: string | undefined;
  /** The files that lie over it. */
  overrideFiles: readonly string[];
}

/** Whether a value is from a variable or an override, or is a secret from another file. */
export function isForeign({ top, isSecret, setting }: Origin, borrower: Borrower): boolean {
  const layer = top?.layer;
  if (!layer || layer.source === 'default') return false;
  if (layer.file === undefined) return true;
  const holdsSecrets = isSecret || (setting?.shape.kind === 'list' && hasSecrets(setting.shape));
  return (
    layer.file !== borrower.file && (holdsSecrets || borrower.overrideFiles.includes(layer.file))
  );
}

function loanOf(origin: Origin, borrower: Borrower): Loan | undefined {
  const { top, input, setting } = origin;
  const lender = origin.lenderOf(top);
  if (!top || !(lender || isForeign(origin, borrower))) return undefined;
  const isWhole = lender === top;
  // A mapping is merged from all the layers, so only its keys have one origin.
  if (isMapping(input) && !isWhole) return undefined;
  const [tag, raw] = lender ? [tagOf(lender), rawOf(lender)] : [];
  const isInFile = top.layer.file === borrower.file;
  if (
    !isWhole &&
    (isInFile || borrower.file === undefined) &&
    isContainer(raw) &&
    leavesIn(raw).includes(input)
  )
    return undefined;
  const { output } = origin;
  const encoded = setting && tryEncode(setting.declared, output);
  const variables = String(raw)
    .match(/\$\{\w+/g)
    ?.map((name) => `${name}}`);
  return {
    path: pathTo(origin),
    output,
    forms: [...new Set([output, input, encoded ?? input])],
    parts: isContainer(encoded) && !isContainer(input) ? leavesIn(encoded) : [],
    isSecret: origin.isSecret,
    lender: tag ? `the tag "${tag}"` : (variables?.join(' and ') ?? nameOf(top.layer)),
    standIn: isWhole
      ? `${tag ?? ''} ${isContainer(raw) ? leavesIn(raw).join() : String(raw)}`
      : undefined,
    reference: isWhole && !tag ? String(raw) : undefined,
    holder: lender ? undefined : top.layer.file,
    filePath: isWhole && isInFile ? pathTo(top) : undefined,
  };
}

/** The loans in a value, outermost first. */
export function loansIn(origin: Origin, borrower: Borrower, into: Loan[] = []): Loan[] {
  const loan = loanOf(origin, borrower);
  if (loan) into.push(loan);
  for (const child of origin.children) loansIn(child, borrower, into);
  return into;
}
