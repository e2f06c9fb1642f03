import { expect, test } from "vitest";
import { runtimeProblem } from "../src/runtime.ts";

test.each(["20.19.0", "22.1.0", "26.0.0"])("runs on Node %s", (node) => {
  expect(runtimeProblem({ node })).toBeUndefined();
});

test.each([
  ["Node 18.20.8", { node: "18.20.8" }],
  ["Node 20.9.0", { node: "20.9.0" }],
  ["Deno 2.9.6", { node: "24.2.0", deno: "2.9.6" }],
  ["Bun 1.5.0", { node: "24.3.0", bun: "1.5.0" }],
])("says that %s will not do", (name, versions) => {
  expect(runtimeProblem(versions)).toContain(`needs Node 20.19 or later, and this is ${name}.`);
});
