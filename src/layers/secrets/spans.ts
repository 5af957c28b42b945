import { entriesOf, isContainer } from '../../base/data.js';
import { fold, isSecretName } from '../../base/key-names.js';
import { type Path, pathTo } from '../../base/key-path.js';
import { PathSet } from '../../base/path-set.js';
import type { Span } from '../../base/text.js';
import type { Site } from '../../formats/format.js';
import { declaredNames } from '../../schema/declared-keys.js';
import { hasSecrets, type Shape } from '../../schema/shape.js';
import type { Document } from '../document.js';
import type { Cell, Setting } from '../setting.js';
import {
  classify,
  eachLeaf,
  fusedName,
  isFusedSecret,
  isNamedSecret,
  SECRET_WORD,
} from './classify.js';
import { isPlainWord, type SecretMatcher } from './matcher.js';

/** A quoted text or a bare word that no colon follows, and that is no anchor, alias or tag. */
const LOOSE_VALUE = /("(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|[^\s,:{}[\]"']+)(\s*:)?/g;

/** The tag and anchor at the end of a text, whose value may start on the next line. */
const PROPERTIES = /(?<=[:,[-] +|\[)(?:[!&]\S*\s+)?[!&]\S*\s*$/;

/** A key at the start of a line, with a single value and no comment. */
const KEYED_VALUE =
  /^[ \t-]*["']?(\w[\w-]*)["']? *: +("[^\r\n]*"|[^\s#[{&*](?:[^\r\n#]*[^\s#,])?)/gm;

/** A setting in a comment: its name, and the rest of the line. */
const COMMENTED_VALUE = /(?<![\w-])([\w-]+)["']? *[:=] *(?=(\S[^\r\n]*))/g;

/** Whether a value that the schema has no use for is to be hidden. */
type Suspicion = (path: Path, value: unknown) => boolean;

/** Whether a value is the schema's address, or a number at the top as small as a version. */
function isBookkeeping(path: Path, value: unknown): boolean {
  const isSmall = Number.isInteger(value) && Math.abs(value as number) < 100;
  return path.length === 1 && (path[0] === '$schema' || isSmall);
}

/** Finds the stretches of one file's text that may be secret. */
class SpanFinder {
  readonly spans: Span[] = [];
  /** Where the values start that may be shown, and where the keys do. */
  private readonly shown = new Set<number>();
  private readonly keys = new Set<number>();
  /** The keys, single values and comments. What lies between them has not reached the data. */
  private readonly known: Span[] = [];

  constructor(
    private readonly document: Document,
    private readonly shape: Shape,
  ) {}

  private hide(site: Site | undefined, path: Path, value: unknown): void {
    if (!site) return;
    const name = fusedName(path.at(-1), value);
    if (name) this.spans.push({ start: site.key.start + name.length, end: site.key.end });
    const { start, end } = site.value;
    // A password that starts with ! or & and has no quotes is taken for a tag or an anchor.
    const before = this.document.text.slice(Math.max(0, start - 200), start);
    const lead = /[!&]/.test(before) ? PROPERTIES.exec(before) : undefined;
    this.spans.push({ start: start - (lead?.[0].length ?? 0), end });
  }

  /** Hides the secrets and unknown values of the data. The settings know aliases and old names, so they come first. */
  inData(secret: PathSet, plain: PathSet, isSuspect: Suspicion): void {
    const { document } = this;
    classify([this.shape], document.data, [], (path, value, standing) => {
      const site = document.siteAt(path);
      const isUnknown = standing === 'unknown' && !plain.covers(path);
      if (standing === 'secret' || secret.covers(path) || (isUnknown && isSuspect(path, value))) {
        this.hide(site, path, value);
      } else if (site) this.shown.add(site.value.start);
      if (isNamedSecret(path, value) || isFusedSecret(path.at(-1), value))
        this.hide(site, path, value);
    });
  }

  /** Hides the values that steps have dropped, and those that had a secret's name before the steps. */
  inOldData(isSuspect: Suspicion): void {
    const { edit, reading, outline } = this.document;
    if (!edit) return;
    eachLeaf(reading.data, [], 'unknown', (path, value) => {
      const site = outline?.find(path);
      const isDropped = site && !this.shown.has(site.value.start) && isSuspect(path, value);
      if (isDropped || isNamedSecret(path, value)) this.hide(site, path, value);
    });
  }

  private survey(holder: unknown, at: Path): void {
    for (const [key, value] of isContainer(holder) ? entriesOf(holder) : []) {
      const site = this.document.outline?.find([...at, key]);
      if (site) this.known.push(site.key, ...(isContainer(value) ? [] : [site.value]));
      if (site && typeof key === 'string') this.keys.add(site.key.start);
      this.survey(value, [...at, key]);
    }
  }

  /** Hides the values that the data lacks: a duplicate key's, or one in a merge that a key overrides. */
  betweenValues(): void {
    const { text, reading, outline, format } = this.document;
    this.survey(reading.data, []);
    // TOML has neither, and names a table again in each header under it.
    if (format.name === 'toml') return;
    const known = [...this.known, ...this.document.directives, ...(outline?.comments ?? [])].sort(
      (a, b) => a.start - b.start,
    );
    let at = 0;
    for (const { start, end } of [...known, { start: text.length, end: text.length }]) {
      for (const { index, 1: word = '', 2: colon } of text.slice(at, start).matchAll(LOOSE_VALUE)) {
        if (!colon && /^(?![&*!]).*[\p{L}\p{N}]/u.test(word))
          this.spans.push({ start: at + index, end: at + index + word.length });
      }
      at = Math.max(at, end);
    }
  }

  /** Hides what a duplicate key or a merge has replaced under a secret's name. The data lacks it. */
  inDuplicates(): void {
    const { text } = this.document;
    for (const { index, 0: lead, 1: name, 2: value = '' } of text.matchAll(KEYED_VALUE)) {
      const start = index + lead.length - value.length;
      if (isSecretName(name) && !this.shown.has(start))
        this.spans.push({ start, end: start + value.length });
    }
  }

  /** Hides a secret that has been commented out. */
  inComments(): void {
    const { text, outline } = this.document;
    if (!outline?.comments.length) return;
    const names = new Set([...declaredNames(this.shape, hasSecrets)].map(fold));
    for (const { start, end } of outline.comments) {
      for (const found of text.slice(start, end).matchAll(COMMENTED_VALUE)) {
        const [lead, name = '', value = ''] = found;
        const from = start + found.index + lead.length;
        if (/\w/.test(value) && (names.has(fold(name)) || isSecretName(name)))
          this.spans.push({ start: from, end: from + value.length });
      }
    }
  }

  /** Hides each other copy of a secret, but for a key that a weak one is the name of. */
  copies(found: readonly Span[]): void {
    for (const span of found) {
      const isKey = this.keys.has(span.start) || this.keys.has(span.start - 1);
      if (!isKey || !isPlainWord(this.document.text.slice(span.start, span.end)))
        this.spans.push(span);
    }
  }
}

/** What the settings tell of their secrets. */
interface KnownSecrets {
  readonly root: Setting;
  readonly exist: boolean;
  readonly texts: SecretMatcher;
  cellsIn(document: Document): { cell: Cell; isHidden: boolean }[];
}

/** The stretches of a file's text that may be secret. If the schema has no secret, they are those under a secret's name. */
export function secretSpans(document: Document, secrets: KnownSecrets): Span[] {
  const { root, exist, texts } = secrets;
  if (!exist && !document.texts.some((text) => SECRET_WORD.test(text))) return [];
  const [secret, plain] = [new PathSet(), new PathSet()];
  for (const { cell, isHidden } of secrets.cellsIn(document))
    (isHidden ? secret : plain).add(pathTo(cell));
  const isSuspect: Suspicion = (path, value) => exist && !isBookkeeping(path, value);
  const finder = new SpanFinder(document, root.declared);
  finder.inData(secret, plain, isSuspect);
  finder.inOldData(isSuspect);
  finder.inComments();
  finder.inDuplicates();
  if (exist) {
    finder.betweenValues();
    finder.spans.push(...document.overridden);
    finder.copies(texts.find(document.text));
  }
  return finder.spans;
}
