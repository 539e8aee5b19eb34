import { inspect } from "node:util";

/**
 * Has each read of a key reported, at any depth. Getters do it, not a proxy, so that the value can still be cloned and
 * sent to a thread. The price is that a look for a key which is not there goes unseen.
 */
export function watchKeys(value: unknown, onRead: (key: string[]) => void, path: string[] = []): void {
  if (typeof value !== "object" || value === null || Array.isArray(value)) return;
  for (const [name, item] of Object.entries(value)) {
    let isWatched = false;
    Object.defineProperty(value, name, {
      get(): unknown {
        onRead([...path, name]);
        if (!isWatched && Object.isExtensible(item)) watchKeys(item, onRead, [...path, name]);
        isWatched = true;
        return item;
      },
      set(this: object, given: unknown) {
        Reflect.defineProperty(this, name, { value: given, writable: true, enumerable: true, configurable: true });
      },
    });
  }
  // Or it would be printed as a list of getters.
  Object.defineProperty(value, inspect.custom, { value: () => ({ ...value }), configurable: true, writable: true });
}
