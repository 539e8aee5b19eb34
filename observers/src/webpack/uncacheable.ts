import { runningLoader } from "./trace/read-log.ts";
import type { LoaderContext } from "./types.ts";

/** Tells which of a module's loaders opts out of caching. webpack keeps only that one did. */
export function onOptOut(context: LoaderContext, listener: (loader: string) => void): void {
  // The loader runner sets the method after the last hook that we can tap.
  let original = context.cacheable;
  const cacheable = (flag?: boolean): void => {
    const loader = runningLoader(context);
    if (flag === false && loader) listener(loader);
    original?.call(context, flag);
  };
  Object.defineProperty(context, "cacheable", {
    configurable: true,
    enumerable: true,
    get: () => cacheable,
    set(method: LoaderContext["cacheable"]) {
      // A later one may wrap ours, and must not be called by it.
      if (original) Object.defineProperty(context, "cacheable", { value: method, writable: true });
      else original = method;
    },
  });
}
