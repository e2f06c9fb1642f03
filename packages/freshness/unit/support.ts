import { randomUUID } from "node:crypto";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { PLAIN } from "@teasr/cells";
import { configOf } from "@teasr/config";
import { editTake, Recorder, Spool } from "@teasr/take";
import { expect, onTestFinished } from "vitest";
import { Freshness } from "../src/index.ts";

const THEME = { background: "#000000", foreground: "#ffffff", cursor: "#ffffff", ansi: Array(16).fill("#808080") };
const CATALOG = { theme: () => THEME, themeNames: () => [], devices: () => ({}) };

/** A line's runs. A line is a string, or a list of strings and of objects such as `{ text, color }`. */
const runsOf = (line) => [line].flat().map((run) => (typeof run === "string" ? { text: run } : run));

function screenOf(lines) {
  const spanOf = ({ text, color = PLAIN.fg }) => ({ ...PLAIN, fg: color, cells: [...text] });
  return {
    cols: 80,
    lines: lines.map((line) => ({ spans: runsOf(line).map(spanOf), wrapped: runsOf(line)[0].wrapped ?? false })),
  };
}

function outlineOf(lines, font) {
  const styles = [""];
  const indexOf = (style) => (styles.includes(style) ? styles.indexOf(style) : styles.push(style) - 1);
  const pieceOf = ({ color, ...run }) => ({ reach: 2, style: indexOf(`color:${color}`), ...run });
  const boxOf = (line) => ({ reach: 2, style: 0, pieces: runsOf(line).map(pieceOf) });
  return { root: { reach: 2, style: 0, pieces: lines.map(boxOf) }, styles, drawings: [], fonts: { serif: font } };
}

/** Stands for a screenshot, which is only digested. A size is read from where a PNG has it. */
const pngOf = (...content) => Buffer.concat([Buffer.alloc(24, 1), Buffer.from(JSON.stringify(content))]);

/**
 * Records what `play` does, as a director and a capturer would, and returns the verdicts and fingerprints of that.
 * `keys` are the scene's, and the rest of the options describe the machine.
 */
async function capture(base, play, { keys = {}, font = "a", browser = "1", shell = "bash", ...machine } = {}) {
  const written = { name: "s", formats: ["gif", "png"], ...base, ...keys };
  const [scene] = (await configOf({ scenes: [written] }, tmpdir(), CATALOG)).scenes;
  const spool = new Spool(join(tmpdir(), `teasr-test-${randomUUID()}`));
  onTestFinished(() => spool.close());
  spool.pixelHash = async ({ hash }) => hash;
  const recorder = new Recorder(spool, true);
  const isPage = scene.type === "web";
  Object.assign(recorder.madeWith, isPage ? { browser } : { shell });
  let picture: Parameters<Recorder["show"]>[0];
  const state = { number: 0, isSettled: true };
  const script = {
    recorder,
    /** Begins a step. Any but a wait sends input. */
    step(type) {
      recorder.nextSpan({ isSettled: state.isSettled }, { number: ++state.number, type });
      if (!type.startsWith("wait")) recorder.noteInput();
    },
    /** Shows lines for `ms`. `pixels` stands for what only a page's screenshot has. */
    show(lines, ms, pixels = "") {
      picture = isPage
        ? { png: pngOf(lines, pixels, font, browser, machine.system), outline: outlineOf(lines, font) }
        : { screen: screenOf(lines) };
      recorder.show(picture);
      if (isPage) recorder.describe(picture.outline);
      recorder.now += ms;
    },
    /** Shows lines that came by themselves, in real time. */
    stream(lines, ms) {
      recorder.noteUnrepeatable("outside");
      script.show(lines, ms);
    },
    /** From now on, steps end with something still under way. */
    keepMoving: () => Object.assign(state, { isSettled: false }),
  };
  play(script);
  const still = { ...spool.store(picture), span: recorder.span };
  recorder.nextSpan({ isSettled: state.isSettled });
  const take = { ...recorder.take(), still };
  const captured = {
    scene,
    take,
    spool,
    system: "linux-x64",
    userFonts: [],
    signal: new AbortController().signal,
    edit: async () => editTake(take, scene.timing),
    inputs: async () => [],
    ...machine,
  };
  const freshness = new Freshness(captured);
  const outputOf = (format) => scene.outputs.find((output) => output.format === format);
  return {
    captured,
    output: outputOf("gif"),
    fingerprint: (format = "gif") => freshness.fingerprintOf(outputOf(format)),
    verdictOn: (file, format = "gif") => freshness.verdictOn(outputOf(format), file),
    hasOtherSettings: (file) => freshness.hasOtherSettings(outputOf("gif"), file),
  };
}

export const terminal = (play, options?) => capture({ type: "terminal", command: "true" }, play, options);
export const page = (play, options?) => capture({ type: "web", url: "http://localhost/" }, play, options);

/** A file that holds only a fingerprint. A GIF has it in blocks of 255 bytes, each after its length. */
export const fileWith = (fingerprint, format = "gif") =>
  Buffer.from(format === "gif" ? fingerprint.replace(/.{255}/g, "$&\xff") : fingerprint, "latin1");

/** What a later capture says of the file that an earlier one wrote: its notes if it is current, or else why it is not. */
export async function check(before, after, format = "gif") {
  const file = fileWith(await (await before).fingerprint(format), format);
  const { isCurrent, notes, reason, diff, advice } = await (await after).verdictOn(file, format);
  return isCurrent ? notes : [reason, diff?.text, advice].filter(Boolean).join("\n");
}

export const CURRENT = [];
export const stale = (pattern = /./) => expect.stringMatching(new RegExp(pattern.source, "s"));
