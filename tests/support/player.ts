// Plays a tutorial's player as a reader would. It uses only what Playwright's and Puppeteer's pages have in common.

export const stateOf = (frame) =>
  frame.evaluate(() => {
    const [video, spot] = [document.querySelector("video"), document.querySelector(".spot")];
    const [film, own] = [video, spot].map((one) => one.getBoundingClientRect());
    return {
      time: Math.round(video.currentTime * 1000),
      isPaused: video.paused,
      prompt: document.querySelector(".prompt > span > *")?.parentElement.textContent,
      current: document.querySelector("[aria-current] i")?.textContent,
      spot: spot.hidden ? undefined : { x: own.x + own.width / 2, y: own.y + own.height / 2 },
      film: { x: film.x, y: film.y, width: film.width, height: film.height },
      overflows: document.documentElement.scrollWidth > innerWidth,
    };
  });

/** Chooses "Try it" by keyboard, and has `act` take each step. Returns the state at each stop. */
export async function practise(page, act, frame = page) {
  await frame.waitForFunction(() => document.querySelector("video")?.readyState >= 2);
  for (let left = 2; left > 0; left--) await page.keyboard.press("Tab");
  await page.keyboard.press("Enter");
  const stops = [];
  for (;;) {
    await frame.waitForFunction(
      () => document.querySelector(".next, .spot:not([hidden])") && !document.querySelector("video").seeking,
    );
    const state = await stateOf(frame);
    if (state.prompt === undefined) return stops;
    stops.push(state);
    await act(state);
  }
}
