import { occurrences } from '../../base/text.js';
import { defaultInput } from '../../schema/defaults.js';
import { holdsSecret, isWhollySecret } from '../../schema/secret-values.js';
import { hasSecrets, type Shape } from '../../schema/shape.js';
import type { Document } from '../document.js';
import { allSettings, type Cell, type Finding, type Setting } from '../setting.js';
import { expand, type ReferenceRules } from '../sources/references.js';
import {
  classify,
  eachLeaf,
  fusedName,
  isFusedSecret,
  isNamedSecret,
  type LeafVisitor,
} from './classify.js';
import { MASK, MaskedText } from './masked-text.js';
import { isPlainWord, SecretMatcher } from './matcher.js';
import { secretSpans } from './spans.js';

export { MASK } from './masked-text.js';

/** Whether a setting is wholly secret, or lies in one that is. */
export function liesInSecret(setting: Setting | undefined): boolean {
  if (!setting) return false;
  const { declared, shape, parent } = setting;
  return isWhollySecret(declared) || isWhollySecret(shape) || liesInSecret(parent);
}

/** Whether all of a setting's value is to be hidden: it is a secret, or has one where the walk did not reach. */
export function isHidden(setting: Setting): boolean {
  const { children, shape, declared, input } = setting;
  if (liesInSecret(setting)) return true;
  return !children && (hasSecrets(shape) || holdsSecret(declared, input));
}

/** The secrets of one config, for keeping them out of messages, frames, diffs and values. */
export class Secrets {
  /** Whether the schema has any. */
  readonly exist: boolean;
  readonly texts = new SecretMatcher();
  /** The values under a secret's name. Messages hide them, whatever the schema says. */
  private readonly named = new SecretMatcher();
  private readonly masked = new Map<string, MaskedText>();

  constructor(readonly root: Setting) {
    this.exist = hasSecrets(root.declared);
    for (const data of [root.input, ...root.cells.map(({ value }) => value)])
      eachLeaf(data, [], 'unknown', (path, value) => {
        if (isNamedSecret(path, value)) this.named.add(value);
      });
    if (!this.exist) return;
    const take: LeafVisitor = (_, value, standing) => {
      if (standing === 'secret' && typeof value !== 'boolean') this.texts.add(value);
    };
    for (const data of [root.input, ...root.cells.map(({ value }) => value)])
      classify([root.declared], data, [], take);
    for (const setting of allSettings(root).filter(isHidden)) {
      const { cells, top, input, declared } = setting;
      const values = [...cells, top].map((cell) => cell?.value);
      for (const value of new Set([...values, input ?? defaultInput(declared)])) {
        if (liesInSecret(setting)) eachLeaf(value, [], 'secret', take);
        else classify([declared], value, [], take);
      }
    }
  }

  /** The cells of a file that the settings take whole. */
  cellsIn({ file: own, includedIn: file = own }: Document): { cell: Cell; isHidden: boolean }[] {
    return allSettings(this.root).flatMap((setting) => {
      const isWhole = !setting.children && (setting.shape.kind !== 'object' || isHidden(setting));
      const cells = isWhole ? setting.cells.filter(({ layer }) => layer.file === file) : [];
      return cells.map((cell) => ({ cell, isHidden: isHidden(setting) }));
    });
  }

  /** A text without the secrets in it. In `isOwn` words of dcfg's, a plain word is a secret only where it is quoted. */
  scrub(text: string, isOwn = false, texts = this.texts): string {
    const isQuoted = (at: number): boolean => occurrences(text.slice(0, at), '"') % 2 === 1;
    const spans = texts
      .find(text)
      .filter(
        ({ start, end }) => !isOwn || !isPlainWord(text.slice(start, end)) || isQuoted(start),
      );
    return spans.length > 0 ? new MaskedText(text, spans).text : text;
  }

  /** What may be shown of a finding. Its key may have a value stuck to it. */
  maskFinding({ path, message, cell, custom }: Finding): Pick<Finding, 'path' | 'message'> {
    const fused = fusedName(cell?.key, cell?.value);
    const name = this.exist || isFusedSecret(cell?.key, cell?.value) ? fused : undefined;
    const shown = path.map((key) => (name !== undefined && key === cell?.key ? name + MASK : key));
    // A message has the key as it is or in quotes.
    const stuck =
      name === undefined ? [] : [String(cell?.key), JSON.stringify(cell?.key).slice(1, -1)];
    const named = stuck.reduce((text, key) => text.replaceAll(key, () => name + MASK), message);
    return { path: shown, message: this.scrub(this.scrub(named, !custom), !custom, this.named) };
  }

  /** A file's text with each line of each secret masked. */
  mask(document: Document): MaskedText {
    const masked =
      this.masked.get(document.file) ?? new MaskedText(document.text, secretSpans(document, this));
    this.masked.set(document.file, masked);
    return masked;
  }
}

/**
 * What someone's own code has said of an older file's data, without the secrets in that. They cannot be told
 * from other keys that the schema no longer has, so all of those count, also with their references expanded.
 */
export function scrubOldValues(
  text: string,
  rules: ReferenceRules & { shape: Shape },
  data: unknown,
): string {
  const { shape } = rules;
  const texts = new SecretMatcher();
  classify([shape], data, [], (path, value, standing) => {
    const isSuspect = hasSecrets(shape) && standing !== 'plain' && typeof value !== 'boolean';
    if (!isSuspect && !isNamedSecret(path, value)) return;
    texts.add(value);
    if (typeof value === 'string') texts.add(expand(value, rules).text);
  });
  return new MaskedText(text, texts.find(text)).text;
}
