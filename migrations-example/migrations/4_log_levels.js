import { defineStep, rename } from 'dcfg';
import { z } from 'zod';

const LEVELS = { verbose: 'debug', normal: 'info', quiet: 'warn' };

export const migrate = defineStep({
  reads: z.object({ logLevel: z.string().optional() }),
  up: [
    // JSON Patch is strict, so the next step needs this section to be there, and spelled just so.
    rename('Notify', 'notify'),
    (data) => {
      data.notify ??= data.alerts ?? {};
      if (Object.hasOwn(LEVELS, data.logLevel)) data.logLevel = LEVELS[data.logLevel];
    },
  ],
});
