const dcfg = require('dcfg');
const { configCommand } = require('dcfg/commander');
const { field } = require('dcfg/fields');
const { junk } = require('dcfg/junk');
const { z } = require('zod');
const scenario = require('./scenario.cjs');

exports.verdict = scenario({ dcfg, field, junk, configCommand, z });
console.log(exports.verdict);
