// beacon's command line: `beacon config ...` for its users, and a flag for each setting.
import { Command } from 'commander';
import { ConfigError } from 'dcfg';
import { configCommand, configOptions } from 'dcfg/commander';
import BeaconConfigIO from './dcfg.config.js';

const io = new BeaconConfigIO(process.env.BEACON_HOME);
const program = new Command('beacon').addCommand(configCommand(io));

configOptions(program.command('plan'), io)
  .description('Show what would be served and requested')
  .action(() => {
    const { name, server, checks } = io.read();
    console.log(`${name} on ${server.host}:${server.port}`);
    for (const { url, every } of checks) console.log(`  ${url} every ${every / 1000} s`);
  });

try {
  await program.parseAsync();
} catch (error) {
  if (!(error instanceof ConfigError)) throw error;
  console.error(error.message);
  process.exitCode = 1;
}
