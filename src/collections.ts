export function groupBy<T>(items: Iterable<T>, keyOf: (item: T) => string): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

/** The pairs in which neither side has any other candidate. */
export function oneToOne<A, B>(pairs: [A, B][]): [A, B][] {
  const uses = new Map<unknown, number>();
  for (const side of pairs.flat()) uses.set(side, (uses.get(side) ?? 0) + 1);
  return pairs.filter(([a, b]) => uses.get(a) === 1 && uses.get(b) === 1);
}

/** Pairs the items of two lists that share a key which no other item has. */
export function pairBy<A, B>(as: A[], bs: B[], keyOfA: (a: A) => string, keyOfB: (b: B) => string): [A, B][] {
  const others = groupBy(bs, keyOfB);
  return Array.from(groupBy(as, keyOfA)).flatMap(([key, [a, rival]]): [A, B][] => {
    const [b, otherRival] = others.get(key) ?? [];
    return a && b && !rival && !otherRival ? [[a, b]] : [];
  });
}

/** `{ ...base, ...more }`, for objects that are kept by the thousand. V8 gives each such literal a hidden class of its own. */
export function extended<Base extends object, More extends object>(
  base: Base,
  more: More,
): Omit<Base, keyof More> & More {
  return Object.assign({}, base, more);
}
