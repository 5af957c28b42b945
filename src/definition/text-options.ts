import type { TextOptions } from '../formats/read-text.js';
import { hasSecrets } from '../schema/shape.js';
import type { Definition } from './definition.js';

/** How to read and edit the text of one of a definition's files. */
export function textOptions(definition: Definition, file = definition.file.path): TextOptions {
  const { limits, tags, env, shape } = definition;
  return {
    limits,
    tags,
    env,
    file,
    get secretive(): boolean {
      return hasSecrets(shape);
    },
  };
}
