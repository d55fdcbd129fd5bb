// Whatever is worked out as of a closed tick stays true, so nothing here is ever invalidated.

export const memo = <K, V>(compute: (key: K) => V): ((key: K) => V) => boundedMemo(Infinity, compute);

/** For keys that may go long before the memo does. */
export const weakMemo = <K extends object, V extends object>(compute: (key: K) => V): ((key: K) => V) => {
  const known = new WeakMap<K, V>();
  return (key) => {
    let value = known.get(key);
    if (!value) known.set(key, (value = compute(key)));
    return value;
  };
};

/** For keys that are small whole numbers. */
export const numberedMemo = <V extends object>(compute: (key: number) => V): ((key: number) => V) => {
  const known: (V | undefined)[] = [];
  return (key) => known[key] ?? (known[key] = compute(key));
};

/** For keys without number: it forgets everything once it holds so many. */
export const boundedMemo = <K, V>(most: number, compute: (key: K) => V): ((key: K) => V) => {
  const known = new Map<K, V>();
  return (key) => {
    let value = known.get(key);
    if (value !== undefined) return value;
    if (known.size >= most) known.clear();
    known.set(key, (value = compute(key)));
    return value;
  };
};
