import { expect, test } from "vitest";
import { folderWith } from "../support/command-line.ts";

/** Sets the window's title, clears the screen in two ways, goes back to the line's start, and reverses what follows. */
const ODD = "\u001b]0;x\u0007\u001b[2J\u009b2J\r\u007f\u202e";
const FILE = `src/a${ODD}.js`;

test("no command lets a control character through, from a name, a value, a message or an argument", async () => {
  const filesOf = (round) => ({
    "package.json": { config: { [ODD]: `${ODD}${round}` }, [`unread${ODD}`]: round },
    [FILE]: `f(${round}, process.env.SHOWN);`,
    [`public/${ODD}.txt`]: String(round),
  });
  const app = folderWith({
    ...filesOf(1),
    "culprit.config.json": { plugins: [{ use: "./odd.mjs" }], revealEnv: ["SHOWN"] },
    "odd.mjs": `const odd = ${JSON.stringify(ODD)};
      export default { name: odd, transform(_, build) { build.warn(odd); build.tag(odd); build.uncacheable(odd); } };`,
    "src/index.js": `import ${JSON.stringify(`../${FILE}`)}; import { config } from "../package.json"; f(config);`,
  });
  const check = async (...args) => {
    const { stdout, stderr } = await app.culprit(args, { SHOWN: ODD });
    expect(stdout + stderr, args[0]).toContain("[2J");
    expect((stdout + stderr).replaceAll("\n", ""), args[0]).not.toMatch(/[\p{Cc}\u202e]/u);
  };
  await check("build");
  app.write(filesOf(2));
  await check("forecast");
  await check("build", "--max-rebuilt", "0");
  const questions = [
    ["why"],
    ["why", FILE],
    ["why", "package.json#config"],
    ["why", ODD],
    ["history"],
    ["compare", "1", "2"],
    ["compare", "1", "2", "--format", "markdown"],
    ["export"],
    ["export", "--format", "markdown", "--out", ODD],
    ["run", "--", ODD],
    [ODD],
  ];
  for (const args of questions) await check(...args);
  await check("invalidate", "--tag", ODD);
  app.write({ [FILE]: `const = 1; // ${ODD}` });
  await check("verify");
});
