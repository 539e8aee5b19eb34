import { append } from "../lists.ts";
import type { GraphEdge, GraphNode } from "./graph-view.ts";
import type { Link } from "./layering.ts";
import { groupsBehind, loadedBy, newsIn } from "./output-causes.ts";
import { modulesIn, type OutputGroup, type Scene } from "./scene.ts";

/** The id of the node that each module is drawn in, by path. */
export type Homes = ReadonlyMap<string, string>;

export function linksBetween(scene: Scene, homes: Homes): Link[] {
  const links: Link[] = [];
  const linksTo = new Map<string, Map<string, Link>>();
  for (const { path, imports } of scene.tree.modules) {
    const to = homes.get(path);
    if (to === undefined) continue;
    const incoming = linksTo.get(to) ?? new Map<string, Link>();
    linksTo.set(to, incoming);
    for (const imported of imports) {
      const from = homes.get(imported);
      if (from === undefined || from === to) continue;
      const link = incoming.get(from) ?? { from, to, weight: 0 };
      if (link.weight++ > 0) continue;
      incoming.set(from, link);
      links.push(link);
    }
  }
  return links;
}

/** Every edge is a recorded fact, but not every fact is an edge: most imports are left to the details. */
export function edgesOf(scene: Scene, nodes: GraphNode[], homes: Homes, backbone: Link[]): GraphEdge[] {
  const lifted = new Set(nodes.filter((node) => node.lifted).map(({ id }) => id));
  const links = linksBetween(scene, homes).sort((a, b) => b.weight - a.weight);
  const isLeft = ({ from, to }: Link) => links.some((link) => link.from === from && link.to === to);
  const ofLifted = [...lifted].flatMap((id) => links.filter(({ from }) => from === id).slice(0, 1));
  return [
    ...[...backbone.filter(isLeft), ...ofLifted].map((link): GraphEdge => ({ ...link, kind: "import" })),
    ...scene.outputs.flatMap((group) => outputEdges(scene, group, nodes, homes)),
    ...causeEdges(scene, homes),
  ];
}

function causeEdges(scene: Scene, homes: Homes): GraphEdge[] {
  return scene.groups.flatMap(({ causes, mark }) => {
    const byNode = new Map<string, string[]>();
    for (const path of new Set(causes.flatMap(({ modules }) => modules))) {
      const home = homes.get(path);
      if (home !== undefined) append(byNode, home, path);
    }
    return [...byNode].map(([to, paths]) => ({
      from: mark.id,
      to,
      kind: "cause" as const,
      weight: paths.length,
      colour: mark.colour,
      ...(paths.every((path) => scene.cameOutSame.has(path)) && { needless: true as const }),
    }));
  });
}

/** One edge for each cause whose work is in the output, from the last node that has some; or else one plain edge. */
function outputEdges(scene: Scene, group: OutputGroup, nodes: GraphNode[], homes: Homes): GraphEdge[] {
  const edgeFromLast = (paths: string[], colour?: number): GraphEdge[] => {
    const ids = new Set(paths.map((path) => homes.get(path)));
    const last = nodes.filter(({ id }) => ids.has(id)).sort((a, b) => b.layer - a.layer)[0];
    return last
      ? [{ from: last.id, to: group.id, kind: "output", weight: 1, ...(colour !== undefined && { colour }) }]
      : [];
  };
  const held = modulesIn(scene, group).map(({ path }) => path);
  const news = newsIn(scene, group.outputs);
  const coloured = scene.groups.flatMap((causes) =>
    edgeFromLast(
      news.filter((path) => scene.groupsOf.get(path)?.includes(causes)),
      causes.mark.colour,
    ),
  );
  const plain = edgeFromLast(held).filter(({ from }) => !coloured.some((edge) => edge.from === from));
  const indirect = groupsBehind(scene, group)
    .filter(({ mark }) => !coloured.some(({ colour }) => colour === mark.colour))
    .map((causes): GraphEdge => {
      // To a page from the file that it loads; or else from the cause itself.
      const loaded = loadedBy(scene, group).find((output) =>
        newsIn(scene, [output]).some((path) => scene.groupsOf.get(path)?.includes(causes)),
      );
      const from = scene.outputs.find(({ outputs }) => loaded && outputs.includes(loaded))?.id ?? causes.mark.id;
      return { from, to: group.id, kind: "output", weight: 1, colour: causes.mark.colour };
    });
  return [...plain, ...coloured, ...indirect.filter(({ from }) => from !== group.id)];
}
