// Only a text that is no plain JSON needs this parser.

export = {
  json5: (): typeof import('./json5.js') => require('./json5.js'),
};
