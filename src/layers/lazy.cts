// The parts of the walk that few schemas call for, loaded on first use.

export = {
  defaults: (): typeof import('../schema/defaults.js') => require('../schema/defaults.js'),
  listJoining: (): typeof import('./join-lists.js') => require('./join-lists.js'),
  passingOn: (): typeof import('./pass-on.js') => require('./pass-on.js'),
  unionTrials: (): typeof import('./union-trials.js') => require('./union-trials.js'),
};
