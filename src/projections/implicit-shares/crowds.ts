import { Bundle, highest, type Row } from '../grounds';

/** Merging costs about as much as this many walks, so it is done once that many have been paid for. */
const WALKS_FOR_A_MERGE = 16;

/** For each account with children of many owners, their rows as one bundle, kept until those rows change. */
export class Crowds {
  private readonly known = new Map<number, { revision: number; walks: number; rows?: Bundle<Row> }>();

  /** Undefined while it is cheaper to walk the account's counts. */
  merged(account: number, revision: number, walk: () => readonly Bundle<Row>[]): Bundle<Row> | undefined {
    let crowd = this.known.get(account);
    if (crowd?.revision !== revision) this.known.set(account, (crowd = { revision, walks: 0 }));
    if (crowd.rows || ++crowd.walks < WALKS_FOR_A_MERGE) return crowd.rows;
    const rows = walk().flatMap(({ grounds }) => grounds);
    return (crowd.rows = new Bundle(highest(rows, ({ principal }) => principal)));
  }
}
