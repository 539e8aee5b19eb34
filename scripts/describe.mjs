// Writes what describes the programs to other tools: the record's JSON Schema, and the engine's type declarations.
import { execFile } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { promisify } from "node:util";
import { build } from "esbuild";

const root = path.resolve(import.meta.dirname, "..");

export async function writeRecordSchema(dist) {
  const entryPoints = [path.join(root, "engine/src/model/schema.ts")];
  const { outputFiles } = await build({ entryPoints, bundle: true, format: "esm", write: false });
  const code = Buffer.from(outputFiles[0].contents).toString("base64");
  const { recordJsonSchema } = await import(`data:text/javascript;base64,${code}`);
  fs.mkdirSync(dist, { recursive: true });
  fs.writeFileSync(path.join(dist, "record.schema.json"), `${JSON.stringify(recordJsonSchema(), null, 2)}\n`);
}

export async function writeDeclarations(dist) {
  const tsc = path.join(root, "node_modules/typescript/bin/tsc");
  const args = [tsc, "--project", path.join(root, "engine/tsconfig.types.json"), "--outDir", path.join(dist, "types")];
  await promisify(execFile)(process.execPath, args).catch((error) => {
    throw new Error(`The type declarations could not be written:\n${error.stdout || error.message}`);
  });
}
