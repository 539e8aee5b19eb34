import fs from "node:fs";
import path from "node:path";
import { CHECKOUT, WorkspaceFolder } from "../../support/workspace-folder.ts";
import smallAppFiles from "./small-app.json";

/** Three modules, of which one mentions a define. */
export function smallApp(moreFiles = {}, name = "app") {
  return new WorkspaceFolder({ ...smallAppFiles, ...moreFiles }, name);
}

/** An app that imports the sources of three: about 390 modules. */
export function threeApp() {
  const app = new WorkspaceFolder(
    {
      "package.json": {
        name: "orbit",
        version: "1.0.0",
        private: true,
        type: "module",
        scripts: { build: "culprit build" },
        dependencies: { three: "0.188.0" },
        browserslist: "chrome 120",
      },
      "culprit.config.json": { define: { __API__: '"/v1"' } },
      "index.html": '<!doctype html>\n<title>Orbit</title>\n<script type="module" src="./src/main.ts"></script>\n',
      "src/main.ts": `import { loadPlanets } from "./api.ts";
import { createScene } from "./scene.ts";
import "./theme.css";

loadPlanets().then((planets) => console.log(createScene(planets)));
`,
      "src/api.ts": `declare const __API__: string;

export const loadPlanets = (): Promise<number[]> => fetch(\`\${__API__}/planets\`).then((reply) => reply.json());
`,
      "src/scene.ts": `import { Mesh, Scene, SphereGeometry } from "three/src/Three.js";

export const createScene = (radii?: number[]) =>
  new Scene().add(...(radii?.map((radius) => new Mesh(new SphereGeometry(radius))) ?? []));
`,
      "src/theme.css": "body {\n  margin: 0;\n}\n",
    },
    "orbit",
  );
  for (const part of ["package.json", "src"]) {
    fs.cpSync(path.join(CHECKOUT, "node_modules/three", part), app.path(`node_modules/three/${part}`), {
      recursive: true,
    });
  }
  return app;
}
