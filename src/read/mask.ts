import type { Task } from '../base/task.js';
import type { Definition } from '../definition/definition.js';
import type { Document } from '../layers/document.js';
import { resolve } from '../layers/resolve.js';
import { SECRET_WORD } from '../layers/secrets/classify.js';
import { Secrets } from '../layers/secrets/secrets.js';
import { hasSecrets } from '../schema/shape.js';
import { advance } from './upgrade/advance.js';

/** A file's text without its secrets. In an older file they are found by following each key to the latest version. */
export function* maskedText(definition: Definition, document: Document): Task<string> {
  if (!hasSecrets(definition.shape) && !SECRET_WORD.test(document.text)) return document.text;
  let latest = document.with(undefined);
  try {
    latest = yield* advance(definition, latest);
  } catch {
    // Then its old keys are unknown ones, and those are masked too.
  }
  const { root } = resolve(definition.shape, [latest], definition);
  return new Secrets(root).mask(latest).text;
}
