import { useLayoutEffect, useState, type Dispatch, type StateUpdater } from "preact/hooks";
import type { Host } from "./host.ts";

/** State that outlives its tab, a hidden panel and a reload of the window. It must be JSON. */
export function useKept<Value>(host: Host, name: string, initial: Value): [Value, Dispatch<StateUpdater<Value>>] {
  const [value, setValue] = useState(() => (host.recall(name) as Value | undefined) ?? initial);
  useLayoutEffect(() => host.keep(name, value), [host, name, value]);
  return [value, setValue];
}
