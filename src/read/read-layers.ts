import type { Mapping } from '../base/data.js';
import type { Task } from '../base/task.js';
import { type Definition, loadStored } from '../definition/definition.js';
import type { FileLayer } from '../definition/options.js';
import { layerFiles } from '../definition/scopes.js';
import { editOf } from '../edit/edit-node.js';
import { peek } from '../file/attempt.js';
import type { Document } from '../layers/document.js';
import { statedVersion, versionOf } from '../store/version.js';
import { FileOpener } from './files.js';
import { notTrusted, type Opened } from './opened.js';
import { StepReader } from './upgrade/step-reader.js';

/** A document without the references and tags that a read drops from it, so that an app does not act on them either. */
function admitted(definition: Definition, document: Document): Document {
  if (document.trusted !== false) return document;
  const { edit, dropped } = new StepReader(definition, document).admitted(editOf(document));
  return document.with(edit, [
    ...document.stepWarnings,
    ...dropped.map(({ path }) => notTrusted(document, path)),
  ]);
}

function layerOf(definition: Definition, { file, stored, faults, ...opened }: Opened): FileLayer {
  const document = opened.document && admitted(definition, opened.document);
  // A file that is no scope's own, and that states no version, is taken to be current.
  const version = (): number | undefined =>
    stored &&
    (file.isScopeFile
      ? versionOf(definition, stored)
      : (statedVersion(definition, stored) ?? definition.latest));
  return {
    scope: file.scope,
    file: file.path,
    text: stored?.text ?? peek(() => loadStored(definition, file))?.text,
    version: peek(version),
    data: document?.data as Mapping | undefined,
    issues: [...faults, ...((document ?? stored)?.warnings ?? [])],
  };
}

/** Each file that is there, lowest first, by itself. It never writes, and no fault of a file makes it throw. */
export function* readLayers(definition: Definition): Task<FileLayer[]> {
  const files = yield* new FileOpener(definition, true).open(layerFiles(definition));
  return files.map((opened) => layerOf(definition, opened));
}
