/**
 * Rspack 2 is an ES module, whose loading a preload does not see. It does require its native binding, and ends by
 * copying its exports onto its main function. Catching that copy is the one way to be there before its importer runs.
 */
export function whenRspackHasLoaded(onExports: (exports: unknown) => void): void {
  const { assign } = Object;
  const stop = (): void => {
    if (Object.assign === listening) Object.assign = assign;
  };
  const listening: typeof assign = new Proxy(assign, {
    apply(target, self, args: [object, ...object[]]) {
      const result = Reflect.apply(target, self, args) as object;
      if (typeof result === "function" && "rspackVersion" in result) {
        stop();
        onExports(result);
      }
      return result;
    },
  });
  Object.assign = listening;
  queueMicrotask(stop);
}
