import { allowTuning } from '../experiment/execution/tuning.js';
import { warn } from '../report/terminal.js';
import { createProgram, execute } from './program.js';

let hasFilesToFinish = false;

const program = createProgram().hook('preAction', (_, command) => {
  hasFilesToFinish = command.opts().out !== undefined;
});

allowTuning();

// A reader such as `head` may close the pipe before the results end, which is no fault.
process.stdout
  .on('error', () => {})
  .once('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') {
      warn(`error: cannot write to standard output: ${error.code === 'ENOSPC' ? 'the disk is full' : error.message}`);
      process.exitCode = 1;
    }
    if (!hasFilesToFinish) process.exit();
  });
// Progress and notes that nobody reads are no reason to stop.
process.stderr.on('error', () => {});

void execute(program, process.argv.slice(2));
