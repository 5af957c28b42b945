// What a read needs unless it is of one clean file, loaded on first use.

export = (): typeof import('./read-layers.js') => require('./read-layers.js');
