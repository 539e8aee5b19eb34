import childProcess from "node:child_process";
import { EventEmitter } from "node:events";
import fs from "node:fs";
import os from "node:os";
import { afterAll, expect, test, vi } from "vitest";
import { drives } from "./windows-disk.ts";

vi.mock("node:path", async () => (await import("./windows-disk.ts")).windowsPath());
vi.mock("node:fs", async () => (await import("./windows-disk.ts")).windowsFs());

drives.folder = fs.mkdtempSync(`${os.tmpdir()}/culprit-drives-`);
afterAll(() => fs.rmSync(drives.folder, { recursive: true }));
const NODE_FOLDER = "C:\\Program Files\\nodejs";
fs.mkdirSync(NODE_FOLDER, { recursive: true });
for (const name of ["node.exe", "npm", "npm.cmd", "script"]) fs.writeFileSync(`${NODE_FOLDER}\\${name}`, "");

// Both we and cross-spawn look at the platform as we load.
const { platform } = process;
Object.defineProperty(process, "platform", { value: "win32" });
const programs = await import("@culprit/engine/programs");
Object.defineProperty(process, "platform", { value: platform });

test("programs are found by `Path` and `PATHEXT`, however those are spelled", () => {
  const env = { Path: `C:\\Windows;"${NODE_FOLDER}"`, PathExt: ".EXE;.CMD" };
  expect(programs.foldersOnPath(env)).toEqual(["C:\\Windows", NODE_FOLDER]);
  const names = ["npm", "NPM.CMD", "node", programs.NODE_PROGRAM, "script", "pnpm"];
  expect(names.filter((name) => programs.isOnPath(name, env))).toEqual(["npm", "NPM.CMD", "node", "node.exe"]);
  expect(programs.withFirstOnPath("D:\\bin", { Path: "C:\\Windows" })).toEqual({ Path: "D:\\bin;C:\\Windows" });
});

/** What Node is asked to start. cross-spawn searches the host's own disk, so it is given the host's name for PATH. */
function started(program, args) {
  const spawn = vi.spyOn(childProcess, "spawn").mockReturnValue(new EventEmitter());
  const env = { PATH: `${drives.folder}/C/Program Files/nodejs`, PATHEXT: ".exe;.cmd" };
  programs.startProgram(program, args, { env, inOwnGroup: true });
  const [call] = spawn.mock.calls;
  spawn.mockRestore();
  return call;
}

test("npm is started as npm.cmd through cmd.exe, which takes no argument for a command", () => {
  const [program, args, options] = started("npm", ["run", "build & del *", 'say "hi"']);
  expect(program).toMatch(/cmd\.exe$/i);
  expect(args.at(-1)).toMatch(/^"".*Program Files.nodejs.npm\.cmd" "run" "build & del \*" "say ""hi""""$/);
  expect(options).toMatchObject({ windowsVerbatimArguments: true, detached: false, windowsHide: true });
});

test("an .exe is started with no shell", () => {
  expect(started("node", ["a & b"]).slice(0, 2)).toEqual(["node", ["a & b"]]);
});
