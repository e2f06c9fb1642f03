import { html } from "./servers.ts";

/** A page with some of everything that a browser paints. It fits a window of 900x500 in any font. */
export const VARIED = html(`<style>
  body { display: grid; grid-template-columns: repeat(4, 1fr); gap: 8px; padding: 8px; font: 13px sans-serif; align-items: start }
  body > * { min-width: 0; margin: 0 } .card { border: 1px solid gray; border-radius: 6px; padding: 4px; background: #eef }
  h2 { counter-increment: part; margin: 0; font-size: 15px } h2::before { content: counter(part) ". " }
  .badge::after { content: ""; display: inline-block; width: 10px; height: 10px; background: teal }
  .row { display: flex; gap: 4px } .row > * { background: #fda; padding: 2px 6px } td { border: 1px solid gray }
  .photo { height: 30px; background: linear-gradient(90deg, teal, gold) } progress { appearance: none } [type=range] { appearance: none; background: silver }
</style>
<div class=card><h2>Tides</h2><p class=badge>High <b>water</b> at <a href=#>noon</a>, H<sub>2</sub>O</p><div class=row><span>One</span><span>Two</span></div></div>
<ol><li>Cast off<li>Sail<ul><li>Reef</ul></ol>
<table><tr><th>Ship<th>Rig<tr><td>Wren<td>Ketch<tr><td>Petrel</table>
<form><input value=Wren size=8> <input placeholder=Port size=8> <input type=checkbox checked> <input type=radio> <input type=range>
  <select><option>Small<option>Large</select> <span><button>Save</button></span> <progress value=0.4></progress> <meter value=0.5></meter></form>
<svg viewBox="0 0 90 40" width=150 height=60><rect width=30 height=20 fill=teal /><circle cx=50 cy=15 r=12 fill=gold stroke=black /><path d="M5 30H80" stroke=navy stroke-width=3 stroke-dasharray="8 4" /></svg>
<div><canvas width=120 height=50></canvas><div class=photo></div>
  <iframe height=70 srcdoc="<body style='margin:2px;font:12px sans-serif'><b>In a</b> <a href=#>frame</a> <input size=3 value=7>"></iframe></div>
<div><template shadowrootmode=open><style>:host { border: 1px solid teal } em { color: maroon }</style><em>In a shadow</em> <slot></slot></template><i>slotted</i><hr></div>
<div><details><summary>More</summary>Hidden</details><textarea rows=1 cols=10>Log</textarea><math><mfrac><mi>a</mi><mn>2</mn></mfrac></math>
  <img alt="" src="data:image/svg+xml,<svg xmlns='http://www.w3.org/2000/svg' width='40' height='20'><circle cx='9' cy='9' r='9'/></svg>"></div>
<script>const canvas = document.querySelector("canvas");
  canvas.draw = (change) => { const pen = canvas.getContext("2d"); pen.reset();
    Object.assign(pen, { fillStyle: "green", shadowColor: "black", shadowBlur: 0, lineCap: "butt", filter: "none", lineWidth: 9 }, change);
    pen.fillRect(5, 5, 60, 20); pen.moveTo(20, 40); pen.lineTo(90, 40); pen.stroke() };
  canvas.draw({})</script>`);
