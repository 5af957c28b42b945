// Most unknown keys are no old ones, so what moves those is loaded only once there is one.

export = {
  carrying: (): typeof import('./move-keys.js') => require('./move-keys.js'),
  carryingValues: (): typeof import('./carry-value.js') => require('./carry-value.js'),
};
