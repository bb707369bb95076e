import { CommanderError } from 'commander';
import { codeOf, DirscopeError, explain, messageOf } from '../shared/errors';
import { commandFirst, losslessArguments } from './arguments';
import { Exit, warn } from './output';
import { createProgram } from './program';
import { reportUnusedExclusions } from './unused-exclusions';

function fail(error: unknown): never {
  // The reader has closed the pipe, as in `dirscope export | head`. That is not a failure.
  if (codeOf(error) === 'EPIPE') process.exit(Exit.Complete);
  // Commander has already printed its help or its error.
  if (error instanceof CommanderError)
    process.exit(error.exitCode === 0 ? Exit.Complete : Exit.Failed);

  warn(error instanceof DirscopeError ? error.message : `Unexpected error: ${messageOf(error)}`);
  process.exit(Exit.Failed);
}

process.stdout.on('error', (error) =>
  fail(codeOf(error) === 'EPIPE' ? error : explain(error, 'write', 'standard output')),
);
process.stderr.on('error', () => {});

async function main(): Promise<void> {
  const program = createProgram();
  await program.parseAsync(commandFirst(losslessArguments(), program), { from: 'user' });
}

main().then(reportUnusedExclusions, fail);
