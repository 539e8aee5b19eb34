/** `from` is imported by `to`, by `weight` imports: links run the way that code flows, towards the outputs. */
export interface Link {
  from: string;
  to: string;
  weight: number;
}

export interface Layering {
  /** Counted from 0. Each node lies before its importers, but for the links that close a cycle. */
  layers: Map<string, number>;
  /** The few links that show the shape: none is implied by others, and each node keeps only its heaviest. */
  backbone: Link[];
}

const LINKS_KEPT_PER_NODE = 2;

/** Puts nodes in layers. A cycle is broken at its lightest link, or at the one that imports an entry. */
export function layer(ids: readonly string[], links: readonly Link[], entries: ReadonlySet<string>): Layering {
  const ordered = links.toSorted(
    (a, b) =>
      Number(entries.has(a.from)) - Number(entries.has(b.from)) ||
      b.weight - a.weight ||
      (`${a.from}\0${a.to}` < `${b.from}\0${b.to}` ? -1 : 1),
  );
  const reaches = new Map(ids.map((id) => [id, new Set<string>()]));
  const onward = new Map(ids.map((id): [string, Link[]] => [id, []]));
  for (const link of ordered) {
    const beyond = reaches.get(link.to);
    if (!beyond || link.from === link.to || beyond.has(link.from)) continue;
    onward.get(link.from)?.push(link);
    for (const [id, reached] of reaches) {
      if ((id !== link.from && !reached.has(link.from)) || reached.has(link.to)) continue;
      reached.add(link.to);
      for (const further of beyond) reached.add(further);
    }
  }

  // A node reaches more than any of its importers does, so this visits importers first.
  const depths = new Map<string, number>();
  for (const [id] of [...reaches].sort(([, a], [, b]) => a.size - b.size)) {
    depths.set(id, Math.max(0, ...(onward.get(id) ?? []).map(({ to }) => (depths.get(to) ?? 0) + 1)));
  }
  const deepest = Math.max(0, ...depths.values());
  return {
    layers: new Map(ids.map((id) => [id, deepest - (depths.get(id) ?? 0)])),
    backbone: [...onward.values()].flatMap((own) =>
      own.filter((link) => !own.some(({ to }) => reaches.get(to)?.has(link.to))).slice(0, LINKS_KEPT_PER_NODE),
    ),
  };
}
