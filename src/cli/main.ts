// Each command's module declares its flags and imports its work only when it runs, so that `--help` is quick.
import { Command, CommanderError } from 'commander';
import { InputError } from '../core/errors.js';
import { allowTuning } from '../experiment/tuning.js';
import { packageVersion } from '../formats/package.js';
import { warn } from '../report/terminal.js';
import { addExperimentCommands } from './experiment-commands.js';
import { addLiveCommands } from './live-commands.js';
import { addReportCommand } from './report-command.js';
import { addStudyCommands } from './study-commands.js';

const program = new Command('reelcache')
  .description('Compare in-network video caching schemes in simulation, then run them on real NDN routers.')
  .version(packageVersion())
  .exitOverride();

for (const add of [addExperimentCommands, addReportCommand, addStudyCommands, addLiveCommands]) add(program);

allowTuning();

// A reader such as `head` may close the pipe before the results end.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
  process.exit();
});

program.parseAsync().catch(async (error) => {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : 2;
    if (error.code !== 'commander.unknownOption') return;
    const hint = (await import('./flag-hint.js')).flagHint(program.args[0], error.message);
    if (hint) warn(`  ${hint}`);
  } else if (error instanceof InputError) {
    warn(`error: ${error.message}`);
    process.exitCode = 2;
  } else {
    console.error(error);
    process.exitCode = 1;
  }
});
