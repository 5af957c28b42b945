import type { Outline } from '../format.js';
import { outlineOf } from '../splice/syntax.js';
import { Scanner } from './scan.js';

/** The positions in a JSON, JSONC or JSON5 text. */
export function locateJson(text: string): Outline {
  const scanner = new Scanner(text);
  return outlineOf(scanner.document()?.syntax, scanner.comments);
}
