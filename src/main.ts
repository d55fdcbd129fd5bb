#!/usr/bin/env node
import { INTERRUPTED } from './infrastructure/cli/output/interruption';
import { run } from './infrastructure/cli/run';

void run(process.argv.slice(2), process).then((status) => {
  process.exitCode = status;
  // A shell stops its script only if the signal itself ended the command.
  if (status === INTERRUPTED) process.kill(process.pid, 'SIGINT');
});
