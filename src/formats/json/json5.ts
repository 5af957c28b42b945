import parse from 'json5/lib/parse.js';

/** The parser of json5, without its writer. */
export const parseJson5: (text: string) => unknown = parse;
