// What a plain read of current, valid files does not need, loaded on first use.

export = {
  reporting: (): typeof import('./report.js') => require('./report.js'),
  guarding: (): typeof import('./guard-scopes.js') => require('./guard-scopes.js'),
  presets: (): typeof import('./presets.js') => require('./presets.js'),
  glancing: (): typeof import('./upgrade/glance.js') => require('./upgrade/glance.js'),
  upgrading: (): typeof import('./upgrade/upgrading.js') => require('./upgrade/upgrading.js'),
};
