// A preset is a base file that another file names with `extendsKey`.

import { getOwn, type Mapping } from '../base/data.js';
import type { Issue } from '../base/errors.js';
import { isSameName } from '../base/key-names.js';
import type { Task } from '../base/task.js';
import { type ConfigFile, identify } from '../definition/config-file.js';
import type { Definition } from '../definition/definition.js';
import { Budget, type Directive, filesNamed, missingFile } from '../definition/named-files.js';
import type { Document } from '../layers/document.js';
import { hasReference } from '../layers/sources/references.js';
import { notTrusted, type Opened } from './opened.js';

/** Opens the files of one config, and decides which of their faults are thrown. */
interface Opener {
  readonly definition: Definition;
  openOne(file: ConfigFile, confirm: (stored: Document) => void): Task<Opened | undefined>;
  recover(error: unknown, file: ConfigFile, outcome: string): Issue[];
}

/** The place where a file names its presets, if it names any. `above` are the files that have led to it. */
function extendsIn(
  { options, shape }: Definition,
  { file, document }: Opened,
  above: readonly ConfigFile[],
): Directive | undefined {
  const { extendsKey } = options;
  if (extendsKey === undefined || !document) return undefined;
  const key =
    getOwn(document.data, extendsKey) === undefined
      ? Object.keys(document.data as Mapping).find(
          (each) => isSameName(each, extendsKey) && !shape.fields.has(each),
        )
      : extendsKey;
  const value = key === undefined ? undefined : getOwn(document.data, key);
  if (key === undefined || value === undefined || value === null) return undefined;
  const path = [key];
  // An included file may have the key, and then the names start from there.
  const holder = document.holderOf(path).file;
  const included = holder === file.path ? [] : [{ ...file, path: holder, section: undefined }];
  const chain = [...above, file, ...included];
  return { chain, path, value, position: () => document.locate(path), takesPackages: true };
}

/**
 * The presets under a file, lowest first. One that is named twice lies at its higher place, where it hides all that
 * it would set at the lower. So the walk goes from the highest down, and opens each once.
 */
export function* presetsOf(opener: Opener, top: Opened): Task<Opened[]> {
  const { definition } = opener;
  const [found, budget] = [new Map<string, Opened>(), new Budget(definition.limits)];

  function* openUnder(holder: Opened, above: readonly ConfigFile[]): Task<void> {
    const directive = extendsIn(definition, holder, above);
    if (!directive) return;
    const document = holder.document as Document;
    if (!holder.file.trusted && hasReference(directive.value, definition, document)) {
      holder.faults.push(notTrusted(document, directive.path));
      return;
    }
    const spend = ({ file, texts, data }: Document): void =>
      budget.spend(file, Buffer.byteLength(texts.join('')), data, directive);
    let presets: ConfigFile[] = [];
    try {
      if (above.length === 0) spend(document);
      presets = filesNamed(definition, directive);
    } catch (error) {
      holder.faults.push(...opener.recover(error, holder.file, 'Its presets are skipped'));
    }
    for (const preset of presets.reverse()) {
      const identity = identify(preset);
      if (found.has(identity) || budget.isSpent) continue;
      const opened = (yield* opener.openOne(preset, (stored) => {
        if (!stored.stored) throw missingFile(directive, preset);
        spend(stored);
      })) as Opened;
      found.set(identity, opened);
      yield* openUnder(opened, directive.chain);
    }
  }

  yield* openUnder(top, []);
  return [...found.values()].reverse();
}
