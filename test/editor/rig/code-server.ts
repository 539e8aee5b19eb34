import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { promisify } from "node:util";
import { onTestFinished } from "vitest";
import { findOnPath } from "../../support/browser.ts";
import { withLock } from "../../support/lock.ts";
import { scratchFolder } from "../../support/workspace-folder.ts";
import { packagedExtension } from "./vsix.ts";

const CONDA_VERSION = "4.114.0";
/** The newest on npm that runs on Node 20. It holds VS Code 1.99, the oldest that the extension supports. */
const NPM_VERSION = "4.99.3";

const run = (program, args, options = {}) => promisify(execFile)(program, args, { maxBuffer: Infinity, ...options });
const cacheFolder = (version) => path.join(os.homedir(), ".cache/culprit", `code-server-${version}`);

/** Not bin/code-server: that wrapper takes whichever node is on PATH, and splits arguments at spaces. */
function fromConda(prefix) {
  return {
    prefix,
    /** Those behind file search and the terminal. */
    hasPrograms: true,
    node: path.join(prefix, "bin/node"),
    entry: path.join(prefix, "share/code-server/out/node/entry.js"),
    install: () =>
      run("micromamba", ["create", "-y", "-q", "-p", prefix, "-c", "conda-forge", `code-server=${CONDA_VERSION}`]),
  };
}

/** Its own install script is skipped, so it has no file search and no terminal. Needs python3, make and g++. */
function fromNpm(prefix) {
  const vscode = path.join(prefix, "node_modules/code-server/lib/vscode");
  const install = ["install", "--omit=dev", "--ignore-scripts", "--no-audit", "--no-fund"];
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^npm_(package|config_local)/.test(name)),
  );
  return {
    prefix,
    hasPrograms: false,
    node: process.execPath,
    entry: path.join(prefix, "node_modules/code-server/out/node/entry.js"),
    async install() {
      fs.mkdirSync(prefix, { recursive: true });
      fs.writeFileSync(path.join(prefix, "package.json"), '{ "private": true }');
      await run("npm", [...install, `code-server@${NPM_VERSION}`], { cwd: prefix, env });
      await run("npm", ["rebuild", "argon2"], { cwd: prefix, env: { ...env, npm_config_build_from_source: "true" } });
      await run("npm", install, { cwd: vscode, env });
      await run("npm", ["rebuild", "@vscode/spdlog", "native-watchdog"], { cwd: vscode, env });
      await run("npm", install, { cwd: path.join(vscode, "extensions"), env });
    },
  };
}

async function installedCodeServer() {
  const conda = fromConda(path.resolve(process.env.CULPRIT_CODE_SERVER ?? cacheFolder(CONDA_VERSION)));
  const source = fs.existsSync(conda.entry) || findOnPath("micromamba") ? conda : fromNpm(cacheFolder(NPM_VERSION));
  const unfinished = `${source.prefix}.unfinished`;
  await withLock(`${source.prefix}.lock`, async () => {
    if (fs.existsSync(source.entry) && !fs.existsSync(unfinished)) return;
    fs.writeFileSync(unfinished, "");
    await source.install();
    fs.rmSync(unfinished);
  });
  return source;
}

/** For `beforeAll`: installs and packages what is missing, outside any one test's time limit. */
export async function prepareEditor() {
  const [codeServer, vsix] = await Promise.all([installedCodeServer(), packagedExtension()]);
  return { ...codeServer, vsix };
}

/** Starts a fresh code-server on loopback with the packaged extension installed. It ends with the test. */
export async function startCodeServer({ settings, env: extraEnv = {}, askForTrust = false }) {
  const { node, entry, vsix } = await prepareEditor();
  const home = scratchFolder();
  const extensions = path.join(home, "extensions");
  fs.mkdirSync(path.join(home, "data/User"), { recursive: true });
  fs.writeFileSync(path.join(home, "data/User/settings.json"), JSON.stringify(settings));

  // Vitest sets NODE_ENV, which builds would read. VSCODE_CLI keeps a login shell from replacing PATH.
  const { NODE_ENV: _mode, VSCODE_IPC_HOOK_CLI: _outerEditor, ...inherited } = process.env;
  const env = {
    ...inherited,
    VSCODE_CLI: "1",
    EXTENSIONS_GALLERY: "{}",
    XDG_CONFIG_HOME: home,
    XDG_DATA_HOME: home,
    ...extraEnv,
  };
  const common = [entry, "--user-data-dir", path.join(home, "data"), "--extensions-dir", extensions];
  await run(node, [...common, "--install-extension", vsix], { env });

  const flags = [
    "--bind-addr=127.0.0.1:0",
    "--auth=none",
    "--disable-telemetry",
    "--disable-update-check",
    "--disable-proxy",
  ];
  if (!askForTrust) flags.push("--disable-workspace-trust");
  // In a process group of its own, which ends as a whole once its input closes: also when the test run is interrupted.
  const untilInputCloses = '("$@"; kill -KILL 0) & read -r _; kill -KILL 0';
  const server = spawn("sh", ["-c", untilInputCloses, "sh", node, ...common, ...flags], { env, detached: true });
  const exited = once(server, "exit");
  onTestFinished(async () => {
    server.stdin.destroy();
    await exited;
  });

  let log = "";
  const origin = await new Promise<string>((resolve, reject) => {
    for (const stream of [server.stdout, server.stderr]) {
      stream.on("data", (chunk) => {
        const listening = /listening on (http:\S+)\s/.exec((log += chunk));
        if (listening) resolve(listening[1]);
      });
    }
    exited.then(() => reject(new Error(`code-server ended:\n${log}`)), reject);
  });
  const extension = path.join(
    extensions,
    fs.readdirSync(extensions).find((name) => name.startsWith("culprit.")),
  );
  return { origin, extension, log: () => log };
}
