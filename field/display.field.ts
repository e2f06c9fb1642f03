import { expect, test } from "vitest";
import { framesFromDisplay, LAYERED, LAYERED_STEPS, otherFrames } from "../tests/support/filmed-page.ts";
import { busyCores } from "../tests/support/load.ts";
import { type } from "../tests/support/steps.ts";
import { inWholeBrowser, web } from "../tests/support/web.ts";

const FRAMES = 500;

test(`${FRAMES} frames from the display equal their screenshots, and as many more on a busy machine`, async () => {
  const glide = (y) => ({ type: "scroll", y, duration: 1600 });
  const round = [...LAYERED_STEPS, glide(400), glide(-433), type("", { selector: "input", replace: true })];
  const page = LAYERED + "<p>The Evening Star of Bergen sails at dawn.".repeat(20);
  const film = { viewport: { width: 600, height: 340 }, scale: 1.6, formats: ["frames"] };
  const p = await web(page, { ...film, interactions: Array(5).fill(round).flat() });
  await p.capture(["-o", "shot"], inWholeBrowser());
  for (const load of ["idle", "busy"]) {
    if (load === "busy") busyCores(4);
    const count = framesFromDisplay(await p.capture(["--force", "--verbose"]));
    console.log(`${load}: ${count} frames from the display`);
    expect.soft(count).toBeGreaterThanOrEqual(FRAMES);
    expect.soft(otherFrames(p.path("shot/w"), p.out("w")), load).toEqual([]);
  }
});
