import { concerns, type Focus } from "./focus.ts";
import type { Homes } from "./graph-edges.ts";
import type { GraphEdge, GraphView } from "./graph-view.ts";
import { groupsBehind } from "./output-causes.ts";
import { chainToEntry, hasChanged, modulesIn, outputsHolding, type Scene } from "./scene.ts";

interface Light {
  selected: string[];
  nodes: Set<string>;
  /** Whether an edge between two lit nodes is part of the story. */
  follows: (edge: GraphEdge) => boolean;
  /** Edges that are drawn only while they are lit. */
  extra?: GraphEdge[];
}

/** Marks what the focus concerns as lit, and all else as not. */
export function light(scene: Scene, view: GraphView, homes: Homes, focus: Focus): GraphView {
  const lit = lightOf(scene, homes, focus);
  if (!view.nodes.some(({ id }) => lit.nodes.has(id))) return view;
  const isSame = (one: GraphEdge, other: GraphEdge) => one.from === other.from && one.to === other.to;
  const extra = (lit.extra ?? []).filter((edge) => !view.edges.some((drawn) => isSame(drawn, edge)));
  return {
    ...view,
    nodes: view.nodes.map((node) => ({
      ...node,
      // A node with several causes takes the colour of the selected one.
      shares: node.shares.toSorted((a, b) => Number(lit.selected.includes(b.id)) - Number(lit.selected.includes(a.id))),
      lit: lit.nodes.has(node.id),
      ...(lit.selected.includes(node.id) && { selected: true }),
    })),
    edges: [...view.edges, ...extra].map((edge) => ({
      ...edge,
      lit: lit.nodes.has(edge.from) && lit.nodes.has(edge.to) && lit.follows(edge),
    })),
  };
}

function lightOf(scene: Scene, homes: Homes, focus: Focus): Light {
  const homesOf = (paths: string[]) => [...new Set(paths.flatMap((path) => homes.get(path) ?? []))];
  const causesOf = (paths: string[]) =>
    paths.flatMap((path) => scene.groupsOf.get(path) ?? []).map(({ mark }) => mark.id);
  switch (focus.kind) {
    case "bystander": {
      const risks = scene.record.stale.filter((risk) => concerns(risk, focus.subject));
      const nodes = new Set(homesOf(risks.flatMap(({ modules }) => modules)));
      return { selected: [], nodes, follows: () => false };
    }
    case "causes": {
      const paths = focus.causes.flatMap(({ modules }) => modules);
      const news = paths.filter((path) => !scene.cameOutSame.has(path));
      // One cause of a group answers only for the outputs that hold its own modules.
      const isWhole = focus.groups.every(({ causes }) => causes.every((cause) => focus.causes.includes(cause)));
      const outputs = isWhole
        ? scene.outputs.filter((output) => groupsBehind(scene, output).some((group) => focus.groups.includes(group)))
        : outputsHolding(scene, news).filter(hasChanged);
      const selected = focus.groups.map(({ mark }) => mark.id);
      return {
        selected,
        nodes: new Set([...selected, ...homesOf(paths), ...outputs.map(({ id }) => id)]),
        follows: ({ colour }) => focus.groups.some(({ mark }) => mark.colour === colour),
      };
    }
    case "outputs": {
      const paths = modulesIn(scene, focus.group).map(({ path }) => path);
      const behind = groupsBehind(scene, focus.group).map(({ mark }) => mark.id);
      const nodes = new Set([focus.group.id, ...homesOf(paths), ...causesOf(paths), ...behind]);
      return { selected: [focus.group.id], nodes, follows: () => true };
    }
    case "modules": {
      const paths = focus.node.modules.map(({ path }) => path);
      const own = homesOf(paths);
      const outputs = outputsHolding(scene, paths).map(({ id }) => id);
      const steps = chainToEntry(scene, paths).map((path) => homes.get(path) ?? "");
      const imports = steps.flatMap((from, index): GraphEdge[] => {
        const to = steps[index + 1];
        return !from || !to || to === from ? [] : [{ from, to, kind: "import", weight: 1 }];
      });
      const [only] = own.length === 1 ? own : [];
      const held = only ? outputs.map((to): GraphEdge => ({ from: only, to, kind: "output", weight: 1 })) : [];
      return {
        selected: [focus.node.id],
        nodes: new Set([focus.node.id, ...own, ...steps, ...outputs, ...causesOf(paths)]),
        follows: ({ kind, from, to }) =>
          kind === "import"
            ? imports.some((edge) => edge.from === from && edge.to === to)
            : own.includes(kind === "cause" ? to : from),
        extra: [...imports, ...held],
      };
    }
  }
}
