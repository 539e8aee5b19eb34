import { renewTag } from "../inputs/tag.ts";
import type { BuildSettings } from "../settings.ts";
import { Store } from "../store/store.ts";
import { cacheFolder } from "./session.ts";

/** Has the next build compile again whatever carries the tag. Gives false if nothing in the cache has carried it. */
export async function invalidateTag(
  name: string,
  settings: Pick<BuildSettings, "root" | "cacheDir"> = {},
): Promise<boolean> {
  const store = new Store(cacheFolder(settings));
  try {
    const isKnown = renewTag(store, name);
    store.commit();
    return isKnown;
  } finally {
    await store.close();
  }
}
