import fs from "node:fs";
import path from "node:path";
import { History } from "@culprit/engine/history";
import { detailedRecordSchema } from "@culprit/engine/schema";
import Ajv from "ajv/dist/2020.js";
import { expect, test } from "vitest";
import { folderWith } from "./support/command-line.ts";
import { CHECKOUT } from "./support/workspace-folder.ts";

const shipped = JSON.parse(fs.readFileSync(path.join(CHECKOUT, "dist/record.schema.json"), "utf8"));
const validate = new Ajv({ validateFormats: false }).compile(shipped);
const faultsOf = (record) => (validate(record) ? [] : validate.errors);

test("real records fit the shipped schema, which is open to new fields and closed to wrong ones", async () => {
  const { root, json, write } = folderWith({
    "package.json": { version: "1.0.0", browserslist: "chrome 120" },
    "src/index.js": 'import "./a.css"; console.log(process.env.HOST, API);',
    "src/a.css": "a { color: red }",
  });
  const records = [await json("build")];
  write({ "package.json": { version: "1.0.1", browserslist: "chrome 70" }, ".env": "HOST=a", "src/a.css": "a {}" });
  records.push(await json("build", "--set", "define.API=1"));
  write({ "src/index.js": "let = = ;" });
  records.push(await json("build"));
  expect(records.map(({ status }) => status)).toEqual(["ok", "ok", "failed"]);
  expect(new Set(records[1].causes.map(({ kind }) => kind))).toEqual(new Set(["key", "env", "option", "file"]));

  for (const record of records) {
    const detailed = new History(root).readDetailed(record.id);
    expect([...faultsOf(record), ...faultsOf(detailed)]).toEqual([]);
    // Parsing drops unknown fields, so this finds any that the schema forgot.
    expect(detailedRecordSchema.parse(detailed)).toEqual(detailed);
  }

  const [, record] = records;
  expect(faultsOf({ ...record, later: 1, causes: [{ ...record.causes[0], later: 1 }] })).toEqual([]);
  expect(faultsOf({ ...record, format: 2 })).not.toEqual([]);
  expect(faultsOf({ ...record, causes: [{ ...record.causes[0], kind: "key", path: "a.b" }] })).not.toEqual([]);
});
