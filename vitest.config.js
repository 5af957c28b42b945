import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.{js,ts}'],
    // The tests use the built package as Node loads it, lazy modules and all.
    server: { deps: { external: [/[\\/]dist[\\/]/, /migrations-example/] } },
    testTimeout: process.env.DCFG_CASES || process.env.DCFG_KILLS ? 3_600_000 : 120_000,
  },
});
