// Shows the main job on a copy of examples/shop, then opens that copy in VS Code. `npm start` builds Culprit first.
import fs from "node:fs";
import path from "node:path";
import spawn from "cross-spawn";
import picocolors from "picocolors";

const root = path.resolve(import.meta.dirname, "..");
const { bold, dim } = picocolors.createColors(process.stdout.isTTY === true && !process.env.NO_COLOR);

/** A new copy each time, so that no edit to an earlier one is lost. It lies in the checkout, to find its packages. */
function copyExample() {
  fs.mkdirSync(path.join(root, ".cache"), { recursive: true });
  const copy = fs.mkdtempSync(path.join(root, ".cache", "shop-"));
  const filter = (file) => ![".culprit", "dist", "node_modules"].includes(path.basename(file));
  fs.cpSync(path.join(root, "examples/shop"), copy, { recursive: true, filter });
  return copy;
}

const shop = copyExample();

function step(title) {
  console.log(`\n${bold(title)}`);
}

function culprit(...args) {
  console.log(dim(`$ culprit ${args.join(" ")}`));
  const { status } = spawn.sync(process.execPath, [path.join(root, "dist/cli.js"), ...args], {
    cwd: shop,
    stdio: "inherit",
  });
  if (status !== 0) process.exit(status ?? 1);
}

function edit(name, changes) {
  const file = path.join(shop, name);
  const edited = { ...JSON.parse(fs.readFileSync(file, "utf8")), ...changes };
  fs.writeFileSync(file, `${JSON.stringify(edited, null, 2)}\n`);
}

/** Whether VS Code started. It loads the extension from this checkout, and installs nothing. */
function openInEditor() {
  const args = [`--extensionDevelopmentPath=${root}`, shop, path.join(shop, "package.json")];
  return spawn.sync("code", args, { stdio: "ignore" }).status === 0;
}

step("1. A first build of the example app");
culprit("build");

step("2. A harmless edit: version, in package.json");
edit("package.json", { version: "1.0.1" });
culprit("build");

step("3. A small edit: one define, in culprit.config.json");
edit("culprit.config.json", { define: { __CURRENCY__: '"GBP"' } });
culprit("build");
culprit("why", "src/money.ts");

step("4. A costly edit: browserslist, in package.json");
edit("package.json", { browserslist: "chrome 70" });
culprit("build");
culprit("why", "package.json#browserslist");

step("5. The same in the editor");
if (openInEditor()) {
  console.log(`VS Code is opening, with the extension, on ${shop}`);
} else {
  console.log('VS Code did not start: that takes its "code" command on PATH. To go on by hand:');
  console.log(`  Run "Extensions: Install from VSIX..." and pick ${path.join(root, "culprit.vsix")}`);
  console.log(`  Open the folder ${shop}`);
}
console.log('There, hover the keys of package.json, and run "Culprit: Build" and "Culprit: Show Graph".');
