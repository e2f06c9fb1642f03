import { defineConfig } from "vitest/config";

const define = { TEASR_VERSION: '"0.0.0"' };

export default defineConfig({
  test: {
    // Each end-to-end test drives several processes of its own, and three keep two cores full.
    maxWorkers: 3,
    projects: [
      // These need no build, browser or other program. They share their modules, which would take longest to load.
      {
        define,
        test: { name: "unit", include: ["packages/*/unit/**/*.test.ts"], isolate: false, testTimeout: 60_000 },
      },
      {
        define,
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
