#!/usr/bin/env node
import { main } from '../dist/cli.js';

await main(import.meta.url);
