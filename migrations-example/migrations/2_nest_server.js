// dcfg sees the two keys move, and takes their comments along. With `reads`, "Port" is found as "port".
import { defineStep } from 'dcfg';
import { z } from 'zod';

export const migrate = defineStep({
  reads: z.object({ host: z.string().optional(), port: z.int().optional() }),
  up(data) {
    for (const key of ['host', 'port']) {
      if (key in data) data.server = { ...data.server, [key]: data[key] };
      delete data[key];
    }
  },
  down: ({ server, ...rest }) => ({ ...rest, ...server }),
});
