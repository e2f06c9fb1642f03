import { cpSync, readdirSync, readFileSync } from "node:fs";
import { minVersion, satisfies } from "semver";
import { expect, test } from "vitest";
import { consumer, INSTALL } from "./support/consumer.ts";
import { ROOT } from "./support/project.ts";

const LTS = 26;

test("every locked package accepts the oldest Node that teasr does, and none names a registry", () => {
  const { packages } = JSON.parse(readFileSync(`${ROOT}/package-lock.json`, "utf8"));
  const oldest = minVersion(packages[""].engines.node);
  const namesOf = (isWrong) => Object.keys(packages).filter((name) => isWrong(packages[name]));
  expect(namesOf(({ engines }) => !satisfies(oldest, engines?.node ?? "*"))).toEqual([]);
  expect(namesOf(({ resolved }) => resolved?.includes("://"))).toEqual([]);
});

test("the packed package works with no scripts, on this Node and the current LTS, as a CLI and a typed library", async () => {
  const { p, sh, expectCaptures } = await consumer();
  // Packing the checkout itself would build it again under the other tests.
  for (const name of ["dist", "skills", "teasr.schema.json", "LICENSE"])
    cpSync(`${ROOT}/${name}`, `${p.home}/teasr/${name}`, { recursive: true });
  cpSync(`${ROOT}/package.json`, `${p.home}/teasr/package.json`);
  await sh(`npm pkg delete scripts && npm pack --silent --pack-destination ${p.home}`, `${p.home}/teasr`);

  await sh(`${INSTALL} --ignore-scripts ../teasr-*.tgz lts@npm:node-${process.platform}-${process.arch}@${LTS}`);
  expect(readdirSync(p.path("node_modules/teasr/dist"))).toContain("NOTICES.txt");
  await expectCaptures(`${process.execPath} node_modules/.bin/teasr`);
  await expectCaptures("node_modules/lts/bin/node node_modules/.bin/teasr");

  p.write(
    "use.ts",
    `import * as teasr from "teasr";
    const events: string[] = [];
    const config = await teasr.loadConfig();
    const report: teasr.Report = await teasr.run(config, { scenes: ["t"], onProgress: ({ type }) => events.push(type) });
    const stopped = await teasr.run(config, { signal: AbortSignal.abort("stop") }).catch((reason) => reason);
    console.log(JSON.stringify([Object.keys(teasr), report.scenes[0]?.unchanged.length, events.at(-1), stopped]));`,
  );
  await sh(`${ROOT}/node_modules/.bin/tsc use.ts --strict --module nodenext --target esnext`);
  expect(JSON.parse(await sh(`${process.execPath} use.js`))).toEqual([
    ["loadConfig", "openPage", "openTerminal", "run"],
    2,
    "scene-end",
    "stop",
  ]);
}, 300_000);
