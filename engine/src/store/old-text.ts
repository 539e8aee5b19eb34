import path from "node:path";
import { STATE_FOLDER } from "../system/files.ts";
import { Store } from "./store.ts";

/** A file's content by a hash of `Change.hashes`. Undefined once the project's cache has dropped it. */
export async function cachedContent(root: string, hash: string, cacheDir?: string): Promise<Buffer | undefined> {
  const folder = path.resolve(root, cacheDir ?? path.join(STATE_FOLDER, "cache"));
  const store = await Store.open(folder, { onlyLooks: true });
  try {
    return store.findBlob(hash);
  } finally {
    await store.close();
  }
}
