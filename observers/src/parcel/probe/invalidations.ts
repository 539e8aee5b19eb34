import { toProjectPath } from "@culprit/engine/paths";
import path from "node:path";
import type { Link } from "../../preload/probe.ts";
import type { Trigger } from "../notes.ts";
import { EDGE, type FileEvent, NODE, REASON, type RequestGraph, type RequestGraphNode } from "./internals.ts";

/** Parcel keeps only a bit for why a request is invalid. This keeps the input, until the request runs. */
export class Invalidations {
  readonly byRequest = new Map<string, Set<Trigger>>();
  hasMoved = false;
  /** The file event that Parcel is handling. */
  event: (FileEvent & { file: string }) | undefined;
  /** Parcel asks who depends on an input just before it invalidates them. */
  input: RequestGraphNode | undefined;
  projectRoot = "";
  readonly #known = new Map<string, Trigger>();

  add(request: string, trigger: Trigger): void {
    this.byRequest.set(request, (this.byRequest.get(request) ?? new Set<Trigger>()).add(trigger));
  }

  take(request: string): Trigger[] {
    const triggers = [...(this.byRequest.get(request) ?? [])];
    this.byRequest.delete(request);
    return triggers;
  }

  /** The same object for the same trigger. */
  triggerFor(request: string, reason: number, root: string): Trigger | undefined {
    const trigger = this.#describe(request, reason, root);
    const key = JSON.stringify(trigger);
    if (trigger && !this.#known.has(key)) this.#known.set(key, trigger);
    return this.#known.get(key);
  }

  #describe(request: string, reason: number, root: string): Trigger | undefined {
    const { input, event } = this;
    if (reason & REASON.startup) return { kind: "always", request };
    if (reason & REASON.error || !input) return undefined;
    if (input.type === NODE.env) return { kind: "env", name: input.id.slice("env:".length) };
    if (input.type === NODE.option) return { kind: "option", name: input.id.slice("option:".length) };
    const own = (file: string): string => toProjectPath(root, path.resolve(this.projectRoot, file));
    if (input.type === NODE.configKey)
      return { kind: "file", file: own(fileOfKey(input)), event: "update", key: input.configKey };
    if (!event) return undefined;
    const pattern = input.type === NODE.glob ? own(input.id) : undefined;
    return { kind: "file", file: event.file, event: event.type, pattern };
  }
}

export function fileOfKey({ id, configKey = "" }: RequestGraphNode): string {
  return id.slice("config_key:".length, -configKey.length - 1);
}

// Kept beside the graph, since all that is on it is written to Parcel's cache.
const byGraph = new WeakMap<RequestGraph, Invalidations>();

export function invalidationsOf(graph: RequestGraph): Invalidations {
  const known = byGraph.get(graph) ?? new Invalidations();
  byGraph.set(graph, known);
  return known;
}

export function watchInvalidations(prototype: RequestGraph, link: Link): void {
  const { getNodeIdsConnectedTo, invalidateNode, respondToFSEvents } = prototype;

  prototype.getNodeIdsConnectedTo = function (id, edge) {
    if (edge === EDGE.update || edge === EDGE.create || edge === EDGE.delete)
      invalidationsOf(this).input = this.getNode(id) ?? undefined;
    return getNodeIdsConnectedTo.call(this, id, edge);
  };

  // It calls itself for each parent, and those share the first call's trigger.
  let depth = 0;
  let trigger: Trigger | undefined;
  prototype.invalidateNode = function (id, reason) {
    link.guard(() => {
      const invalidations = invalidationsOf(this);
      const request = this.getNode(id)?.id ?? "";
      if (depth === 0) trigger = invalidations.triggerFor(request, reason, link.root);
      if (trigger) invalidations.add(request, trigger);
    });
    depth++;
    try {
      invalidateNode.call(this, id, reason);
    } finally {
      depth--;
    }
  };

  prototype.respondToFSEvents = function (events, options, ...rest) {
    const invalidations = invalidationsOf(this);
    invalidations.projectRoot = options.projectRoot;
    const watched = Object.assign([...events], {
      *[Symbol.iterator]() {
        for (const event of events) {
          invalidations.event = { ...event, file: toProjectPath(link.root, event.path) };
          // On this one Parcel invalidates everything, without `invalidateNode`.
          invalidations.hasMoved ||= event.type === "create" && event.path === options.projectRoot;
          yield event;
        }
      },
    });
    return respondToFSEvents.call(this, watched, options, ...rest);
  };
}
