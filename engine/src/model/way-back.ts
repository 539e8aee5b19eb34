/** The shortest way from any of `starts` to a node that is a goal, listed from that goal back to its start. */
export function wayBack<Node>(
  starts: readonly Node[],
  next: (node: Node) => readonly Node[],
  isGoal: (node: Node) => boolean,
): Node[] | undefined {
  const cameFrom = new Map<Node, Node | undefined>(starts.map((start) => [start, undefined]));
  for (const node of cameFrom.keys()) {
    if (isGoal(node)) {
      const way: Node[] = [];
      for (let at: Node | undefined = node; at !== undefined; at = cameFrom.get(at)) way.push(at);
      return way;
    }
    for (const other of next(node)) if (!cameFrom.has(other)) cameFrom.set(other, node);
  }
  return undefined;
}
