import { delimiter, join } from "node:path";
import sharp from "sharp";
import { key, run, type, wait, waitFor } from "../tests/support/steps.ts";

export const HERE = import.meta.dirname;
export const env = {
  PATH: [join(HERE, ".programs/bin"), join(HERE, "../node_modules/.bin"), process.env.PATH].join(delimiter),
  PROGRAMS: join(HERE, "programs"),
  STARSHIP_CONFIG: join(HERE, "programs/starship.toml"),
  HOME: ".",
};
export const start = (command) => type(`${command}\n`, { speed: 10 });
const starship = (shell, setup) => [
  { shell, setup, interactions: [run("echo one"), run("false", { exit_code: 1 }), run("echo two")] },
  /^harbour ❯ echo one\none\nharbour ❯ false\n.*1 ❯ echo two\ntwo\nharbour ❯$/,
];

/** Each is a scene, and what its last screen shows. */
export const PROGRAMS = {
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
  helix: [
    {
      interactions: [
        start("hx a.txt"),
        wait(300),
        type("iBergen, Oslo"),
        key("escape"),
        type("xyp"),
        key("alt-;"),
        key("ctrl-a"),
        wait(300),
      ],
    },
    /1 +Bergen, Oslo\n +2 +Bergen, Oslo.*NOR/s,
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

/** Programs that move by themselves, or that print what varies. Their bytes differ from run to run. */
export const RESTLESS = {
  "clack-spinner": {
    interactions: [
      start("node $PROGRAMS/voyage.mjs"),
      waitFor({ text: "Cast off?" }),
      wait(600),
      key("enter"),
      waitFor({ prompt: true }),
    ],
  },
  "textual-input": {
    interactions: [
      start("python3 $PROGRAMS/logbook.py"),
      waitFor({ text: "Logbook" }),
      wait(700),
      type("Calm"),
      wait(500),
      type(" seas\n"),
      wait(900),
    ],
  },
  "rich-progress": { interactions: [run("python3 $PROGRAMS/unload.py", { speed: 10 })] },
  "node-test": {
    ignore: ["durations", { pattern: "(?<=duration_ms ).*" }],
    interactions: [run("node --test --test-reporter spec $PROGRAMS/knots.mjs", { speed: 10 }), wait(500)],
  },
  vitest: {
    ignore: ["durations", "times"],
    replace: [{ pattern: "/\\S*/project", with: "~/app" }],
    setup: "cp $PROGRAMS/tides.mjs tides.test.mjs",
    interactions: [run("vitest run --globals", { speed: 10 }), wait(500)],
  },
};

export const orange = (width, height) =>
  sharp({ create: { width, height, channels: 3, background: "#ff8800" } })
    .png()
    .toBuffer();
