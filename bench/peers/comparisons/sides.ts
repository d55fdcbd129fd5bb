import assert from 'node:assert/strict';
import { generate, type GenerateOptions, type Level, type Sharelog } from '../../../dist';
import { TINY } from '../../measure';
import { generated, LARGE, ONLY_ACCOUNTS } from '../../organisations';
import { Facts, LEVELS } from '../facts';
import { Membership } from '../membership';
import { ShareTables } from '../postgres';
import { withPostgres } from '../postgres-server';

/** Roles, groups and owner rules: what every peer can express. */
export const COMMON = {
  ...LARGE,
  ...ONLY_ACCOUNTS,
  queues: 0,
  fields: false,
  ownerRules: TINY ? 5 : 100,
  criteriaRules: 0,
};

export type Sides = Awaited<ReturnType<typeof generated>> & {
  facts: Facts;
  membership: Membership;
  tables: ShareTables;
};

/** Gives the same generated commands to sharelog and to the peers. */
export const onBothSides = (size: GenerateOptions, log: Sharelog, work: (sides: Sides) => Promise<void>) =>
  withPostgres(async (client) => {
    const facts = new Facts(generate({ ...COMMON, ...size }));
    const membership = new Membership(facts);
    const tables = await new ShareTables(client, facts, membership).load();
    await work({ ...(await generated({ ...COMMON, ...size }, log)), facts, membership, tables });
  }).finally(() => log.close());

export async function sameLevels(
  log: Sharelog,
  queries: string[][],
  peer: string,
  level: (user: string, record: string) => Level | Promise<Level>,
) {
  for (const [user, record] of queries) {
    assert.deepEqual(
      { peer, user, record, level: await level(user, record) },
      { peer, user, record, level: log.level(user, record) },
    );
  }
}

export async function sameList({ log, tables }: Sides, user: string) {
  const theirs = new Map((await tables.list(user)).map(([record, rank]) => [record, LEVELS[rank]]));
  const ours = [...log.access({ user })];
  assert.equal(ours.length, theirs.size);
  assert.deepEqual(new Map(ours.map(({ record, level }) => [record, level])), theirs);
  return ours;
}
