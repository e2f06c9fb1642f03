import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { expect } from "vitest";
import { still } from "./decode.ts";
import { project } from "./project.ts";
import { html, serve } from "./servers.ts";
import { run } from "./steps.ts";

export const INSTALL = "npm install --no-audit --no-fund --prefer-offline --loglevel=error";

/** A project that is to install teasr. */
export async function consumer() {
  const { url } = await serve({ "/": html("<body style='background:teal; margin: 20px'>Harbour") });
  const scenes = [
    { type: "terminal", name: "t", interactions: [run("echo $((6*7))")], formats: ["gif", "svg"] },
    { type: "web", url, formats: ["png", "svg"] },
  ];
  const p = project({ scenes }, { "package.json": '{ "type": "module" }' });
  // What `npm test` tells its own scripts must not reach another project's npm.
  const env = Object.fromEntries(
    Object.entries(p.environment()).filter(
      ([name]) => !/^npm_(package|lifecycle|command|config_(local_prefix|ignore))/.test(name),
    ),
  );
  const sh = async (line, cwd = p.dir) => (await promisify(execFile)("sh", ["-c", line], { cwd, env })).stdout;
  /** `teasr` is the command that runs it. */
  async function expectCaptures(teasr) {
    expect(await sh(`${teasr} showme --force --verbose 2>&1`)).toContain("100% of the SVG is vector");
    expect([p.outputs(), (await still(p.out("index.png"))).hex(9, 9)]).toEqual([
      ["index.png", "index.svg", "t.gif", "t.svg"],
      "#008080",
    ]);
    expect(p.text("t.svg")).toMatch(/>42\s*</);
  }
  return { p, env, sh, expectCaptures };
}
