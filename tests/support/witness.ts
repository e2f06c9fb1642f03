// The judge of what a page does under teasr: the same steps in plain Playwright, with no agent and on the real clock.
//
// A flow is `{ scenes, varies, background }`, and its scenes are a config's, as data.
// - `varies` lists what differs between any two runs: a pattern for text, values and writes, or an element's selector.
// - `background` has patterns for writes that the app makes on a timer, whose number depends on how long the run took.
import { project } from "./project.ts";
import { snapshot, waitFor } from "./steps.ts";
import { playPlain } from "./witness-plain.ts";
import { REPORT_PATH, watchServer } from "./witness-proxy.ts";
import { readingScript } from "./witness-reading.ts";
import { differences } from "./witness-verdict.ts";

const OWN_ADDRESS = /127\.0\.0\.1(:|%3A)\d+/g;
const STORE = "witness";

/** Plays a flow in plain Playwright, on the server that runs at `url`. */
export async function witness(url, flow) {
  const { script, steady, writesOf } = rulesOf(flow);
  const records = [];
  for (const scene of flow.scenes) {
    const proxy = await watchServer(url);
    const record = await playPlain({ ...scene, interactions: stepsOf(scene) }, { proxy, script, steady });
    records.push({ ...record, writes: writesOf(record.writes), channels: [...proxy.channels] });
  }
  return records;
}

/** Captures a flow with `server` as the config's, and says how that differs from the `records` of its witness. */
export async function judge(server, flow, records) {
  const { script, steady, writesOf } = rulesOf(flow);
  const proxies = await Promise.all(flow.scenes.map(() => watchServer(server.url)));
  const scenes = flow.scenes.map((scene, index) => ({
    type: "web",
    ...scene,
    url: new URL(scene.url ?? "/", proxies[index].url).href,
    interactions: withReadings(stepsOf(scene), script),
  }));
  const p = project({ server, scenes });
  const { warnings } = await p.capture();
  const found = flow.scenes.flatMap((scene, index) => {
    const { readings, writes } = proxies[index].report;
    const own = { readings: readings.map((reading) => reading && steady(reading)), writes: writesOf(writes) };
    return differences(stepsOf(scene), records[index], own).map((difference) => `${scene.name}: ${difference}`);
  });
  return { p, warnings, differences: found, channels: proxies.flatMap(({ channels }) => [...channels]) };
}

/** A last snapshot lets the page play out, as the end of a scene does. */
const stepsOf = ({ interactions = [] }) => [...interactions, snapshot({ hidden: true })];

/**
 * A `wait-for` whose script is true at once takes no time and is no action. teasr also tries it ahead of its turn, so
 * the last reading counts. They are kept in the tab, since a request would be waited for, and are sent when all is over.
 */
function withReadings(steps, script) {
  const reading = (index) =>
    waitFor({
      script: `(() => {
        const readings = JSON.parse(sessionStorage.${STORE} ?? "[]");
        readings[${index}] = ${script};
        return (sessionStorage.${STORE} = JSON.stringify(readings));
      })()`,
    });
  const read = steps.flatMap((step, index) => {
    const next = steps[index + 1]?.type;
    // A snapshot's patience counts from the step before it, and typing leaves out its last gap before a `wait`.
    const wouldShow = step.type !== "snapshot" && (next === "snapshot" || (step.type === "type" && next === "wait"));
    return wouldShow ? [step] : [step, reading(index)];
  });
  const send = `fetch("${REPORT_PATH}", { method: "POST", body: sessionStorage.${STORE} })`;
  return [...read, { type: "eval", script: send, hidden: true }];
}

function rulesOf({ varies = [], background = [] }) {
  const patterns = [OWN_ADDRESS, ...varies.filter((one) => one instanceof RegExp)];
  const mask = (text) => patterns.reduce((own, pattern) => own.replace(new RegExp(pattern, "g"), "⋯"), text);
  return {
    script: readingScript(varies.filter((one) => typeof one === "string")),
    steady: ({ lines, fields }) => ({ lines: lines.map(mask), fields: fields.map((field) => field.map(mask)) }),
    writesOf: (writes) => writes.filter((write) => !background.some((pattern) => pattern.test(write))).map(mask),
  };
}
