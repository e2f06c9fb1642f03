import { statSync } from "node:fs";
import { defineConfig } from "vitest/config";
import { BaseSequencer } from "vitest/node";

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
    projects: [
      // These need no build, browser or other program. They share their modules, which would take longest to load.
      { test: { name: "unit", include: ["packages/*/unit/**/*.test.ts"], isolate: false, testTimeout: 60_000 } },
      {
        test: {
          name: "end-to-end",
          include: ["tests/**/*.test.ts", "packages/*/test/**/*.test.ts"],
          testTimeout: 120_000,
          hookTimeout: 120_000,
        },
      },
    ],
  },
});
