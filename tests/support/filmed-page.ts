import { readdirSync, readFileSync } from "node:fs";
import { click, key, type, wait } from "./steps.ts";

/** What a browser composites in layers of their own, and what a window might answer otherwise than a headless browser. */
export const LAYERED = `<style>body { font: 14px sans-serif; height: 900px; background: linear-gradient(#fff, #cde) }
  header { position: sticky; top: 0; backdrop-filter: blur(3px) } i { display: inline-block; will-change: transform }
  button:hover { color: red } dialog { animation: .2s rise } @keyframes rise { from { opacity: 0; translate: 0 9px } }</style>
  <header><input title="A tooltip" size=8> <button onclick="document.querySelector('dialog').showModal()">Open</button> <a href=/next>Next</a></header>
  <p onwheel="event.preventDefault(); this.append(' wheel')"><i>Layer</i> <select><option>Ebb<option>Flow</select> <output></output></p>
  <canvas width=40 height=20></canvas> <input type=checkbox checked> <b style="font-family:system-ui">System</b> <u></u><dialog><button id=close onclick="this.parentNode.close()">Close</button></dialog>
  <script>onmousedown = ({ clientX, clientY, movementX }) => document.querySelector("output").append(" " + [clientX, clientY, movementX]);
    document.querySelector("u").append(/Headless/.test(navigator.userAgent));
    document.querySelector("canvas").getContext("2d").fillRect(2, 2, 30, 12)</script>`;

export const LAYERED_STEPS = [
  type("Wren", { selector: "input" }),
  key("ctrl-a"),
  click("b", { button: "right" }),
  click("button"),
  wait(300),
  click("#close"),
  { type: "select", selector: "select", value: "Flow" },
  { type: "scroll", y: 33, duration: 200 },
];

/** The frames in which two folders differ. The first has the fingerprint too. */
export function otherFrames(a, b) {
  const names = [...new Set([...readdirSync(a), ...readdirSync(b)])];
  return names.filter((name) => !readFileSync(`${a}/${name}`).equals(readFileSync(`${b}/${name}`)));
}

export const framesFromDisplay = ({ stderr }) =>
  Array.from(stderr.matchAll(/(\d+) frames were read from a display/g)).reduce(
    (sum, [, count]) => sum + Number(count),
    0,
  );
