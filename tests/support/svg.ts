import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import sharp from "sharp";
import { openPage } from "./browser.ts";
import { still } from "./decode.ts";
import { serve } from "./servers.ts";

/** What GitHub sends with a raw file. */
const POLICY = "default-src 'none'; style-src 'unsafe-inline'; sandbox";

/** Opens SVGs in Chromium. It returns a function that shoots one at a time in its film, by default its end. */
export async function svgViewer({ isRaw = false } = {}) {
  let path = "";
  const { url } = await serve({
    "*": (_, response) =>
      response
        .writeHead(200, { "content-type": "image/svg+xml", ...(isRaw && { "content-security-policy": POLICY }) })
        .end(readFileSync(path)),
  });
  const page = await openPage("/dev/null");
  return async (file, time = Number.POSITIVE_INFINITY) => {
    if (file !== path) {
      path = file;
      const [, width, height] = /width="(\d+)" height="(\d+)"/.exec(readFileSync(file, "utf8")).map(Number);
      await page.setViewportSize({ width, height });
      await page.goto(url);
      // Chromium leaves on screen what was showing if an animation is paused and moved within one frame.
      await page.evaluate(() => document.getAnimations().map((animation) => animation.pause()).length);
      await page.screenshot({ clip: { x: 0, y: 0, width: 1, height: 1 } });
    }
    await page.evaluate((at) => {
      for (const animation of document.getAnimations())
        animation.currentTime = Math.min(at, animation.effect.getTiming().duration - 1);
    }, time);
    const png = await page.screenshot();
    return { ...(await still(png)), png };
  };
}

/** As librsvg draws it. */
export const secondOpinion = (path) => sharp(path, { unlimited: true }).png().toBuffer();

/** ffmpeg's SSIM of a PNG's bytes against a file. */
export function ssim(png, path) {
  writeFileSync(`${path}.drawn.png`, png);
  const filter = "[0]format=gbrp[a];[1]format=gbrp[b];[a][b]ssim";
  const { stderr } = spawnSync("ffmpeg", ["-i", `${path}.drawn.png`, "-i", path, "-lavfi", filter, "-f", "null", "-"]);
  return Number(/All:([\d.]+)/.exec(String(stderr))?.[1]);
}

/** What `--verbose` says of a scene's SVG. */
export const verdictOf = (stderr, name) => new RegExp(`^${name}: ([\\d.]+% of the SVG.*)`, "m").exec(stderr)?.[1];
