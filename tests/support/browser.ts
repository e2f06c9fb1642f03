import { writeFileSync } from "node:fs";
import { basename } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { onTestFinished } from "vitest";
import { findBrowser } from "../../packages/system/src/programs/browser.ts";
import { still } from "./decode.ts";

export async function openPage(path, viewport = { width: 1200, height: 900 }) {
  const browser = await chromium.launch({
    executablePath: findBrowser(),
    args: ["--disable-lcd-text", "--font-render-hinting=none"],
  });
  onTestFinished(() => browser.close());
  const page = await browser.newPage({ viewport });
  if (path) await page.goto(pathToFileURL(path).href);
  return page;
}

/** Shows a file as a README would, and returns screenshots of it until one `isLast`. */
export async function showInBrowser(path, { width, height }, isLast = () => true) {
  const tag = /\.(mp4|webm)$/.test(path) ? "video autoplay muted" : "img";
  writeFileSync(
    `${path}.html`,
    `<!doctype html><body style="margin:0"><${tag} src="${basename(path)}" style="display:block">`,
  );
  const page = await openPage(`${path}.html`, { width, height });
  const shots = [];
  for (const end = Date.now() + 20_000; Date.now() < end; ) {
    shots.push(await still(await page.screenshot()));
    if (isLast(shots.at(-1))) break;
  }
  return shots;
}
