import fs from "node:fs";
import os from "node:os";
import path from "node:path";

/** Keeps a real folder equal to a scene, touching only what differs. */
export class Folder {
  /** How often each path has been saved. */
  saves = new Map();
  #scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "culprit-property-")));
  #workspace = path.join(this.#scratch, "first");
  #files = new Map();
  #moves = 0;

  path(file = ".") {
    return path.join(this.#workspace, "app", file);
  }

  show({ files }) {
    for (const [file, { link }] of this.#files)
      if (!files.has(file) || files.get(file).link !== link) this.#remove(file);
    for (const [file, content] of files) {
      const old = this.#files.get(file);
      if (!old || old.text !== content.text || old.link !== content.link) this.save(file, content);
    }
    this.#files = files;
  }

  save(file, { text, link } = this.#files.get(file)) {
    const folder = path.dirname(this.path(file));
    fs.mkdirSync(folder, { recursive: true });
    if (link) fs.symlinkSync(path.relative(folder, this.path(link)), this.path(file));
    else fs.writeFileSync(this.path(file), text);
    this.saves.set(file, (this.saves.get(file) ?? 0) + 1);
  }

  #remove(file) {
    fs.unlinkSync(this.path(file));
    for (let folder = path.dirname(this.path(file)); fs.readdirSync(folder).length === 0; folder = path.dirname(folder))
      fs.rmdirSync(folder);
  }

  /** To another name at another depth. */
  move() {
    const target = path.join(this.#scratch, ++this.#moves % 2 ? "deeper" : "", `place ${this.#moves}`);
    fs.mkdirSync(path.dirname(target), { recursive: true });
    fs.renameSync(this.#workspace, target);
    this.#workspace = target;
  }

  /** The bytes of every file in a folder of the project. */
  contents(folder) {
    const root = this.path(folder);
    const names = fs.existsSync(root) ? fs.readdirSync(root, { recursive: true }).sort() : [];
    const files = names.filter((name) => fs.statSync(path.join(root, name)).isFile());
    return Object.fromEntries(files.map((name) => [name, fs.readFileSync(path.join(root, name), "latin1")]));
  }

  dispose() {
    fs.rmSync(this.#scratch, { recursive: true, force: true });
  }
}
