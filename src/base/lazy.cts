// Only an app that asks for a config before it is loaded needs this.

export = {
  earlyViews: (): typeof import('./early-view.js') => require('./early-view.js'),
};
