import { inspect } from "node:util";

/** On our getters: the value behind one. */
const HELD = Symbol.for("culprit.held");

/** A field's value, watched or not, with no getter run. */
export function fieldOf(owner: object, name: string): unknown {
  const field: { value?: unknown; get?: object } | undefined = Object.getOwnPropertyDescriptor(owner, name);
  return field?.get ? Reflect.get(field.get, HELD) : field?.value;
}

/**
 * Has each read of a key reported, at any depth. Getters do it, not a proxy, so that the value can still be cloned and
 * sent to a thread. The price is that a look for a key which is not there goes unseen.
 */
export function watchKeys(value: unknown, onRead: (key: string[]) => void, path: string[] = []): void {
  if (typeof value !== "object" || value === null || Array.isArray(value)) return;
  for (const [name, item] of Object.entries(value)) {
    let isWatched = false;
    const get = (): unknown => {
      onRead([...path, name]);
      if (!isWatched && Object.isExtensible(item)) watchKeys(item, onRead, [...path, name]);
      isWatched = true;
      return item;
    };
    Object.defineProperty(value, name, {
      get: Object.assign(get, { [HELD]: item as unknown }),
      set(this: object, given: unknown) {
        Reflect.defineProperty(this, name, { value: given, writable: true, enumerable: true, configurable: true });
      },
    });
  }
  // Or it would be printed as a list of getters.
  Object.defineProperty(value, inspect.custom, { value: () => ({ ...value }), configurable: true, writable: true });
}
