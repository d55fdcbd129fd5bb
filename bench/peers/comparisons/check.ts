import assert from 'node:assert/strict';
import { both, duration, inTurns, report, TINY } from '../../measure';
import { pairs } from '../../organisations';
import { casbinByRule, casbinPrecomputed } from '../casbin';
import { cedarByRule, cedarPrecomputed } from '../cedar';
import { type Allows, LEVELS } from '../facts';
import { floor } from '../floor';
import { sameLevels, type Sides } from './sides';

const QUERIES = TINY ? 300 : 10_000;

const levelBy = (allows: Allows) => (user: string, record: string) =>
  LEVELS.findLast((level) => level === 'None' || allows(user, record, level));

export async function check(sides: Sides) {
  const { log, facts, membership, tables } = sides;
  const queries = pairs(sides, QUERIES);
  const engines = {
    'casbin, rule matches precomputed': await casbinPrecomputed(facts, membership),
    'casbin, a policy for each rule': await casbinByRule(facts, membership),
    'Cedar, rule matches precomputed': cedarPrecomputed(facts, membership),
    'Cedar, a policy for each rule': cedarByRule(facts, membership),
  };
  await sameLevels(log, queries, 'PostgreSQL', (user, record) => tables.level(user, record));
  for (const [name, allows] of Object.entries(engines)) await sameLevels(log, queries, name, levelBy(allows));
  const allowed = queries.filter(([user, record]) => log.level(user, record) !== 'None').length;
  console.log(`every peer agrees on the level of ${QUERIES} pairs, of which ${allowed} are allowed`);

  // A policy engine is timed on one question, "may they read it?", where a level would take it up to three.
  const reading =
    (allows: Allows, expected = allowed) =>
    () => {
      let count = 0;
      for (const [user, record] of queries) if (allows(user, record, 'Read')) count++;
      assert.equal(count, expected);
    };
  const perCheck = async (rounds: number, ...works: (() => unknown)[]) =>
    (await inTurns(TINY ? 1 : rounds, ...works)).map((time) => time / QUERIES);
  const [quickest, ...slower] = Object.values(engines).map((allows) => reading(allows));
  const ourChecks = reading((user, record) => log.level(user, record) !== 'None');
  const [least, ours, casbin] = await perCheck(51, reading(floor(facts), QUERIES), ourChecks, quickest);
  const [postgres, ...others] = await perCheck(
    3,
    async () => {
      for (const [user, record] of queries) await tables.level(user, record);
    },
    ...slower,
  );

  const versus = (time: number) => both(time, ours);
  const bestCasbin = Math.min(casbin, others[0]);
  report('check ÷ two Map lookups', both(ours, least), ours / least, { atMost: 4 });
  report("PostgreSQL's check ÷ ours", versus(postgres), postgres / ours, { atLeast: 50 });
  report("the best casbin's check ÷ ours", versus(bestCasbin), bestCasbin / ours);
  for (const [index, name] of Object.keys(engines).entries()) {
    console.log(`check by ${name}: ${duration([casbin, ...others][index])}`);
  }
}
