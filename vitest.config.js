import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { defineConfig } from "vitest/config";
import { BaseSequencer } from "vitest/node";

const LIMITS = { testTimeout: 120_000, hookTimeout: 120_000 };
const TESTS = ["tests", ...readdirSync("packages").map((name) => `packages/${name}/test`)]
  .filter(existsSync)
  .flatMap((folder) => readdirSync(folder).map((name) => `${folder}/${name}`))
  .filter((path) => path.endsWith(".test.ts"));
/** What these replace would stay replaced for the next file. */
const MOCKING = TESTS.filter((path) => /\bvi\./.test(readFileSync(path, "utf8")));

/** Large files are as a rule the slow ones. The package test is small and slow, and must not be left to run alone at the end. */
class SlowFirst extends BaseSequencer {
  async sort(files) {
    const weightOf = ({ moduleId, project }) =>
      project.name === "unit" ? 1e9 : moduleId.endsWith("package.test.ts") ? 8000 : statSync(moduleId).size;
    return files.toSorted((a, b) => weightOf(b) - weightOf(a));
  }
}

export default defineConfig({
  test: {
    // An end-to-end test spends much of its time waiting, and four keep two cores full.
    maxWorkers: 4,
    sequence: { sequencer: SlowFirst },
    // Files share their modules, which take longer to load than many tests take to run.
    projects: [
      // These need no build, browser or other program.
      { test: { name: "unit", include: ["packages/*/unit/**/*.test.ts"], isolate: false, testTimeout: 60_000 } },
      { test: { name: "end-to-end", include: TESTS, exclude: MOCKING, isolate: false, ...LIMITS } },
      { test: { name: "mocking", include: MOCKING, ...LIMITS } },
    ],
  },
});
