import { text } from "node:stream/consumers";
import { expect, test } from "vitest";
import { once } from "./support/once.ts";
import { acceptSockets, html, serve } from "./support/servers.ts";
import { click, snapshot, type, waitFor } from "./support/steps.ts";
import { judge, witness } from "./support/witness.ts";
import { differences } from "./support/witness-verdict.ts";

const FLOW = {
  scenes: [
    {
      name: "order",
      viewport: { width: 400, height: 300 },
      interactions: [
        type("Wren", { selector: "[name=ship]" }),
        click("button"),
        waitFor({ text: "Launched" }),
        snapshot(),
        click("a"),
      ],
    },
  ],
  varies: [/order \d+/],
};

/** A form that is posted, and then answered over a socket. */
async function shipyard(script = "") {
  const page = `<form><input name="ship"><button>Send</button></form><p id="news"></p><a href="/orders">Orders</a>
    <script>
      const [form] = document.forms;
      new WebSocket("ws://" + location.host + "/news").onmessage = ({ data }) => (news.textContent = data);
      form.onsubmit = (event) => {
        event.preventDefault();
        fetch("/order", { method: "POST", body: new FormData(form) });
      };
      ${script}
    </script>`;
  let tell = (_news) => {};
  const site = await serve({
    "/": html(page),
    "/orders": html("<h1>One order</h1>"),
    "/order": async (request, response) => {
      await text(request);
      response.end();
      setTimeout(() => tell(`Launched as order ${Date.now()}`), 50);
    },
  });
  acceptSockets(site.server, (send) => (tell = send));
  return { url: site.url };
}

const witnessed = once(async () => witness((await shipyard()).url, FLOW));

test("agrees with teasr on a form, a POST and a socket", async () => {
  const records = await witnessed();
  expect(records).toMatchObject([{ writes: ["POST /order ship=Wren"], channels: ["/news"] }]);
  expect(records[0].states).toContainEqual({
    lines: ["Send", "Launched as ⋯", "Orders"],
    fields: [["ship 1", "Wren"]],
  });
  expect(await judge(await shipyard(), FLOW, records)).toMatchObject({ differences: [], warnings: [] });
});

test("reports the text, the field and the write of a page that does something else under teasr", async () => {
  const server = await shipyard(`form.ship.oninput = () => {
    form.ship.value = form.ship.value.toUpperCase();
    document.querySelector("a").textContent = "Watched";
  }`);
  expect((await judge(server, FLOW, await witnessed())).differences).toEqual(
    expect.arrayContaining([
      'order: after step 1 (type): only teasr shows "Watched"',
      `order: after step 1 (type): the field ship 1 holds "WREN", and the witness's "Wren"`,
      'order: after step 4 (snapshot): only the witness shows "Orders"',
      'order: only the witness wrote "POST /order ship=Wren"',
      'order: only teasr wrote "POST /order ship=WREN"',
    ]),
  );
});

const state = (...lines) => ({ lines, fields: [] });
const [IDLE, SAVING, SAVED] = [state("Ship"), state("Ship", "Saving"), state("Ship", "Saved")];

test.each([
  ["lets teasr be behind after a step", [SAVING, SAVED], ["PUT /a", "PUT /b"], []],
  [
    "does not let teasr be behind in a still",
    [SAVING, SAVING],
    ["PUT /a", "PUT /b"],
    ['at the end: only the witness shows "Saved"', 'at the end: only teasr shows "Saving"'],
  ],
  [
    "misses no line that always showed",
    [state("Saving"), SAVED],
    ["PUT /a", "PUT /b"],
    ['after step 1 (click): only the witness shows "Ship"'],
  ],
  [
    "reports a write that was made twice",
    [SAVED, SAVED],
    ["PUT /a", "PUT /a", "PUT /b"],
    ['only teasr wrote "PUT /a"'],
  ],
  [
    "reports writes in another order",
    [SAVED, SAVED],
    ["PUT /b", "PUT /a"],
    ['teasr wrote "PUT /b" before "PUT /a", and the witness after it'],
  ],
])("%s", (_, readings, writes, expected) => {
  const marks = [0, 2, 2].map((rest) => ({ sent: rest, rest }));
  const record = { states: [IDLE, SAVING, SAVED], marks, writes: ["PUT /a", "PUT /b"] };
  expect(differences([click("button"), snapshot()], record, { readings, writes })).toEqual(expected);
});
