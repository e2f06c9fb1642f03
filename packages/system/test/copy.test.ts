import { readFileSync, statSync, utimesSync } from "node:fs";
import { expect, test } from "vitest";
import { project } from "../../../tests/support/project.ts";
import { copyPath } from "../src/copy.ts";

test("copies a file or a folder, with its times, to a place that does not exist yet", () => {
  const p = project(undefined, { "José/a/1.png": "one" });
  utimesSync(p.path("José/a/1.png"), 1000, 1000);
  copyPath(p.path("José"), p.path("new/folder"));
  copyPath(p.path("José/a/1.png"), p.path("other/file"));
  for (const path of ["new/folder/a/1.png", "other/file"].map(p.path))
    expect([readFileSync(path, "utf8"), statSync(path).mtimeMs]).toEqual(["one", 1_000_000]);
});
