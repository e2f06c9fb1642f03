import { test } from "node:test";

test("ties a bowline", () => {});
test("ties a reef knot", () => new Promise((resolve) => setTimeout(resolve, 700)));
