import { execFileSync } from "node:child_process";
import { cpSync, existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { psnr, still } from "../tests/support/decode.ts";
import { fingerprintIn } from "../tests/support/fingerprint.ts";
import { busyCores } from "../tests/support/load.ts";
import { project } from "../tests/support/project.ts";
import { freePort } from "../tests/support/servers.ts";
import { FLEET_ENV } from "./fleet.ts";
import { keepPictures } from "./keep.ts";

const HERE = import.meta.dirname;

test("the example of a whole app gives each picture its own data", async () => {
  const p = project();
  cpSync(join(HERE, "../examples/app"), p.dir, { recursive: true });
  const { scenes, warnings } = await p.capture();
  keepPictures(p, "example-app");
  expect([scenes.length, warnings, (await p.run(["check"])).status]).toEqual([12, [], 0]);
  expect(
    fingerprintIn(p.bytes("de/added-dark.png"))
      .match(/Evening Star|Schiff anlegen/g)
      .sort(),
  ).toEqual(["Evening Star", "Schiff anlegen"]);
});

test("makes a manual of Django's admin from one short config, and keeps it true", async () => {
  const p = project();
  cpSync(join(HERE, "manual"), p.dir, { recursive: true });
  const read = (name) => readFileSync(p.path(name), "utf8");
  const edit = (name, from, to) => p.write(name, read(name).replace(from, to));
  edit("teasr.toml", "port = 8000", `port = ${await freePort()}`);
  const lines = readdirSync(p.dir, { recursive: true }).flatMap((name) =>
    name.endsWith(".toml") ? read(name).trimEnd().split("\n") : [],
  );
  expect(lines.length).toBeLessThanOrEqual(300);

  async function run(command, args = [], env = {}) {
    rmSync(p.path("sign-ins.log"), { force: true });
    const start = Date.now();
    const { stdout, stderr } = await p.run([command, "--format", "json", ...args], { env: { ...FLEET_ENV, ...env } });
    expect(stdout, stderr).not.toBe("");
    const { scenes } = JSON.parse(stdout);
    console.log(
      `${command} ${args.join(" ")}: ${scenes.length} scenes in ${Math.round((Date.now() - start) / 1000)} s`,
    );
    return {
      names: scenes.map(({ name }) => name),
      failed: Object.fromEntries(scenes.flatMap(({ name, error }) => (error ? [[name, error]] : []))),
      warnings: scenes.flatMap(({ warnings }) => warnings),
      signIns: existsSync(p.path("sign-ins.log")) ? read("sign-ins.log").trimEnd().split("\n").length : 0,
    };
  }
  const clean = (signIns) => ({ names: expect.any(Array), failed: {}, warnings: [], signIns });

  const whole = await run("showme");
  keepPictures(p, "manual");
  expect([whole, whole.names.length, p.survivors()]).toEqual([clean(1), 200, []]);
  console.log(`${lines.length} lines of TOML`);

  // One variant of each view that writes, and of every fourth other.
  const views = whole.names.filter((_, index) => index % 17 === 0 || (index >= 176 && index % 4 === (index >> 2) % 4));
  for (const name of views) {
    await run("showme", ["--scene", name, "--output", "alone"]);
    expect.soft(readFileSync(p.path(`alone/${name}.png`)).equals(p.bytes(`${name}.png`)), name).toBe(true);
  }

  expect.soft(await run("check")).toEqual(clean(1));
  // With its sessions in the database, it signs in for the read-only row, and again after each of the 24 other resets.
  expect.soft(await run("check", ["--jobs", "2"], { SESSIONS: "db" })).toEqual(clean(25));

  edit("locale/de/LC_MESSAGES/django.po", "Liegeplätze", "Anleger");
  edit("words/en.json", "Then save", "Save it");
  const showing = ["de/port/list", "de/port/add", "de/port/change", "de/port/renamed", "en/ship/explained"];
  const { failed } = await run("check", ["--jobs", "2"]);
  expect.soft(Object.keys(failed).sort()).toEqual(showing.flatMap((name) => [`${name}-dark`, `${name}-light`]).sort());
  expect.soft(failed["de/port/add-dark"]).toMatch(/-Liegeplätze.*\+Anleger/s);
  edit("locale/de/LC_MESSAGES/django.po", "Anleger", "Liegeplätze");
  edit("words/en.json", "Save it", "Then save");

  // The same takes with a palette, against pngquant at its defaults.
  const config = read("teasr.toml");
  p.write("teasr.toml", `${config}\n[output]\nformats = [{ output_type = "png", quality = 100 }]\n`);
  await run("redraw", ["--output", "small"]);
  p.write("teasr.toml", config);
  const [ours, theirs] = [
    { bytes: 0, error: 0 },
    { bytes: 0, error: 0 },
  ];
  for (const file of whole.names.map((name) => `${name}.png`)) {
    const [exact, own] = [await still(p.out(file)), readFileSync(p.path(`small/${file}`))];
    expect(fingerprintIn(own)).toContain("said");
    const peer = execFileSync("pngquant", ["--strip", "-"], { input: p.bytes(file), env: FLEET_ENV });
    for (const [sum, bytes] of [
      [ours, own],
      [theirs, peer],
    ]) {
      sum.bytes += bytes.length;
      sum.error += 10 ** (-psnr(exact, await still(bytes)) / 10) / whole.names.length;
    }
  }
  const describe = ({ bytes, error }) => `${Math.round(bytes / 1000)} KB at ${(-10 * Math.log10(error)).toFixed(2)} dB`;
  const lossless = whole.names.reduce((sum, name) => sum + p.bytes(`${name}.png`).length, 0);
  console.log(
    `lossless: ${Math.round(lossless / 1000)} KB; quality 100: ${describe(ours)}; pngquant: ${describe(theirs)}`,
  );
  expect.soft([ours.bytes < 1.1 * theirs.bytes, ours.error <= theirs.error]).toEqual([true, true]);

  busyCores(2);
  expect(await run("check", ["--jobs", "2"])).toEqual(clean(1));
});
