// What a clean read with a zod schema does not need, loaded on first use.

export = {
  declaredKeys: (): typeof import('./declared-keys.js') => require('./declared-keys.js'),
  standardSchema: (): typeof import('./standard.js') => require('./standard.js'),
  secretPaths: (): typeof import('./secret-paths.js') => require('./secret-paths.js'),
  zodIntersections: (): typeof import('./zod-intersections.js') =>
    require('./zod-intersections.js'),
  zodDetails: (): typeof import('./zod-details.js') => require('./zod-details.js'),
};
