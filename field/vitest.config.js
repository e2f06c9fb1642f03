import { defineConfig } from "vitest/config";

export default defineConfig({
  define: { TEASR_VERSION: '"0.0.0"' },
  test: {
    dir: import.meta.dirname,
    include: ["*.field.ts"],
    testTimeout: 3_600_000,
    hookTimeout: 3_600_000,
    maxWorkers: 1,
  },
});
