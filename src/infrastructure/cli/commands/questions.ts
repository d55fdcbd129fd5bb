import { Option } from 'commander';
import {
  AccessRow,
  type Check,
  columnsOf,
  Described,
  type Explanation,
  type Limit,
  MemberRow,
  type Path,
  Searchable,
  ShareRow,
} from '../../../application/answers';
import { decodeOrThrow } from '../../../application/arguments';
import { whyNot } from '../../../application/planning/why-not';
import { check, filter } from '../../../application/queries/check';
import { explain } from '../../../application/queries/explain';
import { gapsAt, gapsOnMembers } from '../../../application/queries/gaps';
import { access, countAccess, members, shares } from '../../../application/queries/lists';
import { search } from '../../../application/queries/search';
import { status } from '../../../application/queries/status';
import { findUser, recordWithId } from '../../../application/queries/subjects';
import {
  AccessQuery,
  AsOf,
  FilterQuery,
  MembersQuery,
  SearchQuery,
  SharesQuery,
  Want,
} from '../../../application/questions';
import { shortTime } from '../../../application/time';
import { quote } from '../../../domain/codecs/shape';
import { type GrantLevel, type Level, LEVELS, RANK } from '../../../domain/level';
import { recordLabel, userWithRole } from '../../../domain/names';
import type { Org } from '../../../domain/org';
import { choice, type CommonFlags, examples, type QueryFlags, withFlags } from '../flags';
import {
  column,
  COUNTS,
  LEVEL_TONE,
  levelColumn,
  nameFields,
  principalColumn,
  recordColumn,
  userColumn,
} from '../output/columns';
import type { Format } from '../output/formats';
import { failOnGap, type GapFlags, gapInWords, gateOnGaps, printGaps, warnOfGaps } from '../output/gaps';
import type { Terminal } from '../output/terminal';
import { plain, shellWord } from '../../text';
import { printWhyNot } from '../output/why-not';
import type { Subcommand } from '../session';

// Who has what, as of one point.

const limitLines = ({ colors }: Terminal, limits: readonly Limit[]): string[] =>
  limits.map(({ level, story }) => `Limited to ${colors[LEVEL_TONE[level]](level)}: ${plain(story)}`);

/** A spreadsheet's reader should not have to read JSON to see that a level is limited or uncertain. */
const withNotes = <R extends Pick<Check, 'limits' | 'gaps'>>(format: Format, result: R): R =>
  format === 'csv'
    ? { ...result, notes: [...result.limits.map(({ story }) => story), ...result.gaps.map(gapInWords)].join('; ') }
    : result;

export const showCheck = (terminal: Terminal, org: Org, format: Format, result: Check): Promise<void> =>
  terminal.one(format, withNotes(format, result), async () => {
    const { user, record, level, position, reasons, limits, gaps } = result;
    const { colors } = terminal;
    const verdict = colors.bold(colors[LEVEL_TONE[level]](level));
    const [who, what] = [plain(userWithRole(org, user)), plain(recordLabel(org, record))];
    await terminal.say(`${who} has ${verdict} on ${what}${colors.dim(`, at position ${position}`)}`, '');
    const [limit] = limits;
    if (limit && reasons.length > 0) await terminal.say(...limitLines(terminal, limits), '');
    await terminal.table(reasons, {
      empty: limit
        ? `The user is ${limit.cause.toLowerCase()}.`
        : `Nothing grants access. To see who has some: sharelog access --record ${plain(shellWord(record))}`,
      columns: [
        { ...levelColumn, title: limit ? 'Granted' : 'Level' },
        column('Cause', 'cause'),
        column('Why', 'story'),
      ],
    });
    await printGaps(terminal, gaps);
  });

export const checkCommand: Subcommand = (command, session) =>
  withFlags(command, { ...AsOf.props, want: Want })
    .description("show a user's access to a record, and why")
    .argument('<user>', 'an id or a unique name')
    .argument('<record>', 'an id or a unique name')
    .addOption(choice('--require <level>', 'exit with 1 if the access is below this level', LEVELS))
    .addOption(failOnGap())
    .addHelpText(
      'after',
      examples(
        'check marc acme',
        'check bob acme --at 2025-03-01',
        'check bob acme --require Edit',
        'check bob acme --want Edit',
      ),
    )
    .action(
      async (
        user: string,
        record: string,
        flags: QueryFlags & GapFlags & { readonly require?: Level; readonly want?: GrantLevel },
      ) => {
        const { engine, org } = await session.ask(flags);
        const denial = flags.want && (await whyNot(engine, { user, record, at: flags.at, want: flags.want }));
        const result = denial ?? check(engine, user, record, flags);
        if (flags.require && RANK[result.level] < RANK[flags.require])
          session.terminal.fail(
            `${result.user} has ${result.level} on ${result.record}, and ${flags.require} is required`,
            1,
          );
        gateOnGaps(session.terminal, flags, result.gaps);
        await showCheck(session.terminal, org, flags.format, result);
        if (denial && flags.format === 'table') await printWhyNot(session.terminal, denial);
      },
    );

/** From the user to the record, a box to a line. */
const pathLines = (
  { colors }: Terminal,
  { user, record, limits }: Explanation,
  { level, story, hops, link }: Path,
): string[] => [
  '',
  `${limits.length > 0 ? 'Granted ' : ''}${colors[LEVEL_TONE[level]](level)}: ${plain(story)}`,
  `  ${plain(user.name)}`,
  ...hops.map(
    ({ link, name, caption, detail }) =>
      `  → ${plain(link)} ${colors.bold(plain(name))} ${colors.dim(plain(`(${caption}${detail === null ? '' : `: ${detail}`})`))}`,
  ),
  `  → ${plain(link)} ${colors.bold(plain(record.name))}`,
];

export const explainCommand: Subcommand = (command, session) =>
  withFlags(command, AsOf.props)
    .description('show each path from a user to a record, step by step')
    .argument('<user>', 'an id or a unique name')
    .argument('<record>', 'an id or a unique name')
    .addOption(failOnGap())
    .addHelpText('after', examples('explain marc acme', 'explain sam initech --format json'))
    .action(async (user: string, record: string, flags: QueryFlags & GapFlags) => {
      const { terminal } = session;
      const { engine } = await session.ask(flags);
      const result = explain(engine, { user, record, at: flags.at });
      const told = ({ name, detail }: Described): string => plain(`${name} (${detail})`);
      gateOnGaps(terminal, flags, result.gaps);
      await terminal.one(flags.format, withNotes(flags.format, result), async () => {
        await terminal.say(
          `${told(result.user)} has ${result.level} on ${told(result.record)}, at position ${result.position}`,
          ...limitLines(terminal, result.limits),
          ...result.paths.flatMap((path) => pathLines(terminal, result, path)),
        );
        await printGaps(terminal, result.gaps);
      });
    });

export const filterCommand: Subcommand = (command, session) =>
  withFlags(command, FilterQuery.props)
    .description('list those of some records that a user can see')
    .argument('<user>', 'an id or a unique name')
    .argument('<record...>', 'ids')
    .addOption(failOnGap())
    .addHelpText('after', examples('filter marc acme initech', 'filter bob acme initech --min Edit --format csv'))
    .action(async (user: string, records: string[], flags: CommonFlags & GapFlags & FilterQuery) => {
      const { terminal } = session;
      const { engine, org } = await session.ask(flags);
      const rows = filter(engine, findUser(org, user).id, records, flags).map((record) => ({ record }));
      const unknown = records.filter((id) => !recordWithId(org, id));
      if (unknown.length > 0) terminal.warn(`no record has the id ${unknown.map(quote).join(', ')}`);
      warnOfGaps(terminal, flags, gapsAt(engine, flags));
      await terminal.list(flags.format, rows, {
        fields: ['record'],
        columns: [recordColumn(org)],
        empty: 'No access.',
      });
    });

export const searchCommand: Subcommand = (command, session) => {
  const { text, ...options } = SearchQuery.props;
  return withFlags(command, options)
    .description('find users, records, roles or territories by part of a name or id')
    .argument('<kind>', Searchable.name)
    .argument('[word...]', text.meaning)
    .addHelpText('after', examples('search user mar', 'search record acme --format json'))
    .action(async (kind: string, words: string[], flags: CommonFlags & SearchQuery) => {
      const searched = decodeOrThrow(Searchable, kind.toLowerCase(), 'the kind');
      const engine = await session.open(flags);
      session.checkCoverage(engine, flags);
      const { matches, more } = search(engine, searched, { ...flags, text: words.join(' ') });
      await session.terminal.list(flags.format, matches, {
        fields: columnsOf(Described),
        columns: [column('Id', 'id'), column('Name', 'name'), column('About', 'detail')],
        empty: 'No matches.',
      });
      if (more)
        session.terminal.warn(`these are the best ${matches.length} matches, and there are more; give more words`);
    });
};

export const accessCommand: Subcommand = (command, session) =>
  withFlags(command, AccessQuery.props)
    .description('list who has access to what')
    .addOption(new Option('--count', 'print only the number of pairs').conflicts('names'))
    .addOption(failOnGap())
    .addHelpText(
      'after',
      examples('access --record acme', 'access --user bob --min Edit --format csv', 'access --object Case --count'),
    )
    .action(async (flags: CommonFlags & GapFlags & AccessQuery & { readonly count?: boolean }) => {
      const { terminal } = session;
      const { engine, org } = await session.ask(flags);
      warnOfGaps(terminal, flags, gapsAt(engine, flags));
      if (flags.count) {
        const count = countAccess(engine, flags);
        return terminal.one(flags.format, { count }, () => terminal.say(String(count)));
      }
      await terminal.list(flags.format, access(engine, flags), {
        fields: [...columnsOf(AccessRow), ...nameFields(flags.names)],
        columns: [recordColumn(org), userColumn(org), levelColumn],
        empty: 'No access.',
      });
    });

export const membersCommand: Subcommand = (command, session) => {
  const { principal, ...options } = MembersQuery.props;
  return withFlags(command, options)
    .description('list the group membership table')
    .argument('[principal...]', principal.meaning)
    .addOption(failOnGap())
    .addHelpText('after', examples('members roleAndSubordinates:SalesExec', 'members --user marc'))
    .action(async (principals: string[], flags: CommonFlags & GapFlags & MembersQuery) => {
      const { engine, org } = await session.ask(flags);
      const rows = members(engine, { ...flags, principal: principals.length > 0 ? principals : undefined });
      warnOfGaps(session.terminal, flags, gapsOnMembers(engine, flags));
      await session.terminal.list(flags.format, rows, {
        fields: columnsOf(MemberRow),
        columns: [
          principalColumn(org),
          userColumn(org),
          { title: 'Member', cell: ({ direct }) => (direct ? 'direct' : 'indirect') },
        ],
        empty: 'No members.',
      });
    });
};

export const sharesCommand: Subcommand = (command, session) =>
  withFlags(command, SharesQuery.props)
    .description('list the explicit and implicit share tables')
    .addOption(failOnGap())
    .addHelpText('after', examples('shares --record acme', 'shares --object Case --table implicit --format csv'))
    .action(async (flags: CommonFlags & GapFlags & SharesQuery) => {
      const { engine, org } = await session.ask(flags);
      const rows = shares(engine, flags);
      warnOfGaps(session.terminal, flags, gapsAt(engine, flags));
      await session.terminal.list(flags.format, rows, {
        fields: columnsOf(ShareRow),
        columns: [
          recordColumn(org),
          principalColumn(org),
          levelColumn,
          column('Cause', 'cause'),
          column('Source', 'source'),
          { title: 'Bosses', cell: ({ bosses }) => (bosses ? 'yes' : 'no') },
        ],
        empty: 'No shares.',
      });
    });

export const statusCommand: Subcommand = (command, session) =>
  withFlags(command, AsOf.props)
    .description('show the position, any open maintenance window, what the organisation holds, and the gaps')
    .addOption(failOnGap())
    .addHelpText('after', examples('status', 'status --at 2025-01-31 --format json'))
    .action(async (flags: QueryFlags & GapFlags) => {
      const { terminal } = session;
      const engine = await session.open(flags);
      session.checkCoverage(engine, flags);
      const result = status(engine, flags);
      gateOnGaps(terminal, flags, result.gaps);
      await terminal.one(flags.format, result, async () => {
        const { position, at, groupsDeferred, rulesDeferred, counts } = result;
        const { bold, yellow } = terminal.colors;
        const deferred = groupsDeferred ? 'groups and rules are deferred' : 'rules are deferred';
        await terminal.say(
          bold(`Position ${position}`) + (at === null ? '' : `, ${shortTime(at)}`),
          rulesDeferred ? yellow(`A maintenance window is open: ${deferred}.`) : 'Groups and rules are up to date.',
          '',
        );
        await terminal.table(Object.entries(counts), COUNTS);
        await printGaps(terminal, result.gaps);
      });
    });
