import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { validateAction, validateWorkflow } from "@action-validator/core";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { project, ROOT } from "./support/project.ts";

const SOURCE = readFileSync(`${ROOT}/action.yml`, "utf8");
const ACTION = parse(SOURCE);

/**
 * Runs the Action's steps as a runner would inside another composite action, where what runs after the job sees no outputs.
 * Whether or not the cache has it, this checkout's own build is taken for done, so nothing is installed.
 */
function runAction(p, inputs = {}, until = undefined, cache = new Map()) {
  const context = { github: { token: "", action_repository: "acme/teasr" }, steps: {}, inputs: {} };
  const evaluate = (text) =>
    text.replace(
      /\$\{\{ (.*?) \}\}/g,
      (_, path) => path.split(".").reduce((value, key) => value?.[key], context) ?? "",
    );
  for (const [name, { default: usual }] of Object.entries(ACTION.inputs))
    context.inputs[name] = inputs[name] ?? evaluate(usual);
  const files = { GITHUB_OUTPUT: `${p.home}/output`, GITHUB_STEP_SUMMARY: `${p.home}/summary` };
  const runner = {
    ...files,
    GITHUB_ACTION_PATH: ROOT,
    GITHUB_WORKSPACE: p.dir,
    RUNNER_TEMP: p.temp,
    GITHUB_SERVER_URL: `file://${p.home}`,
  };
  let [log, status] = ["", 0];
  for (const step of ACTION.runs.steps) {
    const [, left, right] = /^(\S+) != '(.*)'$/.exec(step.if ?? "") ?? [];
    if (step.if && evaluate(`\${{ ${left} }}`) === right) continue;
    if (step.uses) {
      const [key, path] = [step.with.key, step.with.path].map(evaluate);
      if (step.uses.startsWith("actions/cache/save@")) {
        expect(cache.has(key)).toBe(false);
        cache.set(key, path);
      } else {
        context.steps[step.id] = { outputs: { "cache-hit": cache.get(key) === path ? "true" : "" } };
        writeFileSync(`${ROOT}/node_modules/.teasr-built`, key);
      }
      continue;
    }
    for (const file of Object.values(files)) writeFileSync(file, "");
    const env = p.environment({
      ...runner,
      ...Object.fromEntries(Object.entries(step.env).map(([name, value]) => [name, evaluate(value)])),
    });
    const result = spawnSync("bash", ["--noprofile", "--norc", "-eo", "pipefail", "-c", step.run], {
      cwd: p.dir,
      env,
      encoding: "utf8",
    });
    const pairs = [
      ...readFileSync(files.GITHUB_OUTPUT, "utf8").matchAll(/^([\w-]+)(?:=(.*)|<<(\w+)\n([\s\S]*?)\n\3)$/gm),
    ];
    context.steps[step.id] = {
      outputs: Object.fromEntries(pairs.map(([, name, short, , long]) => [name, short ?? long])),
    };
    [log, status] = [log + result.stdout + result.stderr, result.status];
    if (status || (until && step.id === until)) break;
  }
  const outputs = Object.fromEntries(
    Object.entries(ACTION.outputs).map(([name, { value }]) => [name, evaluate(value)]),
  );
  return { status, log, outputs, steps: context.steps, summary: readFileSync(files.GITHUB_STEP_SUMMARY, "utf8") };
}

test("the Action and the workflows are valid, and no script has an expression in it", () => {
  expect(validateAction(SOURCE).errors).toEqual([]);
  for (const folder of [".github/workflows", "examples/workflows"])
    for (const name of readdirSync(`${ROOT}/${folder}`))
      expect(validateWorkflow(readFileSync(`${ROOT}/${folder}/${name}`, "utf8")).errors, name).toEqual([]);
  expect(ACTION.runs.steps.filter(({ run }) => run?.includes("${{"))).toEqual([]);
});

test("captures, sets its outputs and summary, and annotates a stale scene", () => {
  const config = (word) =>
    `[[scenes]]\ntype = "terminal"\nname = "a"\ncommand = "true"\n\n[[scenes]]\ntype = "terminal"\nname = "b"\ncommand = "echo ${word}"\n`;
  const p = project(undefined, { "my docs/teasr.toml": config("one") });
  const inputs = { config: "my docs/teasr.toml", args: `--formats png -o "$(touch hacked) x"` };
  const first = runAction(p, inputs);
  expect(first.outputs, first.log).toMatchObject({
    changed: "true",
    "output-dir": p.path("$(touch hacked) x"),
    "changed-files": "$(touch hacked) x/a.png\n$(touch hacked) x/b.png",
  });
  expect([first.summary, existsSync(p.path("hacked"))]).toEqual([expect.stringContaining("| b.png | new |"), false]);
  expect(runAction(p, { ...inputs, shard: "2/2", "install-chrome": "false" }).outputs.changed).toBe("false");

  p.write("my docs/teasr.toml", config("two"));
  const stale = runAction(p, { ...inputs, mode: "check", "install-chrome": "false" });
  expect([stale.status, stale.log]).toEqual([
    1,
    expect.stringMatching(/^::error file=my docs\/teasr\.toml,line=6,col=3::scene "b": b\.png is stale.*%0A/m),
  ]);
  p.write("my docs/teasr.toml", `${config("two")}colz = 1`);
  expect(runAction(p, { ...inputs, "install-chrome": "false" }).log).toMatch(
    /^::error file=.*line=10,col=1::unknown key "colz"/m,
  );
});

test("saves its build once, inside another action too, and though the job then fails", () => {
  const [p, cache] = [project(), new Map()];
  for (const _ of ["miss", "hit"]) expect(runAction(p, { mode: "neither" }, undefined, cache).status).toBe(2);
  expect([...cache]).toEqual([[expect.stringMatching(/^teasr-/), `${ROOT}node_modules\n${ROOT}dist\n`]]);
});

test("runs a version that its repository has, and warns of one that it has not", () => {
  const p = project(undefined, {
    "../acme/teasr/scripts/action.js": "",
    "../acme/teasr/package-lock.json": "",
    "../acme/teasr/packages/a": "",
  });
  execFileSync(
    "sh",
    ["-c", "git init -q && git add . && git -c user.name=t -c user.email=t@localhost commit -qm a && git tag v1.2.3"],
    { cwd: `${p.home}/acme/teasr` },
  );
  expect(runAction(p, { version: "1.2.3" }, "locate").steps.locate.outputs.home).toBe(`${p.temp}/teasr-release`);
  const { steps, log } = runAction(p, { version: "0.11.0" }, "locate");
  expect([`${steps.locate.outputs.home}/`, log]).toEqual([
    ROOT,
    expect.stringContaining("::warning::teasr has no version 0.11.0"),
  ]);
});
