import { paths } from '../base/builtins.js';
import { getPath } from '../base/data.js';
import { equal } from '../base/equality.js';
import { ConfigError } from '../base/errors.js';
import type { Task } from '../base/task.js';
import type { Definition } from '../definition/definition.js';
import { textOptions } from '../definition/definition.js';
import { attempt, peek } from '../file/attempt.js';
import { type Backup, listBackups } from '../file/list-backups.js';
import { loadBytes } from '../file/load.js';
import { isPrivateFile } from '../file/save.js';
import { readText } from '../formats/read-text.js';
import type { Document } from '../layers/document.js';
import { withText } from './render.js';
import { bytesOf, documentOf, documentOfBytes, rewrite } from './replace.js';
import { isSameAround, sectionRefusal, spanOf } from './section.js';
import { versionOf } from './version.js';

/** A file, by itself, with the very text that an earlier form of it has for the section. */
function withSectionOf(definition: Definition, own: Document, earlier: Document): Document {
  const { format, section = [] } = definition.file;
  const wanted = getPath(earlier.data, section);
  if (wanted === undefined) throw sectionRefusal(definition, 'the backup has no such section');
  const [from, to] = [spanOf(earlier, section), spanOf(own, section)];
  if (!from || !to) throw sectionRefusal(definition, 'the file no longer has it');
  const text =
    own.text.slice(0, to.start) + earlier.text.slice(from.start, from.end) + own.text.slice(to.end);
  const reading = peek(() => readText(text, format, textOptions(definition)));
  const after = reading && withText(own, text, reading);
  if (after && equal(getPath(after.data, section), wanted) && isSameAround(own, after, section))
    return after;
  throw sectionRefusal(definition, 'its text cannot be told from that of the rest of the file');
}

/** The newest backup that this release can read, or else the newest that no later release has written. */
function newestReadable(definition: Definition, backups: readonly Backup[]): Backup | undefined {
  const isReadable = ({ path }: Backup): boolean => {
    const bytes = peek(() => loadBytes(path, definition.limits.size));
    const document = bytes && documentOf(definition, bytes);
    return document?.stored !== undefined && attempt(() => versionOf(definition, document));
  };
  const isNotAhead = ({ version = 0 }: Backup): boolean =>
    !definition.versioned || version <= definition.latest;
  return backups.find(isReadable) ?? backups.find(isNotAhead);
}

/** The backup that a name or a version stands for; with neither, the newest that this release can read. */
export function chooseBackup(definition: Definition, choice: string | undefined): Backup {
  const file = definition.file.path;
  const backups = listBackups(file);
  const isChosen = ({ path, version }: Backup): boolean =>
    [paths.basename(path), `v${version}`, String(version)].includes(choice as string) ||
    paths.resolve(choice as string) === path;
  const backup =
    choice === undefined ? newestReadable(definition, backups) : backups.find(isChosen);
  if (backup) return backup;
  const known = backups.map(({ path }) => paths.basename(path)).join(', ');
  const which = choice === undefined ? 'that this release can read' : `"${choice}"`;
  const reason = known
    ? `there is no backup ${which}. There are: ${known}`
    : 'there is no backup of this file';
  throw new ConfigError('NOT_FOUND', reason, { file });
}

/** Puts a backup back, or its section. Gives the path under which the bytes that it replaces are kept. */
export function restore(definition: Definition, backup: Backup): Task<string | undefined> {
  const bytes = loadBytes(backup.path) as Buffer;
  const make = (old: Buffer | undefined): Buffer =>
    definition.file.section && old
      ? bytesOf(
          withSectionOf(
            definition,
            documentOfBytes(definition, old),
            documentOfBytes(definition, bytes),
          ),
        )
      : bytes;
  return rewrite(definition, make, { backup: true, isPrivate: isPrivateFile(backup.path) });
}
