import { cpSync, mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { project } from "../tests/support/project.ts";
import { freePort } from "../tests/support/servers.ts";
import { type, wait, waitFor } from "../tests/support/steps.ts";

const COMMANDS = {
  next: "next dev --hostname 127.0.0.1",
  sveltekit: "vite dev --host 127.0.0.1",
  vitepress: "vitepress dev --host 127.0.0.1",
};

export const APPS = Object.keys(COMMANDS);
export const VIEWPORT = { width: 1000, height: 560 };

/** A project that serves a fresh copy of an app, and so starts with a cold cache. `scenes` may be a function of its folder. */
export async function app(name, scenes) {
  // The copy has to lie below the packages, to find them.
  const work = join(import.meta.dirname, ".work");
  mkdirSync(work, { recursive: true });
  const cwd = mkdtempSync(join(work, `${name}-`));
  onTestFinished(() => rmSync(cwd, { recursive: true, force: true, maxRetries: 5 }));
  cpSync(join(import.meta.dirname, "apps", name), cwd, { recursive: true });
  const port = await freePort();
  const server = {
    command: `../../node_modules/.bin/${COMMANDS[name]} --port ${port}`,
    url: `http://127.0.0.1:${port}`,
    cwd,
    timeout: "3m",
    // The test runner's own NODE_ENV would take the frameworks out of development mode.
    env: { NODE_ENV: "development", NEXT_TELEMETRY_DISABLED: "1", DO_NOT_TRACK: "1" },
  };
  const own = typeof scenes === "function" ? scenes(cwd) : scenes;
  return {
    ...project({ server, viewport: VIEWPORT, scenes: own.map((scene) => ({ type: "web", ...scene })) }),
    cwd,
    server,
  };
}

export const click = (text) => ({ type: "click", text });

export const SCENES = [
  {
    name: "flow",
    formats: ["gif", "png"],
    interactions: [
      click("Product"),
      wait(1000),
      click("Order"),
      wait(400),
      type("Evening Star", { selector: "[name=ship]", replace: true }),
      { type: "select", selector: "select", value: "large" },
      click("Send"),
      waitFor({ text: "Sending…" }),
      waitFor({ text: "Ordered a large lantern for Evening Star" }),
      wait(1000),
    ],
  },
  { name: "home", full_page: true },
  { name: "product", url: "/product", viewport: "mobile" },
];

export const CHAT = {
  name: "chat",
  url: "/chat",
  formats: ["gif"],
  interactions: [click("Hail"), waitFor({ text: "Over and out" }), wait(400)],
};
