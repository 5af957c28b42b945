const LEVELS = { verbose: 'debug', normal: 'info', quiet: 'warn' };

export function migrate(data) {
  if (Object.hasOwn(LEVELS, data.logLevel)) data.logLevel = LEVELS[data.logLevel];
  // JSON Patch is strict, so the next step needs this section to be there.
  data.notify ??= {};
}
