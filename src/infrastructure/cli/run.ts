import { inspect } from 'node:util';
import { Command, CommanderError } from 'commander';
import { messageOf, PullFailed, QueryError, StoreError } from '../../application/errors';
import { UnreadableFile } from '../files/input-file';
import { VERSION } from '../version';
import { examples, refuseRepeats } from './flags';
import { INTERRUPTED, Interrupted } from './output/interruption';
import { type Io, OutputClosed, OutputFailed, Terminal } from './output/terminal';
import { Session, type Subcommand } from './session';

/* eslint-disable @typescript-eslint/no-require-imports, @typescript-eslint/no-unsafe-return */
const changes = (): typeof import('./commands/changes') => require('./commands/changes');
const history = (): typeof import('./commands/history') => require('./commands/history');
const planning = (): typeof import('./commands/plan') => require('./commands/plan');
const questions = (): typeof import('./commands/questions') => require('./commands/questions');
const replication = (): typeof import('./commands/replication') => require('./commands/replication');
const reports = (): typeof import('./commands/reports') => require('./commands/reports');
const scale = (): typeof import('./commands/scale') => require('./commands/scale');
const serve = (): typeof import('./commands/serve') => require('./commands/serve');
const workbooks = (): typeof import('./commands/workbooks') => require('./commands/workbooks');
const importing = (): typeof import('./salesforce/import') => require('./salesforce/import');
const pulling = (): typeof import('./salesforce/pull') => require('./salesforce/pull');
const reconciling = (): typeof import('./salesforce/reconcile') => require('./salesforce/reconcile');
/* eslint-enable */

/** By their headings in help. Loading them all takes far longer than a check, so only the one that is asked for is. */
const COMMANDS: Readonly<Record<string, Readonly<Record<string, () => Subcommand>>>> = {
  'Start:': { demo: () => serve().demoCommand, serve: () => serve().serveCommand },
  'Salesforce:': {
    import: () => importing().importCommand,
    pull: () => pulling().pullCommand,
    reconcile: () => reconciling().reconcileCommand,
  },
  'Ask:': {
    check: () => questions().checkCommand,
    explain: () => questions().explainCommand,
    filter: () => questions().filterCommand,
    search: () => questions().searchCommand,
    access: () => questions().accessCommand,
    audit: () => history().auditCommand,
    report: () => reports().reportCommand,
    review: () => reports().reviewCommand,
    members: () => questions().membersCommand,
    shares: () => questions().sharesCommand,
    log: () => history().logCommand,
    status: () => questions().statusCommand,
    verify: () => history().verifyCommand,
  },
  'Change:': { apply: () => changes().applyCommand },
  'Rehearse:': {
    template: () => workbooks().templateCommand,
    plan: () => planning().planCommand,
    diff: () => planning().diffCommand,
    test: () => changes().testCommand,
    fork: () => replication().forkCommand,
    replay: () => replication().replayCommand,
    schedule: () => scale().scheduleCommand,
    advise: () => scale().adviseCommand,
    generate: () => scale().generateCommand,
  },
  'Feed other systems:': { feed: () => replication().feedCommand, sync: () => replication().syncCommand },
};

export { INTERRUPTED };
const REFUSED = 1;
const UNUSABLE = 2;

const programOn = ({ stdout, stderr }: Io): Command =>
  new Command('sharelog')
    .description(
      "Salesforce's record-sharing model on an event log: audit access, rehearse changes, feed other systems.",
    )
    .version(VERSION)
    .option('--debug', 'show the stack trace of an error')
    .addHelpText('after', examples('demo', 'import force-app', 'check marc acme', 'audit --help'))
    .configureOutput({ writeOut: (text) => stdout.write(text), writeErr: (text) => stderr.write(text) })
    .showHelpAfterError('(--help shows how to use it)')
    .exitOverride();

const report = (terminal: Terminal, error: unknown, debug: boolean): void => {
  if (error instanceof OutputClosed) return;
  if (error instanceof CommanderError) {
    terminal.exitCode = error.exitCode === 0 ? 0 : UNUSABLE;
    return;
  }
  if (error instanceof Interrupted) {
    terminal.fail(error.message, INTERRUPTED);
    return;
  }
  const expected = [QueryError, StoreError, UnreadableFile, OutputFailed, PullFailed].some(
    (kind) => error instanceof kind,
  );
  const hint = expected || debug ? '' : ' (--debug shows where)';
  terminal.fail(
    messageOf(error) + hint,
    error instanceof QueryError && error.code === 'not-found' ? REFUSED : UNUSABLE,
  );
  if (debug) terminal.io.stderr.write(`${inspect(error)}\n`);
};

/** Runs the command line once, and gives its exit status. */
export const run = async (args: readonly string[], io: Io): Promise<number> => {
  const session = new Session(new Terminal(io));
  const program = programOn(io);
  const all = Object.entries(COMMANDS).flatMap(([heading, commands]) =>
    Object.entries(commands).map(([name, load]) => ({ heading, name, load })),
  );
  const asked = all.find(({ name }) => name === args.find((arg) => arg !== '--debug'));
  for (const { heading, name, load } of asked ? [asked] : all)
    load()(program.command(name).helpGroup(heading), session);
  refuseRepeats(program);
  const onError = (error: unknown): void => report(session.terminal, error, program.getOptionValue('debug') === true);
  await program.parseAsync(args, { from: 'user' }).catch(onError);
  await session.close().catch(onError);
  return session.terminal.exitCode;
};
