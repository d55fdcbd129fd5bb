import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Command, type Commit, fork, Sharelog } from '../dist';
import { generatedId } from '../dist/application/generate/names';
import { both, duration, inScratchFolder, inTurns, report, timed, TINY } from './measure';
import { generated, randomBelow, sized } from './organisations';

// What a long history costs: to plan from a point inside it, and to keep.

async function planInThePast(folder: string) {
  const { log, users, records } = await generated({ records: sized(200_000), portals: 0 });
  const below = randomBelow();
  const update = (n: number): Command => ({ type: 'UpdateRecord', id: records[below(records.length)], fields: { n } });
  await log.apply(Array.from({ length: sized(100_000) }, (_, n): Commit => ({ commands: [update(n)] })));
  const [head, store, file] = [log.position, join(folder, 'log.db'), join(folder, 'transfer.json')];
  // A small plan, so that the ratio is that of getting to its start.
  const transfer: Command = {
    type: 'TransferRecord',
    id: generatedId('Account', 5),
    owner: `user:${users[users.length >> 1]}`,
  };
  const { summary } = await log.plan([transfer], { limit: 0 });
  assert(summary && summary.gains > 0);
  await fork(log, store);
  await (await Sharelog.open(store)).close();
  writeFileSync(file, JSON.stringify(transfer));

  const doors = {
    'a cold `sharelog plan`': (at: number) => {
      const args = [
        join(__dirname, '../dist/main.js'),
        'plan',
        file,
        '--store',
        store,
        '--summary',
        '--format',
        'json',
      ];
      const answer = JSON.parse(execFileSync(process.execPath, [...args, '--at', String(at)], { encoding: 'utf8' }));
      assert.equal((answer.summary ?? answer).gains, summary.gains);
    },
    'a plan in an open log': async (at: number) =>
      assert.deepEqual((await log.plan([transfer], { at, limit: 0 })).summary, summary),
  };
  for (const [what, plan] of Object.entries(doors)) {
    const [past, present] = await inTurns(
      TINY ? 1 : 7,
      () => plan(head - 1),
      () => plan(head),
    );
    report(
      `${what}, one commit before the head ÷ at the head, at ${head} commits`,
      both(past, present),
      past / present,
      { atMost: 2 },
    );
  }
}

const stage = (n: number) => `Stage ${n}`.padEnd(26, '.');

/** Each update is a commit of its own, whose entry in the timeline counts. An image is all that the kernel keeps. */
async function updates() {
  const [count, log] = [sized(50_000), Sharelog.inMemory()];
  const fields = Object.fromEntries(Array.from({ length: 50 }, (_, n) => [`Field${n}__c`, `${n}`.padEnd(26, '.')]));
  await log.apply([
    { type: 'CreateUser', id: 'owner' },
    ...['busy', 'quiet'].map((id): Command => ({
      type: 'CreateRecord',
      id,
      object: 'Account',
      owner: 'user:owner',
      fields,
    })),
  ]);
  const { kernel } = log.engine;
  const bytes = () => kernel.image().reduce((sum, { length }) => sum + length, 0);
  const [before, start] = [bytes(), log.position];
  const update = (n: number): Commit => ({
    commands: [{ type: 'UpdateRecord', id: 'busy', fields: { [`Field${n % 50}__c`]: stage(n) } }],
  });
  const time = await timed(() => log.apply(Array.from({ length: count }, (_, n) => update(n))));
  report(
    `bytes kept for a one-field update of a record of ${JSON.stringify(fields).length} bytes`,
    `${count} commits of ${duration(time / count)} each`,
    (bytes() - before) / count,
    { atMost: 200 },
  );
  const last = Array.from({ length: sized(1000) }, (_, index) => count - 1 - index);
  const orgs = last.map((n) => kernel.view(start + n + 1).org);
  last.forEach((n, index) => assert.equal(orgs[index].fieldsOf('busy')[`Field${n % 50}__c`], stage(n)));
  const read = (id: string) => () => orgs.forEach((org) => org.fieldsOf(id));
  const [busy, quiet] = (await inTurns(11, read('busy'), read('quiet'))).map((ms) => ms / orgs.length);
  console.log(`reading its fields after all those, and a record that was never updated: ${both(busy, quiet)}`);
}

void inScratchFolder(async (folder) => {
  await updates();
  await planInThePast(folder);
});
