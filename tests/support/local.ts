import { request } from "node:http";
import { expect, onTestFinished } from "vitest";
import { openPage } from "./browser.ts";
import { until } from "./project.ts";

/** Starts a command that serves a page, and opens that. `strays` are the addresses outside it that it has loaded. */
export async function openLocal(p, args) {
  const run = p.start(args);
  await until(() => run.result.stdout).toContain("\n");
  const url = run.result.stdout.trim();
  const page = await openPage(undefined, { width: 1280, height: 720 });
  const strays = [];
  page.on("response", (response) => response.url().startsWith(url) || strays.push(response.url()));
  page.on("pageerror", ({ message }) => strays.push(message));
  await page.goto(url);
  async function stop() {
    run.child.kill("SIGINT");
    expect((await run.done).status).toBe(130);
    await until(() => p.survivors()).toEqual([]);
    expect(strays).toEqual([]);
  }
  return { url, page, stop, result: run.result };
}

export function statusOf(url, options = {}, body = undefined) {
  return new Promise((resolve, reject) =>
    request(url, options, (response) => resolve(response.destroy().statusCode))
      .on("error", reject)
      .end(body),
  );
}

/** `action` is one that it would carry out for its own page. */
export async function expectGuarded(url, action, args) {
  const { origin, port } = new URL(url);
  const post = (headers) => statusOf(url + action, { method: "POST", headers }, JSON.stringify(args));
  expect([
    await statusOf(`${origin}/`),
    await statusOf(`${origin}/${"a".repeat(32)}/events`),
    await statusOf(url, { headers: { host: `example.test:${port}` } }),
    await statusOf(`${url}events`, { headers: { origin: "http://127.0.0.1:1" } }),
    await post({}),
    await post({ origin: "null" }),
    await post({ origin: "http://127.0.0.1:1" }),
  ]).toEqual(Array(7).fill(403));
  await expect(statusOf(url.replace("127.0.0.1", "127.0.0.2"))).rejects.toThrow(/ECONNREFUSED/);
}

/** Listens as a local page does. Returns a function that gives all that it has been sent so far. */
export async function eventsOf(url) {
  let text = "";
  const response = await new Promise((resolve, reject) => request(`${url}events`, resolve).on("error", reject).end());
  response.setEncoding("utf8").on("data", (part) => (text += part));
  response.on("error", () => {});
  onTestFinished(() => void response.destroy());
  return () => text;
}
