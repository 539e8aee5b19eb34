import { renewTag } from "../inputs/tag.ts";
import type { BuildSettings } from "../settings.ts";
import { QuestionError } from "../system/question-error.ts";
import { cacheFolder, openStore } from "./session.ts";

/** Has the next build compile again whatever carries the tag. Gives false if nothing in the cache has carried it. */
export async function invalidateTag(
  name: string,
  settings: Pick<BuildSettings, "root" | "cacheDir"> = {},
): Promise<boolean> {
  const store = await openStore(settings, { onlyLooks: true });
  try {
    if (store.isOutOfReach) throw new QuestionError(`The cache in ${cacheFolder(settings)} cannot be read.`);
    if (!renewTag(store, name)) return false;
    store.commit();
    // lmdb keeps its last two states, and one damaged byte can make it take the older. Neither may have the old token.
    renewTag(store, name);
    store.commit();
    return true;
  } finally {
    await store.close();
  }
}
