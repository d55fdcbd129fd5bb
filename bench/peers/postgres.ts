import { once } from 'node:events';
import { type Client, Query } from 'pg';
import type { Level } from '../../dist';
import { type Facts, LEVELS, type Rule } from './facts';
import type { Membership } from './membership';

const TABLES = `
  CREATE TABLE app_user (id text NOT NULL, role_id text NOT NULL, name text);
  CREATE TABLE account (id text NOT NULL, owner_id int NOT NULL);
  CREATE TABLE group_member (group_id int NOT NULL, user_id text NOT NULL);
  CREATE TABLE account_share (account_id text NOT NULL, group_id int NOT NULL, level int2 NOT NULL, rule_id int);`;

/** Checks and lists read indexes alone. */
const INDEXES = `
  ALTER TABLE app_user ADD PRIMARY KEY (id);
  ALTER TABLE account ADD PRIMARY KEY (id);
  ALTER TABLE group_member ADD PRIMARY KEY (user_id, group_id);
  CREATE INDEX ON account (owner_id) INCLUDE (id);
  CREATE INDEX ON account_share (account_id) INCLUDE (group_id, level);
  CREATE INDEX ON account_share (group_id) INCLUDE (account_id, level);`;

const STATEMENTS = {
  // OFFSET 0 keeps it at one probe for each share row. As a join, it is planned to read all of a manager's groups.
  check: `SELECT max(level) FROM account_share s WHERE account_id = $2
    AND EXISTS (SELECT FROM group_member WHERE user_id = $1 AND group_id = s.group_id OFFSET 0)`,
  list: `SELECT account_id, max(level) FROM account_share JOIN group_member USING (group_id)
    WHERE user_id = $1 GROUP BY account_id`,
  setRole: 'INSERT INTO app_user VALUES ($1, $2) ON CONFLICT (id) DO UPDATE SET role_id = $2',
  rename: 'UPDATE app_user SET name = $2 WHERE id = $1',
  join: 'INSERT INTO group_member SELECT * FROM unnest($1::int[], $2::text[])',
  leave: 'DELETE FROM group_member WHERE (group_id, user_id) IN (SELECT * FROM unnest($1::int[], $2::text[]))',
};

// These two are planned for their values: a generic plan would expect an average owner, and not one with skew.
const SHARE = `INSERT INTO account_share
  SELECT id, group_id, level, rule_id
  FROM account JOIN unnest($1::int[], $2::int[], $3::int2[], $4::int[]) AS r (owner_id, group_id, level, rule_id)
  USING (owner_id)`;
const UNSHARE = `DELETE FROM account_share USING account
  WHERE account_id = id AND owner_id = $1 AND group_id = $2 AND rule_id = $3`;

const columns = (width: number, rows: unknown[][]) =>
  Array.from({ length: width }, (_, column) => rows.map((row) => row[column]));

/** Salesforce's layout: a row for each group and member, and a row for each account and its owner or matching rule. */
export class ShareTables {
  private readonly groupIds: Map<string, number>;

  constructor(
    private readonly client: Client,
    private readonly facts: Facts,
    private readonly membership: Membership,
  ) {
    this.groupIds = new Map([...membership.groups.keys()].map((principal, id) => [principal, id]));
  }

  async load() {
    const { client, facts, membership } = this;
    const accounts = [...facts.ownerOf].map(([id, owner]) => [id, this.groupIds.get(owner)]);
    await client.query(TABLES);
    await client.query(
      'INSERT INTO app_user SELECT * FROM unnest($1::text[], $2::text[])',
      columns(2, [...facts.roleOf]),
    );
    await client.query('INSERT INTO account SELECT * FROM unnest($1::text[], $2::int[])', columns(2, accounts));
    await client.query(`INSERT INTO account_share SELECT id, owner_id, ${LEVELS.indexOf('All')} FROM account`);
    await client.query(
      SHARE,
      columns(
        4,
        [...membership.rulesOf].flatMap(([owner, rules]) => this.grants(owner, rules)),
      ),
    );
    await this.run('join', this.members(membership));
    await client.query(INDEXES);
    await this.vacuum();
    return this;
  }

  vacuum() {
    return this.client.query('VACUUM ANALYZE');
  }

  async level(user: string, record: string): Promise<Level> {
    const [[rank]] = await this.run('check', [user, record]);
    return LEVELS[rank ?? 0];
  }

  /** Each record's id, and its level as an index into `LEVELS`. */
  list(user: string) {
    return this.run('list', [user]);
  }

  /** The same rows, each handed over as it arrives and then forgotten. */
  async stream(user: string, take: (record: string, rank: number) => void) {
    const config = { name: 'list', text: STATEMENTS.list, values: [user], rowMode: 'array' };
    const query = this.client.query(new Query(config)).on('row', ([record, rank]) => take(record, rank));
    await once(query, 'end');
  }

  rename(user: string, name: string) {
    return this.run('rename', [user, name]);
  }

  /** The transaction that adds a user, or changes their role or groups. Which rows must change is worked out here, so it is not timed. */
  userChange(user: string, role: string, before: Membership, after: Membership) {
    const owner = `user:${user}`;
    if (!this.groupIds.has(owner)) this.groupIds.set(owner, this.groupIds.size);
    const rulesIn = ({ rulesOf }: Membership) => rulesOf.get(owner) ?? [];
    const only = (one: Membership, other: Membership) => ({
      members: this.members(one, other),
      grants: this.grants(
        owner,
        rulesIn(one).filter((rule) => !rulesIn(other).includes(rule)),
      ),
    });
    const [lost, gained] = [only(before, after), only(after, before)];
    return async () => {
      await this.client.query('BEGIN; SET LOCAL plan_cache_mode = force_custom_plan');
      await this.run('setRole', [user, role]);
      await this.run('leave', lost.members);
      await this.run('join', gained.members);
      for (const [ownerId, groupId, , ruleId] of lost.grants)
        await this.client.query(UNSHARE, [ownerId, groupId, ruleId]);
      if (gained.grants.length > 0) await this.client.query(SHARE, columns(4, gained.grants));
      await this.client.query('COMMIT');
    };
  }

  private members({ groups }: Membership, except?: Membership) {
    const rows = [...groups].flatMap(([principal, { all }]) =>
      [...all]
        .filter((user) => !except?.groups.get(principal)?.all.has(user))
        .map((user) => [this.groupIds.get(principal), user]),
    );
    return columns(2, rows);
  }

  private grants(owner: string, rules: Rule[]) {
    const { groupIds, facts } = this;
    return rules.map((rule) => [
      groupIds.get(owner),
      groupIds.get(rule.to),
      LEVELS.indexOf(rule.level),
      facts.rules.indexOf(rule),
    ]);
  }

  private async run(name: keyof typeof STATEMENTS, values: unknown[]) {
    return (await this.client.query({ name, text: STATEMENTS[name], values, rowMode: 'array' })).rows;
  }
}
