import { join } from 'node:path';
import { Sharelog } from '../dist';
import { inScratchFolder } from './measure';
import { sized } from './organisations';
import { check } from './peers/comparisons/check';
import { list } from './peers/comparisons/list';
import { mix } from './peers/comparisons/mix';
import { move } from './peers/comparisons/move';
import { onBothSides } from './peers/comparisons/sides';

// The same organisation and questions for sharelog and its peers. A peer that disagrees on any answer fails the run.

const ACCOUNTS = sized(100_000);
const SKEW = sized(300_000);

void inScratchFolder(async (folder) => {
  await onBothSides({ records: ACCOUNTS }, Sharelog.inMemory(), async (sides) => {
    await check(sides);
    await list(sides);
  });
  const stored = await Sharelog.open(join(folder, 'bench.db'), { create: true });
  await onBothSides({ records: ACCOUNTS + SKEW, skew: SKEW }, stored, move);
  await onBothSides({ records: 2 * ACCOUNTS }, await Sharelog.open(join(folder, 'mix.db'), { create: true }), mix);
});
