import assert from 'node:assert/strict';
import type { Level } from '../../../dist';
import { duration, inTurns, report } from '../../measure';
import { Membership } from '../membership';
import { sameLevels, sameList, type Sides } from './sides';

/** The lightest move that touches share rows: between a role that no rule matches and a role that one rule matches. */
export async function move(sides: Sides) {
  const { log, facts, membership, tables, users, records } = sides;
  const [owner, record] = [users.at(-1), records.at(-1)];
  const principal = facts.ownerOf.get(record);
  const owned = [...facts.ownerOf.values()].filter((each) => each === principal).length;
  const roleWith = (rules: number) =>
    facts.roleOf.get(users.findLast((user) => membership.rulesOf.get(`user:${user}`).length === rules));
  const [outside, inside] = [roleWith(0), roleWith(1)].map((role) => {
    const command = { type: 'ChangeUserRole', id: owner, role } as const;
    facts.apply(command);
    return { command, membership: new Membership(facts) };
  });
  const [rule] = inside.membership.rulesOf.get(principal);
  const reader = users.find(
    (user) =>
      inside.membership.includes(rule.to, user) &&
      [inside, outside].every(({ membership }) => !membership.includes(principal, user)),
  );

  const step = (from: Membership, to: typeof inside, expected: Level) => {
    const transaction = tables.userChange(owner, to.command.role, from, to.membership);
    return {
      async ours() {
        await log.commit({ commands: [to.command] });
        assert.equal(log.level(reader, record), expected);
      },
      async postgres() {
        await transaction();
        assert.equal(await tables.level(reader, record), expected);
      },
    };
  };
  const [there, back] = [step(outside.membership, inside, rule.level), step(inside.membership, outside, 'None')];
  const everyone = users.map((user) => [user, record]);
  for (const { ours, postgres } of [step(membership, outside, 'None'), there, back]) {
    await ours();
    await postgres();
    await tables.vacuum();
    await sameLevels(log, everyone, 'PostgreSQL', (user, id) => tables.level(user, id));
    await sameList(sides, reader);
  }

  // The vacuum that PostgreSQL owes after each round is not counted.
  const times = await inTurns(3, there.ours, back.ours, there.postgres, back.postgres, () => tables.vacuum());
  const [ours, postgres] = [(times[0] + times[1]) / 2, (times[2] + times[3]) / 2];
  report(
    `PostgreSQL's move of an owner of ${owned}, durably, then check ÷ ours`,
    `${duration(postgres)} (${duration(times[2])} into a rule, ${duration(times[3])} out of it) and ${duration(ours)}`,
    postgres / ours,
    { atLeast: 100 },
  );
}
