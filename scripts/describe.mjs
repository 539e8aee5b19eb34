// Writes what describes the programs to other tools: the JSON Schemas of the record and the config, and the engine's type declarations.
import { execFile } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { promisify } from "node:util";
import { build } from "esbuild";

const root = path.resolve(import.meta.dirname, "..");

async function writeSchema(file, source, maker) {
  const entryPoints = [path.join(root, source)];
  const { outputFiles } = await build({ entryPoints, bundle: true, format: "esm", write: false });
  const code = Buffer.from(outputFiles[0].contents).toString("base64");
  const makers = await import(`data:text/javascript;base64,${code}`);
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, `${JSON.stringify(makers[maker](), null, 2)}\n`);
}

export async function writeSchemas(dist) {
  await writeSchema(path.join(dist, "record.schema.json"), "engine/src/model/schema.ts", "recordJsonSchema");
  await writeSchema(path.join(dist, "config.schema.json"), "engine/src/bundler/config/schema.ts", "optionsJsonSchema");
}

export async function writeDeclarations(dist) {
  const tsc = path.join(root, "node_modules/typescript/bin/tsc");
  const args = [tsc, "--project", path.join(root, "engine/tsconfig.types.json"), "--outDir", path.join(dist, "types")];
  await promisify(execFile)(process.execPath, args).catch((error) => {
    throw new Error(`The type declarations could not be written:\n${error.stdout || error.message}`);
  });
}
