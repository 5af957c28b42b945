// The parts of the walk that few reads call for, loaded on first use.

export = {
  defaults: (): typeof import('../schema/defaults.js') => require('../schema/defaults.js'),
  keyWords: (): typeof import('../base/key-words.js') => require('../base/key-words.js'),
  lines: (): typeof import('../base/lines.js') => require('../base/lines.js'),
  listJoining: (): typeof import('./join-lists.js') => require('./join-lists.js'),
  passingOn: (): typeof import('./pass-on.js') => require('./pass-on.js'),
  variableHints: (): typeof import('./variable-hints.js') => require('./variable-hints.js'),
  unionTrials: (): typeof import('./union-trials.js') => require('./union-trials.js'),
};
