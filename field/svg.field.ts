import { expect, test } from "vitest";
import { secondOpinion, ssim, svgViewer, verdictOf } from "../tests/support/svg.ts";
import { APPS, app } from "./apps.ts";

const PAGES = {
  home: { url: "/", full_page: true },
  product: { url: "/product", viewport: "mobile" },
  order: { url: "/order", color_scheme: "dark" },
  chat: { url: "/chat" },
};

test.each(APPS)("%s's pages look the same as SVG, in Chromium and in librsvg", async (name) => {
  const scenes = Object.entries(PAGES).map(([own, page]) => ({
    ...page,
    name: own,
    scale: 2,
    formats: ["svg", "png"],
  }));
  const p = await app(name, scenes);
  const { stderr } = await p.capture(["--verbose"]);
  const show = await svgViewer();
  for (const page of Object.keys(PAGES)) {
    const [svg, png] = [p.out(`${page}.svg`), p.out(`${page}.png`)];
    const scores = [ssim((await show(svg)).png, png), ssim(await secondOpinion(svg), png)];
    const sizes = ["svg", "png"].map((format) => p.bytes(`${page}.${format}`).length);
    console.log(`${name} ${page}: SSIM ${scores.join(", ")}; bytes ${sizes.join(", ")}; ${verdictOf(stderr, page)}`);
    expect.soft(Math.min(...scores), page).toBeGreaterThanOrEqual(0.97);
  }
});
