import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { CHECKOUT } from "./support.mjs";

const MONACO_ENTRY = `import { editor } from "./monaco/vs/editor/editor.main.js";

const model = editor.createModel("one two\\nthree two\\n".repeat(50));
const found = model.findMatches("t\\\\w+", false, true, false, null, false);
console.log("checksum", found.reduce((sum, { range }) => sum + range.startLineNumber * range.endColumn, 0));
`;

const MARK = /"mark \w+ \d+\."/;
const LONG_AGO = new Date(Date.now() - 3_600_000);

export const appName = (size) => (size === "monaco" ? "monaco-editor" : `${size.toLocaleString("en")} modules`);

/** One tool's own copy of an app, so that an edit wakes no other tool's watcher. Each edit leaves a mark to print. */
export class App {
  #marks = 0;
  #added = 0;

  /** `size` is a number of modules, or "monaco". */
  constructor(size, { scratch, rounds }) {
    this.root = fs.mkdtempSync(path.join(scratch, "app-"));
    if (size === "monaco") this.#copyMonaco();
    else execFileSync(process.execPath, [path.join(import.meta.dirname, "make-app.mjs"), this.root, String(size)]);
    this.files = JSON.parse(this.read("bench.json"));
    this.editManifest({ source: this.files.entries[0] });
    for (const role of ["leaf", "hub"]) this.#append(this.files[role], `console.log("mark ${role} 0.");`);
    this.#append(this.files.style, '.mark::after { content: "mark style 0."; }');
    // There from the start, so that adding an import is one save.
    for (let index = 0; index < 2 * rounds; index++) {
      this.write(`src/added/${index}.js`, `export const mark = () => "mark added ${index}.";\n`);
    }
    // Tools distrust a file that was only just written, and webpack's watcher builds again for it.
    for (const file of [".", ...fs.readdirSync(this.root, { recursive: true })]) {
      fs.utimesSync(this.path(file), LONG_AGO, LONG_AGO);
    }
  }

  path(file) {
    return path.join(this.root, file);
  }

  read(file) {
    return fs.readFileSync(this.path(file), "utf8");
  }

  write(file, text) {
    fs.mkdirSync(path.dirname(this.path(file)), { recursive: true });
    fs.writeFileSync(this.path(file), text);
  }

  editManifest(keys) {
    this.write("package.json", JSON.stringify({ ...JSON.parse(this.read("package.json")), ...keys }, null, 2));
  }

  raiseVersion() {
    this.editManifest({ version: `1.0.${++this.#marks}` });
  }

  /** Changes a statement of the leaf or the hub, or a rule of the stylesheet, and gives its new mark. */
  edit(role) {
    const mark = `mark ${role} ${++this.#marks}.`;
    this.write(this.files[role], this.read(this.files[role]).replace(MARK, `"${mark}"`));
    return mark;
  }

  /** Has the leaf import a module that nothing imported, and gives that module's mark. */
  addImport() {
    const index = this.#added++;
    const from = path.posix.relative(path.posix.dirname(this.files.leaf), `src/added/${index}.js`);
    this.#append(this.files.leaf, `import { mark as added${index} } from "${from}";\nconsole.log(added${index}());`);
    return `mark added ${index}.`;
  }

  /** Removes every tool's cache, and the output. */
  forget() {
    for (const folder of [".culprit", ".cache", "dist"]) fs.rmSync(this.path(folder), { recursive: true, force: true });
  }

  #append(file, code) {
    this.write(file, `${this.read(file)}\n${code}\n`);
  }

  #copyMonaco() {
    fs.cpSync(path.join(CHECKOUT, "node_modules/monaco-editor/esm"), this.path("src/monaco"), { recursive: true });
    this.write("src/main.js", MONACO_ENTRY);
    this.write("package.json", JSON.stringify({ name: "monaco-app", version: "1.0.0", private: true }));
    const vs = "src/monaco/vs";
    const workers = ["json/json", "html/html", "css/css", "typescript/ts"].map(
      (name) => `${vs}/languages/features/${name}.worker.js`,
    );
    const files = {
      // Plain esbuild does not find workers by itself.
      entries: ["src/main.js", `${vs}/editor/common/services/editorWebWorkerMain.js`, ...workers],
      leaf: `${vs}/editor/contrib/comment/browser/comment.js`,
      hub: `${vs}/base/common/lifecycle.js`,
      style: `${vs}/editor/browser/widget/codeEditor/editor.css`,
    };
    this.write("bench.json", JSON.stringify(files));
  }
}
