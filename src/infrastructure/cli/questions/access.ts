import { Injectable } from '@nestjs/common';
import type { Command } from 'commander';
import { access, countAccess } from '../../../application/queries/access';
import type { Level } from '../../../domain/level';
import { CliCommand } from '../cli-command';
import { examples, levelOption, type QueryFlags, type ScopeFlags, withQueryFlags, withScopeFlags } from '../options';
import { levelColumn, recordColumn, userColumn } from '../output/access-columns';

interface Flags extends QueryFlags, ScopeFlags {
  readonly min?: Level;
  readonly count?: boolean;
}

@Injectable()
export class AccessCommand extends CliCommand {
  register(program: Command): void {
    withQueryFlags(withScopeFlags(program.command('access')))
      .helpGroup('Ask:')
      .description('list who has access to what')
      .addOption(levelOption('--min <level>', 'only this level and above'))
      .option('--count', 'print only the number of pairs')
      .addHelpText(
        'after',
        examples('access --record acme', 'access --user bob --min Edit --format csv', 'access --object Case --count'),
      )
      .action((flags: Flags) => this.run(flags));
  }

  private async run(flags: Flags): Promise<void> {
    const engine = await this.stores.open(flags);
    const org = this.answeredFrom(engine, flags);
    if (flags.count) {
      const count = countAccess(engine, flags);
      return this.terminal.one(flags.format, { count }, () => this.terminal.say(String(count)));
    }
    await this.terminal.list(flags.format, access(engine, flags), {
      fields: ['user', 'record', 'level'],
      columns: [recordColumn(org), userColumn(org), levelColumn],
      empty: 'No access.',
    });
  }
}
