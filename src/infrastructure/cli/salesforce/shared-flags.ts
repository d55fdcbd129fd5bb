import type { Command } from 'commander';

export const withReadingFlags = (command: Command): Command =>
  command
    .option('--territory-model <name>', 'the territory model to take (default: the active one, else the first by name)')
    .option('--encoding <name>', 'the code page of CSV files, where it is not detected, such as windows-1251');
