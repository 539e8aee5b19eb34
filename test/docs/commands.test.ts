// Runs the commands in every page's shell blocks.
import { History } from "@culprit/engine/history";
import { expect, test } from "vitest";
import { PAGES } from "./pages.ts";
import { ReadersProject, WEBPACK_APP } from "./reader.ts";

/** The smallest project of each tool. */
const PROJECTS = {
  webpack: { files: WEBPACK_APP },
  rspack: { files: { "rspack.config.js": 'module.exports = { mode: "development" };' } },
  parcel: {
    files: {
      "package-lock.json": {},
      // Its minifiers are slow to load.
      ".parcelrc": { extends: "@parcel/config-default", optimizers: { "*.{js,mjs,cjs}": [], "*.html": [] } },
      "src/index.html": "<p>Hello</p>",
    },
    env: { PARCEL_WORKERS: "0" },
  },
  vite: {
    files: {
      // The part of the dev server's start that Culprit explains, and one that ends.
      "package.json": { name: "app", scripts: { dev: "vite optimize" } },
      "index.html": '<script type="module" src="/src/index.js"></script>',
      "src/index.js": 'import "tiny";',
      "node_modules/tiny/package.json": { name: "tiny", version: "1.0.0" },
      "node_modules/tiny/index.js": "module.exports = 1;",
    },
  },
  turbo: {
    files: {
      "package.json": {
        name: "app",
        packageManager: "npm@10.0.0",
        workspaces: ["web"],
        scripts: { build: "turbo run build" },
      },
      "package-lock.json": { lockfileVersion: 3, packages: { "": { workspaces: ["web"] }, web: {} } },
      "turbo.json": { tasks: { build: {} } },
      "web/package.json": { name: "web", scripts: { build: "echo built" } },
    },
    env: { TURBO_TELEMETRY_DISABLED: "1", TURBO_NO_UPDATE_NOTIFIER: "1", TURBO_DAEMON: "false" },
  },
};

const TOOL_OF_PAGE = {
  "docs/rspack.md": "rspack",
  "docs/parcel.md": "parcel",
  "docs/vite.md": "vite",
  "docs/turborepo.md": "turbo",
};

test.each(PAGES.filter(({ commands }) => commands.length > 0))("the commands of $file pass", async (page) => {
  const observes = (line) => /culprit run /.test(line);
  const tool = TOOL_OF_PAGE[page.file] ?? "webpack";
  const { files, env } = PROJECTS[tool];
  const project = new ReadersProject(files);
  if (page.commands.some((line) => /culprit .*-- /.test(line))) await project.install(tool);
  else {
    // Something to ask about.
    await project.type("culprit build && echo 'console.log(2);' >> src/index.js && culprit build");
  }
  const last = () => [...new History(project.root).newestFirst()][0];
  for (const line of page.commands) {
    const before = last()?.id;
    const printed = await project.type(line, { env });
    if (!observes(line)) continue;
    expect(last(), printed).toMatchObject({ tool, status: "ok" });
    expect(last().id, printed).not.toBe(before);
  }
});
