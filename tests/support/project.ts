import { spawn } from "node:child_process";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

import { expect, onTestFinished } from "vitest";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const CLI = join(ROOT, "dist/teasr.js");
// Node 20 spends a sixth of a short run on optimizing code that hardly runs again. Later releases wait longer by themselves.
const NODE_FLAGS = process.version.startsWith("v20.") ? ["--interrupt-budget=1000000"] : [];

/** A folder that lasts for one test, with the built CLI to run in it. A config may be TOML text or plain data. */
export function project(config?, files = {}) {
  const home = realpathSync(mkdtempSync(join(tmpdir(), "teasr-test-")));
  const [dir, temp] = [join(home, "project"), join(home, "tmp")];
  for (const folder of [dir, temp]) mkdirSync(folder);
  onTestFinished(() => rmSync(home, { recursive: true, force: true, maxRetries: 5 }));

  const path = (name) => join(dir, name);
  const out = (name = "") => join(dir, "teasr-output", name);
  function write(name, content) {
    mkdirSync(dirname(path(name)), { recursive: true });
    const isData = typeof content === "object" && !(content instanceof Uint8Array);
    writeFileSync(path(name), isData ? toToml(content) : content, { mode: 0o755 });
  }
  if (config !== undefined) write("teasr.toml", config);
  for (const [name, content] of Object.entries(files)) write(name, content);

  const environment = (env = {}) => ({
    ...process.env,
    SHELL: "/bin/bash",
    DISPLAY: undefined,
    WAYLAND_DISPLAY: undefined,
    GITHUB_ACTIONS: undefined,
    TMPDIR: temp,
    TEST_PROJECT: home,
    ...env,
  });

  function start(args, { env = {}, cwd = ".", input = undefined } = {}) {
    const child = spawn(process.execPath, [...NODE_FLAGS, CLI, ...args], { cwd: path(cwd), env: environment(env) });
    const result = { status: undefined, stdout: "", stderr: "" };
    for (const name of ["stdout", "stderr"])
      child[name].setEncoding("utf8").on("data", (text) => (result[name] += text));
    child.stdin.end(input);
    onTestFinished(() => void child.kill("SIGKILL"));
    const done = new Promise((resolve) =>
      child.on("close", (code, signal) => resolve({ ...result, status: code ?? signal })),
    );
    return { child, done, result };
  }

  const run = (args = ["showme"], options = {}) => start(args, options).done;

  /** Captures, and returns the JSON report beside the rest. */
  async function attempt(args = [], options = {}) {
    const result = await run(["showme", "--format", "json", ...args], options);
    expect(result.stderr).not.toMatch(/\n\s+at .*:\d+:\d+|bug in teasr/);
    const scenes = result.stdout ? JSON.parse(result.stdout).scenes : [];
    return { ...result, scenes, error: scenes[0]?.error, warnings: scenes.flatMap((scene) => scene.warnings) };
  }

  async function capture(args = [], options = {}) {
    const result = await attempt(args, options);
    expect(result.status, result.stderr).toBe(0);
    return result;
  }

  return {
    home,
    dir,
    temp,
    path,
    out,
    write,
    start,
    run,
    attempt,
    capture,
    environment,
    text: (name) => readFileSync(out(name), "utf8"),
    bytes: (name) => readFileSync(out(name)),
    /** Removes a folder, and returns the files that it held. */
    take(name) {
      const held = readdirSync(path(name)).map((file) => [file, readFileSync(path(`${name}/${file}`), "base64")]);
      rmSync(path(name), { recursive: true });
      return Object.fromEntries(held);
    },
    outputs: () => (existsSync(out()) ? readdirSync(out(), { recursive: true }).sort() : []),
    /** The command lines of live processes that this project's runs started. */
    survivors: () => survivors(home),
  };
}

function toToml({ scenes = [], ...top }) {
  const pairs = (table) =>
    Object.entries(table).flatMap(([name, value]) =>
      value === undefined ? [] : [`${JSON.stringify(name)} = ${inline(value)}`],
    );
  const inline = (value) => {
    if (Array.isArray(value)) return `[${value.map(inline).join(", ")}]`;
    return typeof value === "object"
      ? `{ ${pairs(value).join(", ")} }`
      : JSON.stringify(value).replaceAll("\x7f", "\\u007f");
  };
  return [...pairs(top), ...scenes.flatMap((scene) => ["[[scenes]]", ...pairs(scene)]), ""].join("\n");
}

function survivors(home) {
  return readdirSync("/proc").flatMap((pid) => {
    try {
      const isOurs = readFileSync(`/proc/${pid}/environ`, "utf8").includes(`TEST_PROJECT=${home}\0`);
      return isOurs
        ? [{ pid: Number(pid), command: readFileSync(`/proc/${pid}/cmdline`, "utf8").replaceAll("\0", " ") }]
        : [];
    } catch {
      return [];
    }
  });
}

export const until = (check, timeout = 30_000) => expect.poll(check, { timeout, interval: 20 });
