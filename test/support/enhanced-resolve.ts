import fs from "node:fs";
import path from "node:path";
import enhanced from "enhanced-resolve";
import { expect } from "vitest";

/** Asks webpack's resolver about every import of a build, and gives the number of imports on which the two agree. */
export function compareWithEnhancedResolve(project, record, { conditions = [], alias = {} } = {}) {
  const fileSystem = new enhanced.CachedInputFileSystem(fs, Infinity);
  const resolverFor = (usage) =>
    enhanced.create.sync({
      fileSystem,
      alias,
      conditionNames: [usage, "module", "browser", record.mode, ...conditions],
      extensions: [".ts", ".tsx", ".js", ".jsx", ".mjs", ".json"],
      extensionAlias: { ".js": [".js", ".ts", ".tsx"] },
      mainFields: usage === "style" ? ["style", "main"] : ["browser", "module", "main"],
      aliasFields: ["browser"],
      preferRelative: usage === "style" || usage === "url",
      roots: [project.root],
    });
  const resolvers = Object.fromEntries(["import", "require", "style", "url"].map((each) => [each, resolverFor(each)]));
  // Code may try for a module that is not there. Then neither resolver may find one.
  const resolve = (usage, folder, specifier) => {
    try {
      return resolvers[usage](folder, specifier);
    } catch (error) {
      if (!error.message.startsWith("Can't resolve")) throw error;
      return false;
    }
  };

  let compared = 0;
  for (const module of project.detailed(record).graph.modules) {
    // What a page names may lie in public/, of which a resolver knows nothing.
    if (module.path.endsWith(".html")) continue;
    const theirs = module.requests.flatMap((id) => {
      const [, usage, target] = /^resolve (\w+) (.*)$/.exec(id) ?? [];
      if (!usage) return [];
      compared++;
      const specifier = target.startsWith("[") ? JSON.parse(target)[0] : project.path(target);
      const file = resolve(usage, path.dirname(project.path(module.path)), specifier);
      return file ? [path.relative(project.root, file).replaceAll(path.sep, "/")] : [];
    });
    expect(new Set(module.imports), module.path).toEqual(new Set(theirs.filter((file) => file !== module.path)));
  }
  return compared;
}
