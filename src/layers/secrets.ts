import { entriesOf, isContainer, mapValues } from '../base/data.js';
import { type Key, type Path, pathTo } from '../base/key-path.js';
import type { Span } from '../base/text.js';
import { hasSecrets } from '../schema/shape.js';
import type { Document } from './document.js';
import { allSettings, childSetting, type Finding, isSecret, type Setting } from './setting.js';

/** What stands in for a secret. */
export const MASK = '***';

/** Keys that the schema no longer has, or never had, may hold secrets too. */
const SECRET_NAME =
  /pass(?:word|wd|phrase)?$|secret|token$|credential|(?:api|private|access)[-_]?key/i;

/** Shorter secrets are masked only in their place: elsewhere the same letters are chance. */
const TELLING_LENGTH = 5;

function leavesOf(value: unknown, path: Path, into: [Path, unknown][] = []): [Path, unknown][] {
  if (!isContainer(value)) into.push([path, value]);
  else for (const [key, child] of entriesOf(value)) leavesOf(child, [...path, key], into);
  return into;
}

/** Whether all of a setting's value is to be hidden: it is a secret, or has one where the walk did not reach. */
export function isHidden(setting: Setting): boolean {
  return isSecret(setting) || (!setting.children && hasSecrets(setting.shape));
}

/** A value with its secrets masked. */
export function maskValue(setting: Setting | undefined, value: unknown): unknown {
  if (!setting || value === undefined || value === null) return value;
  const isEmpty = isContainer(value) && entriesOf(value).length === 0;
  if (isHidden(setting) && !isEmpty) return MASK;
  const inner = value instanceof Set ? [...value] : value;
  if (!isContainer(inner)) return value;
  return hasSecrets(setting.shape)
    ? mapValues(inner, (child, key: Key) => maskValue(childSetting(setting, key), child))
    : value;
}

/** The secrets of one config, for keeping them out of messages, frames and diffs. */
export class Secrets {
  private readonly settings: Setting[];
  private readonly texts: string[];
  private readonly spans = new Map<string, Span[]>();
  private readonly exist: boolean;

  constructor(
    root: Setting | undefined,
    private readonly findings: readonly Finding[] = [],
  ) {
    this.exist = root !== undefined && hasSecrets(root.declared);
    this.settings = root && this.exist ? allSettings(root).filter(isHidden) : [];
    const values = this.settings.flatMap(({ cells, top }) =>
      [...cells, top].flatMap((cell) => leavesOf(cell?.value, [])),
    );
    const texts = values.flatMap(([, value]) =>
      value === undefined || value === null || /^\$\{\w+\}$/.test(String(value))
        ? []
        : String(value).split('\n'),
    );
    this.texts = [...new Set(texts)]
      .filter((text) => text.trim().length >= TELLING_LENGTH)
      .sort((a, b) => b.length - a.length);
  }

  /** A message without the secrets that someone's own code has put in it. */
  scrub(message: string): string {
    return this.texts.reduce((text, secret) => text.replaceAll(secret, MASK), message);
  }

  private find(document: Document): Span[] {
    const cells = [
      ...this.settings.flatMap((setting) => setting.cells),
      ...this.findings.flatMap(({ unknown, cell }) => (unknown && cell ? [cell] : [])),
    ];
    const own = cells.filter(({ layer }) => layer.file === document.file);
    const named = leavesOf(document.reading.data, []).filter(
      ([path, value]) =>
        typeof value !== 'boolean' &&
        SECRET_NAME.test(String(path.findLast((key) => typeof key === 'string'))),
    );
    const sites = [
      ...own.flatMap((cell) =>
        leavesOf(cell.value, pathTo(cell)).map(([path]) => document.siteAt(path)),
      ),
      ...named.map(([path]) => document.outline?.find(path)),
    ];
    const spans = sites.flatMap((site) => {
      if (!site) return [];
      // A password that starts with ! or & and has no quotes is taken for a tag or an anchor.
      const lead = /(?<=[:-] +)[!&]\S* *$/.exec(
        document.text.slice(Math.max(0, site.value.start - 200), site.value.start),
      );
      const start = site.value.start - (lead?.[0].length ?? 0);
      return site.value.end > start ? [{ start, end: site.value.end }] : [];
    });
    for (const secret of this.texts) {
      for (
        let at = document.text.indexOf(secret);
        at >= 0;
        at = document.text.indexOf(secret, at + secret.length)
      ) {
        spans.push({ start: at, end: at + secret.length });
      }
    }
    return spans.sort((a, b) => a.start - b.start || b.end - a.end);
  }

  /** A stretch of a file's text with each line of each secret masked. */
  mask(document: Document, start = 0, end = document.text.length): string {
    const { text } = document;
    if (!this.exist) return text.slice(start, end);
    const spans = this.spans.get(text) ?? this.find(document);
    this.spans.set(text, spans);
    let [masked, at] = ['', start];
    for (const span of spans) {
      if (span.end <= at || span.start >= end) continue;
      const [from, to] = [Math.max(at, span.start), Math.min(end, span.end)];
      masked += text.slice(at, from) + text.slice(from, to).replace(/\S[^\r\n]*/g, MASK);
      at = to;
    }
    return masked + text.slice(at, end);
  }
}
