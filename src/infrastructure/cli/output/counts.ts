import { figure } from '../../../application/figures';
import type { Counts } from '../../../application/queries/status';
import type { Terminal } from './terminal';

export const printCounts = (terminal: Terminal, counts: Counts): Promise<void> =>
  terminal.table(Object.entries(counts), {
    columns: [
      { title: 'Kind', cell: ([kind]) => (kind === 'sharingSets' ? 'sharing sets' : kind) },
      { title: 'Count', cell: ([, count]) => figure(count), alignRight: true },
    ],
  });
