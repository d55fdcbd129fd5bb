import { Injectable } from '@nestjs/common';
import type { Command } from 'commander';
import type { Engine } from '../../../application/engine';
import { apply, type ApplyRow } from '../../../application/writing/apply';
import { changesIn } from '../../files/change-file';
import type { InputFile } from '../../files/input-file';
import { CliCommand } from '../cli-command';
import { examples, type FormatFlags, formatOption, type StoreFlags, storeOption } from '../options';
import { printResults } from '../output/commit-results';
import { reporting } from '../output/progress';

interface Flags extends StoreFlags, FormatFlags {
  readonly keepGoing?: boolean;
}

@Injectable()
export class ApplyCommand extends CliCommand {
  register(program: Command): void {
    program
      .command('apply')
      .helpGroup('Change:')
      .description('write the commits of change files')
      .argument('<file...>', 'JSON Lines or JSON; - is standard input')
      .option('--keep-going', 'go on after a refusal')
      .addOption(storeOption())
      .addOption(formatOption())
      .addHelpText(
        'after',
        examples('apply changes.jsonl', `echo '{"type":"CreateRole","id":"CEO"}' | sharelog apply -`),
      )
      .action((paths: string[], flags: Flags) => this.run(paths, flags));
  }

  private async run(paths: readonly string[], flags: Flags): Promise<void> {
    const files = await Promise.all(paths.map((path) => this.input(path)));
    const engine = await this.stores.openOrCreate(flags);
    await this.terminal.working('Applying', 'lines', (report) =>
      printResults(this.terminal, flags.format, this.rows(engine, files, flags, report)),
    );
  }

  private async *rows(
    engine: Engine,
    files: readonly InputFile[],
    flags: Flags,
    report: (done: number) => void,
  ): AsyncGenerator<ApplyRow> {
    for (const file of files) {
      for await (const row of apply(engine, reporting(changesIn(file), report))) {
        yield row;
        if (!row.error) continue;
        this.terminal.fail(`${file.path}, ${row.error.message} [${row.error.code}; the commit was not written]`, 1);
        if (!flags.keepGoing) return;
      }
    }
  }
}
