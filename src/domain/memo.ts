import { LRUCache } from 'lru-cache';

// Whatever is computed as of a closed position stays true, so nothing here is ever invalidated. What is carried
// across commits uses projections/storage/cached.ts.

export const memo = <K, V>(compute: (key: K) => V): ((key: K) => V) => {
  const known = new Map<K, V>();
  return (key) => {
    let value = known.get(key);
    if (value === undefined) known.set(key, (value = compute(key)));
    return value;
  };
};

/** For keys that may go long before the memo does. */
export const weakMemo = <K extends object, V extends object>(compute: (key: K) => V): ((key: K) => V) => {
  const known = new WeakMap<K, V>();
  return (key) => {
    let value = known.get(key);
    if (!value) known.set(key, (value = compute(key)));
    return value;
  };
};

/** For keys without number: it keeps the values that were used last, up to a total size. It costs nothing until used. */
export const boundedCache = <V extends object | string | boolean>(
  maxSize: number,
  sizeOf: (value: V) => number = () => 1,
): ((key: string, compute: () => V) => V) => {
  let known: LRUCache<string, V> | undefined;
  return (key, compute) => {
    known ??= new LRUCache({ maxSize, sizeCalculation: sizeOf });
    let value = known.get(key);
    if (value === undefined) known.set(key, (value = compute()));
    return value;
  };
};
