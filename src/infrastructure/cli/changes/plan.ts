import { Injectable } from '@nestjs/common';
import type { Command } from 'commander';
import * as E from 'fp-ts/Either';
import type { Engine } from '../../../application/engine';
import { plan } from '../../../application/plan/plan';
import type { Changes } from '../../../application/writing/apply';
import { changesIn } from '../../files/change-file';
import { CliCommand } from '../cli-command';
import { examples, type QueryFlags, type ScopeFlags, withQueryFlags, withScopeFlags } from '../options';
import { printOutcome } from '../output/outcome';
import { reporting } from '../output/progress';

type Flags = QueryFlags & ScopeFlags;

@Injectable()
export class PlanCommand extends CliCommand {
  register(program: Command): void {
    withQueryFlags(withScopeFlags(program.command('plan')))
      .helpGroup('Rehearse:')
      .description('show what a change file would do to access, and write nothing')
      .argument('<file>', 'JSON Lines or JSON; - is standard input')
      .addHelpText('after', examples('plan realignment.jsonl', 'plan realignment.jsonl --user wendy --format csv'))
      .action((path: string, flags: Flags) => this.run(path, flags));
  }

  async show(engine: Engine, name: string, changes: Changes, flags: Flags): Promise<void> {
    const planned = await plan(engine, changes, flags, (outcome) => printOutcome(this.terminal, flags.format, outcome));
    if (E.isLeft(planned)) this.terminal.fail(`${name}, ${planned.left.message} [${planned.left.code}]`, 1);
  }

  private async run(path: string, flags: Flags): Promise<void> {
    const file = await this.input(path);
    const engine = await this.stores.open(flags);
    await this.terminal.working('Planning', 'lines', (report) =>
      this.show(engine, file.path, reporting(changesIn(file), report), flags),
    );
  }
}
