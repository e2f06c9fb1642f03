import { createHash } from "node:crypto";
import { cpSync, mkdirSync, rmSync } from "node:fs";
import { delimiter, join } from "node:path";
import sharp from "sharp";
import { expect, test } from "vitest";
import { still } from "../tests/support/decode.ts";
import { busyCores } from "../tests/support/load.ts";
import { key, run, type, wait, waitFor } from "../tests/support/steps.ts";
import { terminal } from "../tests/support/terminal.ts";

const HERE = import.meta.dirname;
const env = {
  PATH: [join(HERE, ".programs/bin"), process.env.PATH].join(delimiter),
  PROGRAMS: join(HERE, "programs"),
  STARSHIP_CONFIG: join(HERE, "programs/starship.toml"),
  HOME: ".",
};
const start = (command) => type(`${command}\n`, { speed: 10 });
const starship = (shell, setup) => [
  { shell, setup, interactions: [run("echo one"), run("false", { exit_code: 1 }), run("echo two")] },
  /^harbour ❯ echo one\none\nharbour ❯ false\n.*1 ❯ echo two\ntwo\nharbour ❯$/,
];

/** Each is a scene, and what its last screen shows. */
const PROGRAMS = {
  fzf: [
    { interactions: [start("seq 500 | fzf --height 12 --border"), wait(300), type("42"), key("up"), wait(300)] },
    /> 42/,
  ],
  nvim: [
    {
      interactions: [
        start("nvim --clean -n a.lua"),
        wait(300),
        type("ilocal port = 'Bergen'"),
        key("escape"),
        type("yyp"),
        wait(300),
      ],
    },
    /(local port = 'Bergen'\n){2}/,
  ],
  "starship-bash": starship("bash", 'eval "$(starship init bash)"'),
  "starship-zsh": starship("zsh", 'eval "$(starship init zsh)"'),
  "starship-fish": starship("fish", "starship init fish | source"),
  textual: [
    {
      interactions: [
        start("python3 $PROGRAMS/fleet.py"),
        waitFor({ text: "Petrel" }),
        wait(300),
        key("down", { count: 2 }),
        wait(300),
      ],
    },
    /Wren +sloop/,
  ],
  clack: [
    {
      interactions: [
        start("node $PROGRAMS/wizard.mjs"),
        wait(300),
        type("Wren\n"),
        key(["down", "enter"]),
        wait(300),
        key("enter"),
        waitFor({ prompt: true }),
      ],
    },
    /The ketch Wren is afloat/,
  ],
  python: [{ interactions: [run("python3 -q"), run("6 * 7"), wait(300)] }, />>> 6 \* 7\n42\n>>>$/],
  node: [{ interactions: [run("node"), run("6 * 7"), wait(300)] }, /> 6 \* 7\n42\n>$/],
  // When it probes, chafa at times misses an answer that it has read, and sleeps for 5 s.
  chafa: [
    {
      interactions: ["sixel", "kitty", "iterm"].map((format) =>
        run(`chafa --probe off -f ${format} -s 20x5 a.png`, { speed: 10 }),
      ),
    },
    /iterm/,
  ],
};

/** Captures, and leaves the picture in `.work/pictures` to be looked at. */
async function capture(p, name) {
  rmSync(p.out(), { recursive: true, force: true });
  expect((await p.capture()).warnings).toEqual([]);
  mkdirSync(join(HERE, ".work/pictures"), { recursive: true });
  cpSync(p.out("t.png"), join(HERE, `.work/pictures/${name}.png`));
  return p.text("t.txt").trimEnd();
}

test.each(Object.keys(PROGRAMS))("%s gives the same bytes ten times, five of them on a busy machine", async (name) => {
  const [scene, shown] = PROGRAMS[name];
  const picture = await sharp({ create: { width: 200, height: 100, channels: 3, background: "#ff8800" } })
    .png()
    .toBuffer();
  const p = terminal({ env, formats: ["gif", "png", "txt"], ...scene }, { "a.png": picture });
  const digests = [];
  for (let round = 0; round < 10; round++) {
    if (round === 5) busyCores(4);
    expect(await capture(p, name)).toMatch(shown);
    digests.push(createHash("sha1").update(p.bytes("t.gif")).digest("hex").slice(0, 8));
  }
  expect(digests).toEqual(Array(10).fill(digests[0]));
  if (name === "chafa") expect((await still(p.out("t.png"))).find("#ff8800", 12).count).toBeGreaterThan(3 * 10_000);
});

test("btop fills the picture to its edge", async () => {
  const p = terminal({
    env,
    cols: 100,
    rows: 30,
    formats: ["gif", "png", "txt"],
    interactions: [start("btop"), waitFor({ text: "Total" }), wait(1000)],
  });
  expect(await capture(p, "btop")).toMatch(/cpu.*mem.*proc/s);
  expect((await still(p.out("t.png"))).hex(6, 200)).toBe("#000000");
});

test("chafa finds out by itself that it can draw pictures, and how large a cell is", async () => {
  const picture = await sharp({ create: { width: 160, height: 95, channels: 3, background: "#ff8800" } })
    .png()
    .toBuffer();
  const p = terminal(
    { env, formats: ["png", "txt"], interactions: [run("chafa -s 20x5 a.png")] },
    { "a.png": picture },
  );
  expect(await capture(p, "chafa-probed")).toMatch(/^\$ chafa -s 20x5 a.png\s+\$$/);
  const { left, right } = (await still(p.out("t.png"))).find("#ff8800", 12);
  expect(right - left).toBe(160);
});
