import { expect, test } from "vitest";
import { Project } from "../support/project.ts";
import { visit } from "../support/site.ts";
import { causesOf, expectNothingRebuilt } from "./helpers.ts";

const pageWith = (body, script) =>
  `<!doctype html><html><head></head><body>${body}<script type="module" src="${script}"></script></body></html>`;
const styleOf = (page, selector, name) =>
  page.locator(selector).evaluate((element, property) => getComputedStyle(element)[property], name);

test("Bootstrap's Sass takes the project's colours, in Chromium", async () => {
  const project = new Project({
    "index.html": pageWith('<button class="btn btn-primary">Go</button><p class="d-none">Hidden</p>', "./main.js"),
    "main.js": 'import "./main.scss";',
    "main.scss": '@use "brand";\n@use "bootstrap" with ($primary: brand.$colour);',
    "_brand.scss": "$colour: rgb(102, 51, 153);",
  }).uses("sass", "bootstrap");
  expect((await project.build()).warnings).toEqual([]);
  await expectNothingRebuilt(project, { "package.json": { name: "app", version: "2.0.0" } });

  const { page, problems } = await visit(project.path("dist"));
  expect(await styleOf(page, "button", "backgroundColor")).toBe("rgb(102, 51, 153)");
  expect(await page.getByText("Hidden").isVisible()).toBe(false);
  expect(problems).toEqual([]);
});

test.for(["production", "development"])("a React app with Babel and Tailwind runs in Chromium, in %s", async (mode) => {
  const project = new Project({
    "package.json": { name: "app", version: "1.0.0", browserslist: "chrome 111" },
    "babel.config.json": { presets: ["@babel/preset-env", ["@babel/preset-react", { runtime: "automatic" }]] },
    "postcss.config.mjs": 'export default { plugins: ["@tailwindcss/postcss"] };',
    "index.html": pageWith('<div id="root"></div>', "./src/main.js"),
    "src/main.css": '@import "tailwindcss";',
    "src/main.js": `import { createRoot } from "react-dom/client";
      import { Counter } from "./counter.jsx";
      import "./main.css";
      createRoot(document.querySelector("#root")).render(<Counter />);`,
    "src/counter.jsx": `import { useState } from "react";
      export function Counter() {
        const [count, setCount] = useState(0);
        return <button className="p-4" onClick={() => setCount(count + 1)}>Count is {count}</button>;
      }`,
  });
  project.uses("react", "react-dom", "tailwindcss", "@tailwindcss/postcss");
  project.uses("@babel/core", "@babel/preset-env", "@babel/preset-react");
  expect((await project.build({ mode })).warnings).toEqual([]);
  const { page, problems } = await visit(project.path("dist"));
  await page.getByText("Count is 0").click();
  await page.getByText("Count is 1").waitFor();
  expect(await styleOf(page, "button", "padding")).toBe("16px");

  project.replace("src/counter.jsx", "p-4", "p-8");
  const record = await project.build({ mode });
  expect(record.modules.rebuilt.toSorted()).toEqual(["src/counter.jsx", "src/main.css"]);
  expect(causesOf(record)).toEqual(["file src/counter.jsx"]);
  await page.reload();
  expect(await styleOf(page, "button", "padding")).toBe("32px");
  expect(problems).toEqual([]);
});
