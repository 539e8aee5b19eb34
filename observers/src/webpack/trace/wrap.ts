type Method = (this: unknown, ...args: unknown[]) => unknown;

/** Puts `around` in the place of a function, which keeps its name and its own properties. */
export function wrap(
  owner: object,
  name: string,
  around: (call: (args: unknown[]) => unknown, args: unknown[]) => unknown,
): void {
  const original = Reflect.get(owner, name) as Method | undefined;
  if (typeof original !== "function") return;
  const apply = (target: Method, self: unknown, args: unknown[]): unknown =>
    around((given) => Reflect.apply(target, self, given), args);
  Reflect.set(owner, name, new Proxy(original, { apply }));
}
