// What a zod schema does not need, loaded on first use.

export = {
  standardSchema: (): typeof import('./json-schema/standard.js') =>
    require('./json-schema/standard.js'),
};
