import { defineConfig } from "vitest/config";

export default defineConfig({
  define: { TEASR_VERSION: '"0.0.0"' },
  test: {
    include: ["tests/**/*.test.ts", "packages/*/test/**/*.test.ts"],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // Each test drives several processes of its own, and three keep two cores full.
    maxWorkers: 3,
  },
});
