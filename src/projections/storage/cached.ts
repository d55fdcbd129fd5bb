// Values that know what they were computed from. While one is being computed, each fact and each other value that it
// reads takes note of it, so a write can drop exactly what followed from the fact, and nobody has to list that by hand.
// Facts take note only when they are read through a moment that moves. As of any other, a value is simply kept.

interface Reader {
  /** Undefined while it has read nothing that can change. */
  reads: Reads | undefined;
  /** Forgets its value, and gives those who read that. */
  drop(): readonly Reader[];
}

let computing: Reader | undefined;

/** A value that is computed when first asked for, and again after anything that it read has changed. */
export class Cached<V, K = undefined> implements Reader {
  reads: Reads | undefined = undefined;
  private value: V | undefined = undefined;
  private readers: Reader[] | undefined = undefined;

  /** @param onDrop is for an owner that keeps a copy of the value, to read it faster. */
  constructor(
    private readonly compute: (key: K) => V,
    private readonly key: K,
    private readonly onDrop?: (key: K) => void,
  ) {}

  get(): V {
    const value = this.peek();
    if (computing) this.reads?.add((this.readers ??= []), computing);
    return value;
  }

  /** For a caller whose result stays right when the value changes. */
  peek(): V {
    return this.value ?? this.fill();
  }

  drop(): readonly Reader[] {
    const { readers = [] } = this;
    this.value = this.readers = this.reads = undefined;
    this.onDrop?.(this.key);
    return readers;
  }

  private fill(): V {
    const outer = computing;
    // eslint-disable-next-line @typescript-eslint/no-this-alias -- the reads that follow are this value's
    computing = this;
    try {
      return (this.value = this.compute(this.key));
    } finally {
      computing = outer;
    }
  }
}

/** Stands for every key of a subject. */
export const ANY = Symbol('any');

type Key = string | number | typeof ANY;

/** Which values have read which facts. A fact is known by a subject, such as a table or an index, and a key in it. */
export class Reads {
  /** How many reads were ever noted, which bounds the memory that they and their values hold. */
  count = 0;
  private readonly readers = new Map<object, Map<Key, Reader[]>>();

  note(subject: object, key: Key): void {
    if (!computing) return;
    let byKey = this.readers.get(subject);
    if (!byKey) this.readers.set(subject, (byKey = new Map<Key, Reader[]>()));
    let readers = byKey.get(key);
    if (!readers) byKey.set(key, (readers = []));
    this.add(readers, computing);
  }

  add(readers: Reader[], reader: Reader): void {
    reader.reads = this;
    if (readers.at(-1) === reader) return;
    readers.push(reader);
    this.count++;
  }

  /** Drops every value that follows from a fact, however indirectly. */
  changed(subject: object, key: Key): void {
    const byKey = this.readers.get(subject);
    const pending = byKey?.get(key) ?? [];
    byKey?.delete(key);
    for (const reader of pending) for (const next of reader.drop()) pending.push(next);
  }
}

/** A value that has read nothing that can change is kept bare. So are all those of a structure that never moves. */
export type Kept<V, K> = V | Cached<V, K>;

export const keep = <K, V>(compute: (key: K) => V, key: K, onDrop?: (key: K) => void): Kept<V, K> => {
  const cached = new Cached(compute, key, onDrop);
  const value = cached.peek();
  return cached.reads ? cached : value;
};

export const read = <K, V>(kept: Kept<V, K>): V => (kept instanceof Cached ? kept.get() : kept);
export const peek = <K, V>(kept: Kept<V, K>): V => (kept instanceof Cached ? kept.peek() : kept);

const memoIn = <K, V>(
  known: { get(key: K): Kept<V, K> | undefined; set(key: K, value: Kept<V, K>): unknown },
  compute: (key: K) => V,
): ((key: K) => V) => {
  return (key) => {
    let kept = known.get(key);
    if (kept === undefined) known.set(key, (kept = keep(compute, key)));
    return read(kept);
  };
};

export const memo = <K, V>(compute: (key: K) => V): ((key: K) => V) => memoIn(new Map<K, Kept<V, K>>(), compute);

/** For keys that may go long before the memo does. */
export const weakMemo = <K extends object, V>(compute: (key: K) => V): ((key: K) => V) =>
  memoIn(new WeakMap<K, Kept<V, K>>(), compute);

export const lazy = <V>(compute: () => V): (() => V) => {
  const cached = new Cached(compute, undefined);
  return () => cached.get();
};
