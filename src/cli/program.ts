// Each command's module declares its flags and imports its work only when it runs, so that `--help` is quick.
import { Command, CommanderError } from 'commander';
import { InputError } from '../core/errors.js';
import { packageVersion } from '../formats/package.js';
import { warn } from '../report/terminal.js';
import { addExperimentCommands } from './experiment-commands.js';
import { addLiveCommands } from './live-commands.js';
import { addReportCommand } from './report-command.js';
import { withoutSecrets } from './secrets.js';
import { addStudyCommands } from './study-commands.js';

/** All the commands with their flags. It throws where commander would end the process. */
export function createProgram(): Command {
  const program = new Command('reelcache')
    .description('Compare in-network video caching schemes in simulation, then run them on real NDN routers.')
    .version(packageVersion())
    .configureOutput({ outputError: (text, write) => write(withoutSecrets(text, process.argv)) })
    .exitOverride();
  for (const add of [addExperimentCommands, addReportCommand, addStudyCommands, addLiveCommands]) add(program);
  return program;
}

/** Runs the command that `args` name. If it fails, says why and sets the exit code. */
export async function execute(program: Command, args: string[]): Promise<void> {
  try {
    await program.parseAsync(args, { from: 'user' });
  } catch (error) {
    if (error instanceof CommanderError) {
      process.exitCode = error.exitCode === 0 ? 0 : 2;
      if (error.code !== 'commander.unknownOption') return;
      const hint = (await import('./flag-hint.js')).flagHint(program.args[0], error.message);
      if (hint) warn(`  ${hint}`);
    } else if (error instanceof InputError) {
      warn(withoutSecrets(`error: ${error.message}`, args));
      process.exitCode = 2;
    } else {
      console.error(error);
      process.exitCode = 1;
    }
  }
}
