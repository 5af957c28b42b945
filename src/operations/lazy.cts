// All that a config can do besides being read, loaded on first use.

export = {
  operations: (): typeof import('./deferred.js') => require('./deferred.js'),
  jsonSchema: (): typeof import('./file-schema.js') => require('./file-schema.js'),
};
