import { expect, test } from "vitest";
import { film, still } from "../../../tests/support/decode.ts";
import { click, key, snapshot, type, wait, waitFor } from "../../../tests/support/steps.ts";
import { filmOf, inWholeBrowser, pages, timeOf } from "../../../tests/support/web.ts";

const CHOSEN = "#1a66d2";
const text = (wanted) => waitFor({ text: wanted, timeout: 500 });
const SELECT = `<select onchange="out.append('got ' + value)"><option>Apple<option disabled>Avocado<option>Banana<option>Cherry</select><p id=out></p>`;
const DATE = `<input type=date value=2030-03-05 style="width:120px" onchange="out.append('got ' + value)"><p id=out></p>`;

test.each(["a headless shell", "a whole browser"])("shows pickers, and picks from them, in %s", async (kind) => {
  const many = Array.from({ length: 60 }, (_, at) => `<option>Port ${at}`).join("");
  const p = await pages({
    open: [SELECT, { interactions: [click("select")] }],
    step: [
      SELECT,
      {
        formats: ["gif"],
        fps: 10,
        interactions: [{ type: "select", selector: "select", value: "Cherry" }, text("got Cherry")],
      },
    ],
    mouse: [SELECT, { interactions: [click("select"), { type: "click", text: "Banana" }, text("got Banana")] }],
    keys: [SELECT, { interactions: [key(["tab", "space", "down", "enter"]), text("got Banana")] }],
    modal: [
      `<dialog id=d><select onchange="this.after('got ' + value)">${many}</select></dialog><script>d.showModal()</script>`,
      { interactions: [{ type: "select", selector: "select", value: "Port 55" }, text("got Port 55")] },
    ],
    date: [
      DATE,
      {
        interactions: [
          { type: "click", x: 112, y: 10 },
          snapshot({ name: "open" }),
          { type: "click", text: "17" },
          text("got 2030-03-17"),
        ],
      },
    ],
    list: [
      `<input list=l onchange="this.after('got ' + value)"><datalist id=l><option>Oslo<option>Bergen</datalist>`,
      { interactions: [type("ber", { selector: "input" }), key(["down", "enter"]), text("got Bergen")] },
    ],
    rest: [
      `<input type=color><input type=time onclick="showPicker()"><input type=file>`,
      {
        interactions: [
          click("[type=color]"),
          click("[type=time]"),
          click("[type=file]"),
          click("[type=time]", { button: "right" }),
          wait(200),
        ],
      },
    ],
  });
  const { warnings } = await p.capture([], kind === "a whole browser" ? inWholeBrowser() : {});
  expect(warnings).toEqual([
    expect.stringContaining("color field is not drawn"),
    expect.stringContaining("time field"),
  ]);
  for (const name of ["open.png", "date-open.png"])
    expect((await still(p.out(name))).find(CHOSEN).count, name).toBeGreaterThan(400);
  const shown = await film(p.out("step.gif"));
  expect([timeOf(shown, CHOSEN) > 500, shown.last.has(CHOSEN)]).toEqual([true, false]);
});

test("shows the message of an invalid field whole, unless the page shows its own", async () => {
  const form = (more = "") =>
    `<body style="background:red"><form><input required ${more}><input required><button>Send</button></form>`;
  const send = { interactions: [click("button")] };
  const p = await pages({
    shown: [form(), send],
    mended: [form(), { interactions: [click("button"), type("a")] }],
    own: [form(`oninvalid="return false"`).replace("<input required>", ""), send],
    checked: [form(), { interactions: [{ type: "eval", script: "document.forms[0].checkValidity()" }] }],
  });
  await p.capture();
  const plates = {};
  for (const name of p.outputs()) plates[name] = (await still(p.out(name))).hex(4, 48) === "#ffffff";
  expect(plates).toEqual({ "shown.png": true, "mended.png": false, "own.png": false, "checked.png": false });
});

test("films dialogs, and answers them", async () => {
  const on = (call) =>
    `<body style="background:red"><button style="margin-top:250px" onclick="this.after('got ' + ${call})">Go</button>`;
  const scene = (more, wanted) => ({
    formats: ["gif"],
    fps: 10,
    interactions: [click("button", more), text(`got ${wanted}`)],
  });
  const p = await pages({
    alert: [on("alert('Saved')"), scene({}, "undefined")],
    confirm: [on("confirm('Sure?')"), scene({ answer: false }, "false")],
    prompt: [on("prompt('Name', 'Old')"), scene({ answer: "Star" }, "Star")],
    usual: [
      on("prompt('Name', 'Old')"),
      { interactions: [key("tab"), key("enter", { answer: true }), text("got Old")] },
    ],
    none: [on("1"), scene({ answer: "x" }, "1")],
  });
  expect((await p.capture()).warnings).toEqual(['step 1 (click) has an "answer", but opened no dialog']);
  for (const name of ["alert", "confirm", "prompt"]) {
    const shown = await film(p.out(`${name}.gif`));
    expect([timeOf(shown, CHOSEN) > 1000, shown.last.hex(200, 30)], name).toEqual([true, "#ff0000"]);
  }
});

test("masks a secret in a dialog, and covers the popups of a redacted element", async () => {
  const secret = (word) => [
    `<button onclick="prompt('Key: ${word}', '${word}')">Go</button>`,
    { formats: ["frames"], fps: 10, redact: { literals: [word] }, interactions: [click("button")] },
  ];
  const card = `<div class=board><p id=a draggable=true style="width:90px;color:red;font-size:40px">WW</p></div><p id=b style="margin-left:250px" ondragover="return false">b`;
  const p = await pages({
    a: secret("aaaa1111"),
    b: secret("bbbb2222"),
    drag: [
      card,
      {
        formats: ["gif"],
        fps: 10,
        redact: { selectors: [".board p"] },
        interactions: [{ type: "drag", from: "#a", to: "#b" }],
      },
    ],
  });
  await p.capture();
  const [a, b] = [p.take("teasr-output/a"), p.take("teasr-output/b")].map((frames) =>
    Object.values(frames).slice(1).join(),
  );
  expect(a === b).toBe(true);
  expect((await film(p.out("drag.gif"))).frames.some((frame) => frame.has("#ff0000", 60))).toBe(false);
});

test("carries a dragged card with the pointer", async () => {
  const page = `<style>.column>div{width:60px;height:60px;background:red}</style><div class=column><div id=a draggable=true></div></div>
    <div id=b class=column style="position:absolute;left:300px;top:0;width:80px;height:80px" ondragover="return false" ondrop="this.append(a)"></div>`;
  const { frames, last } = await filmOf(page, { interactions: [{ type: "drag", from: "#a", to: "#b" }] });
  const reaches = new Set(
    frames.map((frame) => frame.find("#ff0000", 40).right).filter((right) => right > 100 && right < 340),
  );
  expect([reaches.size > 3, last.find("#ff0000")]).toEqual([true, expect.objectContaining({ left: 300, right: 360 })]);
});

test("uploads through an input, a hidden input, a button and a drop", async () => {
  const report = `<script>const got = async (files) => document.body.append("got " + await Promise.all([...files].map((file) => file.text())))</script>`;
  const input = (more) => `${report}<input type=file onchange="got(files)" ${more}>`;
  const upload = (selector, files = ["a.txt"]) => ({
    interactions: [{ type: "upload", selector, files }, text(files.length > 1 ? "got A,B" : "got A")],
  });
  const p = await pages({
    plain: [input("multiple"), upload("input", ["a.txt", "b.txt"])],
    hidden: [input("hidden"), upload("input")],
    button: [`${input("hidden id=f")}<button onclick="f.click()">Pick</button>`, upload("button")],
    drop: [
      `${report}<p ondragover="return false" ondrop="got(event.dataTransfer.files); return false">Drop here`,
      upload("p"),
    ],
    nothing: ["<p>Text<script>ondragover = ondrop = () => false</script>", upload("p")],
    single: [input(""), upload("input", ["a.txt", "b.txt"])],
    missing: [input(""), upload("input", ["c.txt"])],
  });
  p.write("a.txt", "A");
  p.write("b.txt", "B");
  expect((await p.attempt()).scenes.map(({ error }) => error)).toEqual([
    ...[null, null, null, null],
    expect.stringContaining("takes no drop"),
    expect.stringContaining("takes one file"),
    expect.stringContaining("c.txt does not exist"),
  ]);
});

test("replaces the text of a field", async () => {
  const field = (markup, typed, value = typed) => [
    markup,
    {
      interactions: [
        type(typed, { selector: "#f", replace: true }),
        waitFor({ script: `(f.value ?? f.innerText) === "${value}"`, timeout: 300 }),
      ],
    },
  ];
  const p = await pages({
    input: field("<input id=f value=old>", "new"),
    empty: field("<textarea id=f>old\nlines</textarea>", ""),
    rich: field("<div id=f contenteditable><b>old</b> words</div>", "new"),
    date: field("<input id=f type=date value=2030-03-05>", "12242031", "2031-12-24"),
    iso: field("<input id=f type=date value=2030-03-05>", "2031-05-06"),
    none: field("<p id=f>old", "new"),
  });
  expect((await p.attempt()).scenes.map(({ error }) => error)).toEqual([
    ...Array(5).fill(null),
    expect.stringContaining("needs a field"),
  ]);
});
