// The parts of the walk that few schemas call for, loaded on first use.

export = {
  listJoining: (): typeof import('./join-lists.js') => require('./join-lists.js'),
  passingOn: (): typeof import('./pass-on.js') => require('./pass-on.js'),
  unionTrials: (): typeof import('./union-trials.js') => require('./union-trials.js'),
};
