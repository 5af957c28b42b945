// By its own path, since bundlers take the package's main file as an ES module with other exports.
import parseJson5 from 'json5/lib/parse.js';

/** The parser of json5, without its writer. */
export const parse: (text: string) => unknown = parseJson5;
