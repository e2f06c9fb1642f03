import { expect, test } from "vitest";
import { delayed } from "../../../tests/support/servers.ts";
import { click, key, waitFor } from "../../../tests/support/steps.ts";
import { judged, notGreen, pages, swatch, web } from "../../../tests/support/web.ts";

test("lets a scene run past its timeout for as long as it gets on", async () => {
  const page = judged(
    `let count = 0; onkeydown = () => { const x = new XMLHttpRequest(); x.open("GET", "/slow", false); x.send(); judge(++count === 12) }`,
  );
  const p = await web(
    page,
    { scene_timeout: 4, interactions: Array(12).fill(key("a")) },
    { "/slow": delayed(500, "text/plain", "") },
  );
  expect((await notGreen(p)).red).toEqual([]);
});

test("ends a wait that is slow to film, and marks a target that is slow to find", async () => {
  const stall = `const stall = () => { const x = new XMLHttpRequest(); x.open("GET", "/slow", false); x.send() };`;
  const slow = judged(
    `${stall} setInterval(stall, 1000); setTimeout(() => { document.body.append("Done"); judge(true) }, 3500)`,
  );
  const scene = (text) => ({
    formats: ["gif", "png"],
    fps: 10,
    scene_timeout: 6,
    interactions: [waitFor({ text, timeout: "4s" })],
  });
  const p = await pages(
    {
      late: [slow.replace("1000)", "1400)"), scene("Done")],
      never: [slow.replace("1000)", "1400)"), scene("Never")],
      mark: [
        judged(
          `${stall} const own = Range.prototype.selectNodeContents; let first = true;
        Range.prototype.selectNodeContents = function (node) { if (first) stall(); first = false; own.call(this, node) }; judge(true)`,
          "<p>Save the ship",
        ),
        { interactions: [{ type: "annotate", text: "ship" }] },
      ],
    },
    { "/slow": delayed(2600, "text/plain", "") },
  );
  const { red, scenes } = await notGreen(p);
  expect(red).toEqual([expect.stringMatching(/^never .*passed while waiting/)]);
  expect(scenes.map(({ warnings }) => warnings)).toEqual([[expect.stringContaining("skips to its end")], [], []]);
});

test("plays a step that has changed the server again only for good cause, and with a warning", async () => {
  const posts = { typo: 0, cancel: 0 };
  const page = (
    name,
  ) => `<button id=go>Send</button><button id=stop_ hidden>Cancel</button><script>go.onclick = async () => {
    stop_.hidden = false; await fetch("/post?${name}", { method: "POST" }); stop_.hidden = true }</script>`;
  const post = (request, response) => [posts[request.url.split("?")[1]]++, setTimeout(() => response.end(), 2000)];
  const p = await pages(
    {
      typo: [page("typo"), { interactions: [click("#go"), waitFor({ text: "Sent", timeout: 300 })] }],
      cancel: [page("cancel"), { scene_timeout: 6, interactions: [click("#go"), click("#stop_")] }],
    },
    { "/post": post },
  );
  const [typo, cancel] = (await p.attempt()).scenes;
  expect([posts, typo.status, cancel.status]).toEqual([{ typo: 1, cancel: 2 }, "failed", "ok"]);
  expect(cancel.warnings).toContainEqual(expect.stringMatching(/played again.*repeats POST .*\/post\?cancel/));
});

test("gives up on one image that hangs, and still waits for the others of its address", async () => {
  const png = await swatch("lime");
  const image = ({ url }, response) => url.includes("never") || setTimeout(() => response.end(png), 1500);
  const page = (name) => [
    `<img src="/image?url=${name}" style="display:block;width:400px;height:300px">`,
    { scene_timeout: 5 },
  ];
  const p = await pages({ a: page("never"), b: page("late") }, { "/image": image });
  const { red, scenes } = await notGreen(p);
  expect([red, scenes.map(({ warnings }) => warnings.length)]).toEqual([["a"], [1, 0]]);
});
