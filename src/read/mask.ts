import type { Task } from '../base/task.js';
import type { Definition } from '../definition/definition.js';
import type { Document } from '../layers/document.js';
import { resolve } from '../layers/resolve.js';
import { SECRET_WORD } from '../layers/secrets/classify.js';
import { Secrets } from '../layers/secrets/secrets.js';
import { hasSecrets } from '../schema/shape.js';
import { advance } from './upgrade/advance.js';

/** Gives the text of one of a document's `files` without its secrets. */
export type Masker = (file: Document) => string;

/** The masker for a document. In an older one, secrets are found by following each key to the latest version. */
export function* maskerOf(definition: Definition, document: Document): Task<Masker> {
  if (!hasSecrets(definition.shape) && !document.texts.some((text) => SECRET_WORD.test(text)))
    return ({ text }) => text;
  let latest = document.with(undefined);
  try {
    latest = yield* advance(definition, latest);
  } catch {
    // Then its old keys are unknown ones, and those are masked too.
  }
  const { root } = resolve(definition.shape, [latest], definition);
  const secrets = new Secrets(root);
  return (file) => secrets.mask(latest.withTextOf(file)).text;
}
