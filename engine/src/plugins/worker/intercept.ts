type Method = (this: unknown, ...args: unknown[]) => unknown;

/** Has `before` see, and perhaps change, the arguments of each call. The function keeps its own properties. */
export function intercept(owner: object, name: string, before: (args: unknown[]) => void): void {
  const original = Reflect.get(owner, name) as Method | undefined;
  if (typeof original !== "function") return;
  const apply = (target: Method, self: unknown, args: unknown[]): unknown => {
    before(args);
    return Reflect.apply(target, self, args);
  };
  Reflect.set(owner, name, new Proxy(original, { apply }));
}
