import type { Bundle, Ground, Row } from './grounds';

/** Takes the bundles of a record, one by one. */
export interface Sink<G extends Ground = Ground> {
  /** Grounds at or below this rank are of no interest, so the walk may skip them. */
  readonly floor: number;
  add(bundle: Bundle<G>): void;
}

export class BundleList<G extends Ground> implements Sink<G> {
  readonly floor = 0;
  private readonly bundles: Bundle<G>[] = [];

  static of<G extends Ground = Ground>(pour: (sink: Sink<G>) => unknown): Bundle<G>[] {
    const list = new BundleList<G>();
    pour(list);
    return list.bundles;
  }

  add(bundle: Bundle<G>): void {
    if (bundle.top > 0) this.bundles.push(bundle);
  }
}

export class HighestRank implements Sink {
  floor = 0;

  constructor(private readonly user: number) {}

  add(bundle: Bundle): void {
    this.floor = bundle.rankOf(this.user, this.floor);
  }
}

/** Takes an account's explicit rows, and passes on what they give on one of its children. */
export class ChildRows implements Sink<Row> {
  readonly floor = 0;

  constructor(
    private readonly onChild: (rows: Bundle<Row>) => Bundle<Row>,
    private readonly sink: Sink<Row>,
  ) {}

  add(rows: Bundle<Row>): void {
    if (rows.top > 0) this.sink.add(this.onChild(rows));
  }
}
