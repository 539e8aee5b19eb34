/** All that `roots` lead to, each after those that it leads to itself. */
export function postOrder<Each>(roots: Each[], nextOf: (each: Each) => Iterable<Each>): Each[] {
  const [seen, order] = [new Set<Each>(), [] as Each[]];
  const stack: [Each | undefined, Iterator<Each>][] = [[undefined, roots.values()]];
  for (let frame; (frame = stack.at(-1));) {
    const next = frame[1].next();
    if (next.done) {
      if (frame[0] !== undefined) order.push(frame[0]);
      stack.pop();
    } else if (!seen.has(next.value)) {
      seen.add(next.value);
      stack.push([next.value, nextOf(next.value)[Symbol.iterator]()]);
    }
  }
  return order;
}
