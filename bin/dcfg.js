#!/usr/bin/env node
import { createRequire } from 'node:module';

// An `import` of this CommonJS file would have Node scan all of it for exports first.
await createRequire(import.meta.url)('../dist/cli.cjs').main(import.meta.url);
