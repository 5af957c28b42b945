// Only a definition with no stamp needs this, and loads it on first use.

export = {
  glancing: (): typeof import('./glance.js') => require('./glance.js'),
};
