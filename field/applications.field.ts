import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { join } from "node:path";
import sharp from "sharp";
import { afterAll, describe, expect, test } from "vitest";
import { huntMisses, twoMachines, unlisted } from "../tests/support/edits.ts";
import { otherFonts } from "../tests/support/fonts.ts";
import { busyCores } from "../tests/support/load.ts";
import { once } from "../tests/support/once.ts";
import { project } from "../tests/support/project.ts";
import { freePort } from "../tests/support/servers.ts";
import { judge, witness } from "../tests/support/witness.ts";
import { django } from "./applications/django.ts";
import { gitea } from "./applications/gitea.ts";
import { jupyterlab } from "./applications/jupyterlab.ts";
import { nodeRed } from "./applications/node-red.ts";
import { keepPictures } from "./keep.ts";
import { prepared, whileServing } from "./servers.ts";

const HERE = import.meta.dirname;
const [CHECKS, EDITS] = [10, 200];
/** A `wait-for` hides an answer that came late from the witness, but the film grows by it. */
const LONGEST_FILM_MS = 10_000;
const FILM = {
  type: "web",
  formats: ["gif", "png"],
  viewport: { width: 1000, height: 600 },
  fps: 15,
  look: { zoom: 1.4 },
};

/**
 * An application has a `scene`, and what a witness's flow needs beside it. It also has:
 * - `command`, which serves the data in its working folder on `$PORT`, with its own `env` if it needs one;
 * - `prepare(server)`, which makes that data once, in `server.cwd`;
 * - `open(page, url)`, which takes a plain Playwright page to a view that stands still;
 * - `outcome`, the text that the flow ends on, and `channel`, the path of a socket or a stream that it must open.
 */
const APPLICATIONS = { django, gitea, jupyterlab, "node-red": nodeRed };

for (const [name, application] of Object.entries(APPLICATIONS))
  describe(name, () => {
    const { scene, varies, background, outcome, channel } = application;
    const flow = { scenes: [{ ...FILM, name, ...scene }], varies, background };
    const server = once(async () => {
      mkdirSync(join(HERE, ".work"), { recursive: true });
      folder = mkdtempSync(join(HERE, ".work", `${name}-`));
      return prepared(application, folder, await freePort());
    });
    const records = once(async () => {
      const own = await server();
      return whileServing(own, () => witness(own.url, flow));
    });
    let folder = "";
    afterAll(() => folder && rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));

    test("plays in a plain browser", async () => {
      const [{ states, channels }] = await records();
      expect(states.at(-1).lines.join("\n")).toContain(outcome);
      if (channel) expect(channels).toContainEqual(expect.stringMatching(channel));
    });

    // The witness always plays on an idle machine, where it is surest.
    for (const load of ["idle", "busy"])
      test(`agrees with its witness when ${load}`, async () => {
        const plain = await records();
        if (load === "busy") busyCores(4);
        const { p, differences, warnings, channels } = await judge(await server(), flow, plain);
        keepPictures(p, `${name}-${load}`);
        expect.soft({ differences, warnings }).toEqual({ differences: [], warnings: [] });
        expect.soft(await lengthOf(p.out(`${name}.gif`))).toBeLessThan(LONGEST_FILM_MS);
        if (channel) expect(channels).toContainEqual(expect.stringMatching(channel));
      });

    test(`passes ${CHECKS} checks, half of them on a busy machine`, async () => {
      const p = project({ server: await server(), scenes: flow.scenes });
      const { warnings } = await p.capture();
      keepPictures(p, name);
      expect(warnings).toEqual([]);
      for (let round = 1; round <= CHECKS; round++) {
        if (round === CHECKS / 2 + 1) busyCores(4);
        const start = Date.now();
        const { status, error, warnings, stderr } = await checked(p);
        console.log(`${name}, check ${round}, ${Math.round((Date.now() - start) / 1000)} s: ${error ?? "passed"}`);
        expect.soft({ status, warnings }, `check ${round}: ${error ?? stderr}`).toEqual({ status: 0, warnings: [] });
      }
    });

    test(`has ${EDITS} seeded edits caught with other fonts`, async () => {
      const [own, machines] = [await server(), await twoMachines(FILM.viewport, "Liberation Serif")];
      const open = (page) => application.open(page, own.url);
      const { misses, falseAlarms } = await whileServing(own, () => huntMisses(machines, open, 6, EDITS, 1000));
      console.log(`${name}: ${misses.length} misses in all`, unlisted(misses));
      expect([unlisted(misses), falseAlarms]).toEqual([[], 0]);
    });

    test(`passes ${2 * CHECKS} checks with other fonts`, async () => {
      const p = project({ server: await server(), scenes: flow.scenes });
      await p.capture();
      for (let round = 1; round <= 2 * CHECKS; round++) {
        const { status, error, stderr } = await checked(p, otherFonts(p, "Liberation Serif"));
        console.log(`${name}, check ${round} with other fonts: ${error ?? "passed"}`);
        expect.soft(status, `check ${round}: ${error ?? stderr}`).toBe(0);
      }
    });
  });

async function lengthOf(gif) {
  const { delay } = await sharp(gif).metadata();
  return delay.reduce((sum, ms) => sum + ms);
}

async function checked(p, options = {}) {
  const { status, stdout, stderr } = await p.run(["check", "--format", "json"], options);
  return { ...(stdout && JSON.parse(stdout).scenes[0]), status, stderr };
}
