import type { Format } from './formats/format.js';
import { locateJunk, readJunk } from './formats/junk/read.js';

/**
 * Junkpy's `.junk` files, read-only: JSON with `#` comments and modifiers such as `(int) "12"`.
 *
 * @example
 * defineConfig({ fileName: 'app.junk', format: junk, schema })
 */
export const junk: Format = { name: 'junk', comment: '#', read: readJunk, locate: locateJunk };
