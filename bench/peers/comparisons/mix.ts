import assert from 'node:assert/strict';
import type { Command } from '../../../dist';
import { both, duration, median, report, timed, TINY } from '../../measure';
import { pairs, randomBelow } from '../../organisations';
import { Membership } from '../membership';
import { sameLevels, type Sides } from './sides';

const CHECKS = TINY ? 50 : 1000;
const ROUNDS = TINY ? 1 : 15;

/** A round is a sign-up, a rename, a new member and a user's move, each committed durably and followed by its checks. */
export async function mix(sides: Sides) {
  const { log, facts, tables, users } = sides;
  const below = randomBelow(7);
  const any = <T>(list: T[]) => list[below(list.length)];
  const [roles, groups] = [[...facts.parentOf.keys()], [...facts.groups.keys()]];
  let { membership } = sides;

  const ofUser = (user: string, command: Command) => {
    const before = membership;
    facts.apply(command);
    membership = new Membership(facts);
    return { command, theirs: tables.userChange(user, facts.roleOf.get(user), before, membership) };
  };
  const changes = (round: number) => {
    const [id, name, renamed, member, moved] = [`new${round}`, `Name ${round}`, any(users), any(users), any(users)];
    return [
      ofUser(id, { type: 'CreateUser', id, role: any(roles) }),
      {
        command: { type: 'Rename', of: 'user', id: renamed, name } as const,
        theirs: () => tables.rename(renamed, name),
      },
      ofUser(member, { type: 'AddMember', group: any(groups), member: `user:${member}` }),
      ofUser(moved, { type: 'ChangeUserRole', id: moved, role: any(roles) }),
    ];
  };

  const queries = pairs(sides, 10 * CHECKS);
  const rounds = Array.from({ length: ROUNDS }, (_, round) =>
    changes(round).map((change) => ({ ...change, asked: Array.from({ length: CHECKS }, () => any(queries)) })),
  );
  await sameLevels(log, queries, 'PostgreSQL', (user, record) => tables.level(user, record));

  // An application's code has long been compiled. These users have no role and are never asked about.
  for (let n = 0; n < 20 * ROUNDS; n++) {
    await log.commit({ commands: [{ type: 'CreateUser', id: `idle${n}` }] });
    for (const [user, record] of queries.slice(0, CHECKS)) log.level(user, record);
  }

  const times = [];
  for (const steps of rounds) {
    const [ourLevels, theirLevels] = [[], []];
    let committing = 0;
    const ours = await timed(async () => {
      for (const { command, asked } of steps) {
        committing += await timed(() => log.commit({ commands: [command] }));
        for (const [user, record] of asked) ourLevels.push(log.level(user, record));
      }
    });
    const postgres = await timed(async () => {
      for (const { theirs, asked } of steps) {
        await theirs();
        for (const [user, record] of asked) theirLevels.push(await tables.level(user, record));
      }
    });
    assert.deepEqual(ourLevels, theirLevels);
    times.push([ours, postgres, committing].map((time) => time / steps.length));
  }
  const [ours, postgres, committing] = [0, 1, 2].map((index) => median(times.map((each) => each[index])));
  const detail = `${both(postgres, ours)}, of which our commit is ${duration(committing)}`;
  report(`PostgreSQL's structural commit and ${CHECKS} checks ÷ ours`, detail, postgres / ours, { atLeast: 30 });
}
