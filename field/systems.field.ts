import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { consumer, INSTALL } from "../tests/support/consumer.ts";
import { CLI, project, ROOT } from "../tests/support/project.ts";
import { key, run, wait } from "../tests/support/steps.ts";
import { env, HERE } from "./programs.ts";

/** Installs a program from its makers' package, and returns the folder for PATH. Their scripts only put it in place. */
async function install(spec, { p, sh }) {
  p.write("../tool/package.json", JSON.stringify({ allowScripts: { pnpm: true, deno: true, bun: true } }));
  await sh(`${INSTALL} ${spec}`, `${p.home}/tool`);
  return `${p.home}/tool/node_modules/.bin`;
}

test("PowerShell runs several lines, reports each status, fails a missing command, and has no history", async () => {
  const own = { ...env, DOTNET_ROOT: join(HERE, ".programs/lib/dotnet"), POWERSHELL_TELEMETRY_OPTOUT: "1" };
  const scenes = {
    lines: { interactions: [run("if ($true) {\n  'yes' + 1\n}\n'two'")] },
    status: {
      interactions: [run("sh -c 'exit 3'", { exit_code: 3 }), run("Get-Item nope", { exit_code: 1 }), run("'ok'")],
    },
    up: { interactions: [key("up"), wait(300)] },
    missing: { command: "nosuchthing" },
  };
  const p = project({
    scenes: Object.entries(scenes).map(([name, scene]) => ({
      type: "terminal",
      name,
      shell: "pwsh",
      env: own,
      formats: "txt",
      ...scene,
    })),
  });
  expect((await p.attempt()).scenes.map(({ error }) => error)).toEqual([
    null,
    null,
    null,
    expect.stringContaining("status 127"),
  ]);
  expect([p.text("lines.txt"), p.text("up.txt")]).toEqual([
    expect.stringMatching(/\nyes1\n\$ 'two'\ntwo\n\$\n$/),
    "$\n",
  ]);
});

test("actionlint finds nothing in the workflows", () => {
  const paths = [".github/workflows", "examples/workflows"].flatMap((folder) =>
    readdirSync(join(ROOT, folder)).map((name) => join(folder, name)),
  );
  expect(execFileSync(join(HERE, ".programs/bin/actionlint"), paths, { cwd: ROOT, encoding: "utf8" })).toBe("");
});

test.each([
  ["Deno", ["deno", "run", "-A"]],
  ["Bun", ["bun"]],
])("under %s, the command and the library say that Node is needed", async (name, [program, ...flags]) => {
  const { p, sh } = await consumer();
  const bin = await install(program, { p, sh });
  p.write("use.js", `import { loadConfig, run } from "${ROOT}dist/index.js"; await run(await loadConfig());`);
  const options = { cwd: p.dir, env: p.environment({ DENO_NO_UPDATE_CHECK: "1", DO_NOT_TRACK: "1" }) };
  for (const args of [[CLI, "showme"], ["use.js"]]) {
    const { status, stderr } = spawnSync(join(bin, program), [...flags, ...args], options);
    expect([status, String(stderr), p.outputs()]).toEqual([
      1,
      expect.stringContaining(`or later, and this is ${name}`),
      [],
    ]);
  }
});

describe("the README's installs", () => {
  const NPM = {
    packed: "npm install --save-dev FILE",
    git: "npm install --save-dev URL",
    teasr: "npx --no-install teasr",
  };
  // `again` installs from the lockfile, as CI does.
  const MANAGERS = {
    "npm 11": { ...NPM, spec: "npm@11", again: "npm ci" },
    "npm 12": {
      ...NPM,
      spec: "npm@12",
      node: join(HERE, ".node/bin"),
      allow: "npm config set allow-git=root --location=project",
      again: "npm ci",
    },
    pnpm: {
      spec: "pnpm@12",
      packed: "pnpm add -D FILE",
      git: "pnpm add -D --allow-build=teasr@URL URL",
      teasr: "pnpm exec teasr",
      again: "pnpm install --frozen-lockfile",
    },
    Yarn: {
      spec: "@yarnpkg/cli-dist@4",
      packed: "yarn add -D FILE",
      git: "yarn add -D teasr@URL",
      teasr: "yarn teasr",
      again: "yarn install --immutable",
      // It takes no git+file URL.
      isServed: true,
    },
  };
  let [home, server] = [];

  beforeAll(async () => {
    home = mkdtempSync(join(tmpdir(), "teasr-installs-"));
    const sh = (line, cwd) => execFileSync("sh", ["-c", line], { cwd, stdio: "pipe" });
    sh(
      `mkdir ${home}/teasr && git ls-files -coz --exclude-standard | tar --null --ignore-failed-read -T - -cf - | tar -xf - -C ${home}/teasr`,
      ROOT,
    );
    sh("git init -q && git add . && git -c user.name=t -c user.email=t@localhost commit -qm a", `${home}/teasr`);
    sh("git clone -q --bare teasr teasr.git", home);
    sh(`${INSTALL} && npm pack`, `${home}/teasr`);
    server = createServer((socket) => {
      const git = spawn("git", ["daemon", "--inetd", "--export-all", `--base-path=${home}`]);
      socket.on("error", () => {}).pipe(git.stdin.on("error", () => {}));
      git.stdout.pipe(socket);
    });
    await once(server.listen(0, "127.0.0.1"), "listening");
  });

  afterAll(() => {
    server?.close();
    rmSync(home, { recursive: true, force: true });
  });

  const cases = Object.keys(MANAGERS).flatMap((name) => ["packed", "git"].map((source) => [name, source]));
  test.each(cases)("%s, %s: captures a terminal and a page, and checks them", async (name, source) => {
    const { spec, node = dirname(process.execPath), allow, teasr, again, isServed, [source]: add } = MANAGERS[name];
    const lines = source === "git" && allow ? [allow, add] : [add];
    for (const line of [...lines, teasr]) expect(readFileSync(`${ROOT}README.md`, "utf8")).toContain(`\`${line}\``);

    const { p, env, sh, expectCaptures } = await consumer();
    const url = isServed ? `git://127.0.0.1:${server.address().port}/teasr.git` : `git+file://${home}/teasr.git`;
    Object.assign(env, {
      PATH: [await install(spec, { p, sh }), node, env.PATH].join(delimiter),
      YARN_NPM_REGISTRY_SERVER: (await sh("npm config get registry")).trim(),
      YARN_ENABLE_TELEMETRY: "0",
      YARN_GLOBAL_FOLDER: `${home}/yarn`,
      pnpm_config_store_dir: `${home}/pnpm`,
    });
    expect(await sh(`${add.split(" ")[0]} --version`)).toMatch(new RegExp(`^${spec.split("@").at(-1)}\\.`));
    if (isServed && source === "git") p.write(".yarnrc.yml", `approvedGitRepositories: ["${url}"]`);
    const file = `${home}/teasr/${readdirSync(`${home}/teasr`).find((one) => one.endsWith(".tgz"))}`;
    for (const line of lines) await sh(`${line.replaceAll("URL", url).replace("FILE", file)} >&2`);
    await expectCaptures(teasr);

    await sh(`rm -rf node_modules .yarn .pnp.* && ${again} >&2`);
    expect(await sh(`${teasr} check 2>&1`)).toContain("2 scenes current");
    p.write("teasr.toml", readFileSync(p.path("teasr.toml"), "utf8").replace("6*7", "6*8"));
    await expect(sh(`${teasr} check`)).rejects.toThrow("t.gif is stale");
  });
});
