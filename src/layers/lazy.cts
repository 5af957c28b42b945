// The parts of the walk that few schemas call for, loaded on first use.

export = {
  listJoining: (): typeof import('./join-lists.js') => require('./join-lists.js'),
  misfits: (): typeof import('../schema/misfits.js') => require('../schema/misfits.js'),
};
