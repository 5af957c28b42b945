import * as dcfg from 'dcfg';
import { configCommand } from 'dcfg/commander';
import { field } from 'dcfg/fields';
import { junk } from 'dcfg/junk';
import { z } from 'zod';
import scenario from './scenario.cjs';

export const verdict = scenario({ dcfg, field, junk, configCommand, z });
console.log(verdict);
