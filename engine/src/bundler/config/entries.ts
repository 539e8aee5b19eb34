import type { Context } from "../../graph/context.ts";
import type { SyncKind } from "../../graph/request.ts";
import { locateFile } from "../resolve/locate.ts";
import { resolveKey, resolveRequest } from "../resolve/resolve.ts";
import { inOptions } from "./config.ts";

const USUAL_ENTRIES = [
  "index.html",
  ...["index", "main"].flatMap((name) =>
    ["html", "ts", "tsx", "js", "jsx", "mjs"].map((type) => `src/${name}.${type}`),
  ),
];

/** The keys of the resolve requests that lead to the entries. */
export const entriesRequest: SyncKind<string[]> = {
  name: "entries",
  role: "resolve",
  run(_key, context) {
    // Everything reads package.json, so a fault in it is best reported here, once.
    context.key("package.json", ["source"], "names");
    const { paths, origin } = listed(context);
    const keys = paths.map((path) => {
      const key = resolveKey(`./${context.pathFrom(".", path)}`, ".", "import");
      if (context.need(resolveRequest, key).type === "module") return key;
      throw inOptions({ message: `The entry ${path} does not exist. Create it, or correct ${origin}.` });
    });
    return [...new Set(keys)];
  },
};

function listed(context: Context): { paths: string[]; origin: string } {
  const option = context.option(["entries"]) as string[] | undefined;
  if (option?.length) return { paths: option, origin: 'the option "entries"' };
  const source = [context.key("package.json", ["source"])].flat().filter((path) => typeof path === "string");
  if (source.length > 0) return { paths: source, origin: '"source" in package.json' };
  const usual = USUAL_ENTRIES.find((path) => locateFile(context, path));
  if (usual) return { paths: [usual], origin: "package.json" };
  throw inOptions({
    message:
      'There is nothing to build. Name an entry ("culprit build src/app.ts"), set "source" in package.json, or add index.html.',
  });
}
