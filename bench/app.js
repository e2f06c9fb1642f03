import { execSync, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { freePort } from "./field.js";
import { ROOT } from "./peers.js";

/** The field suite's VitePress site in dev mode, with the config of its flow. */
export async function serveApp() {
  const field = join(ROOT, "field");
  if (!existsSync(join(field, "node_modules")))
    execSync("npm ci --ignore-scripts --no-audit --no-fund", { cwd: field });
  mkdirSync(join(field, ".work"), { recursive: true });
  const cwd = mkdtempSync(join(field, ".work/bench-"));
  cpSync(join(field, "apps/vitepress"), cwd, { recursive: true });
  const port = await freePort();
  const args = ["dev", "--host", "127.0.0.1", "--port", port];
  const server = spawn(join(field, "node_modules/.bin/vitepress"), args, { cwd, stdio: "ignore" });
  const url = `http://127.0.0.1:${port}`;
  while (server.exitCode === null && !(await fetch(url).catch(() => {}))) await sleep(200);
  const config = `[[scenes]]
type = "web"
name = "flow"
url = "${url}"
viewport = { width = 1000, height = 560 }
formats = ["gif"]
interactions = [
  { type = "click", text = "Product" },
  { type = "wait", duration = 1000 },
  { type = "click", text = "Order" },
  { type = "wait", duration = 400 },
  { type = "type", selector = "[name=ship]", text = "Evening Star" },
  { type = "click", text = "Send" },
  { type = "wait-for", text = "Ordered" },
  { type = "wait", duration = 1000 },
]`;
  return {
    config,
    async close() {
      if (server.kill()) await once(server, "exit");
      rmSync(cwd, { recursive: true, force: true });
    },
  };
}
