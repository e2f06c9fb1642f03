import * as z from "zod";
import { parseChord } from "../chord.ts";
import { LIMITS } from "../limits.ts";
import { solidColor } from "./color.ts";
import { zoomFactor } from "./look.ts";
import { padding, selectors } from "./page.ts";
import { variables } from "./state.ts";
import {
  coordinate,
  duration,
  filled,
  flag,
  integer,
  listOf,
  number,
  oneOf,
  pattern,
  rectangle,
  secretText,
  table,
  tagged,
  text,
} from "./values.ts";

export const playback = number(0.01, 1000);

export const transition = oneOf("fade", "slide-left", "slide-up", "blur");

const common = {
  hidden: flag.default(false).describe("The step runs, but takes no time in the film."),
  playback: playback.optional().describe("Speed factor for this step in the film."),
  transition: transition
    .optional()
    .describe("Blends into what the step changes: `fade`, `slide-left`, `slide-up` or `blur`."),
  in: filled.optional().describe("In a reel with `together = true`, the name of the part that performs it."),
};

const chord = z.string().transform((written, context) => {
  const parsed = parseChord(written);
  if ("key" in parsed) return parsed;
  context.addIssue({ code: "custom", message: `has no key named ${JSON.stringify(written)}`, params: parsed });
  return z.NEVER;
});

const selector = filled.optional().describe("A Playwright selector. The first visible match is used.");
const typingSpeed = duration.default(50).describe("Time from one character to the next; 0 is at once.");
const place = z.union([filled, table({ x: coordinate, y: coordinate })]);

const answer = z
  .union([z.boolean(), text])
  .optional()
  .describe("For a dialog that this opens: the text for `prompt()`, or `false` to dismiss it.");

const target = {
  selector,
  text: filled.optional().describe("Visible text to aim at."),
  x: coordinate.optional().describe("Pixels from the left, or a terminal's column from 1."),
  y: coordinate.optional().describe("Pixels from the top, or a terminal's row from 1."),
  zoom: zoomFactor.optional().describe("The camera's factor here, in place of `look.zoom`; `false` is none."),
};

function step<const Type extends string, Shape extends z.ZodRawShape>(
  type: Type,
  description: string,
  shape: Shape,
): z.ZodObject<{ type: z.ZodLiteral<Type> } & Shape & typeof common, z.core.$strict> {
  return table({ type: z.literal(type), ...shape, ...common }).describe(description);
}

export const WAIT_CONDITIONS = [
  "text",
  "pattern",
  "selector",
  "url",
  "response",
  "script",
  "idle",
  "prompt",
  "exit",
] as const;

export const useSchema = table({
  type: z.literal("use"),
  steps: filled.describe("Their name under `[steps]`."),
  with: variables.optional().describe("Variables for them."),
  hidden: common.hidden,
  playback: common.playback,
  in: common.in,
}).describe("Stands for a list of shared steps. It takes no `transition`.");

export const stepSchema = tagged("type", [
  step("type", "Types text.", {
    text: secretText.describe('What to type, or `{ env = "NAME" }` for a secret. A line break presses Enter.'),
    speed: typingSpeed,
    selector: selector.describe("A field to click first."),
    replace: flag.optional().describe("Replace the text of a page's field, and not add to it."),
  }),
  step("key", "Presses keys.", {
    key: listOf(chord).describe("A key or chord (`enter`, `ctrl-c`, `Ctrl+Shift+P`), or a list of them."),
    count: integer(1, 10_000).default(1).describe("How many times."),
    speed: duration.optional().describe("Time for each press. Defaults to the scene's `frame_duration`."),
    answer,
  }),
  step("run", "Types a command, presses Enter and waits for it to end.", {
    command: filled.describe("The command line."),
    speed: typingSpeed,
    exit_code: z
      .union([integer(0, 255), oneOf("any")])
      .default(0)
      .describe('The status to expect, or `"any"`. Another status fails the scene.'),
    timeout: duration.optional().describe("How long it may run. Defaults to what `scene_timeout` leaves."),
  }),
  step("click", "Clicks.", {
    ...target,
    button: oneOf("left", "middle", "right").default("left").describe("The mouse button."),
    count: integer(1, 10).default(1).describe("2 is a double click."),
    answer,
  }),
  step("hover", "Moves the pointer.", target),
  step("drag", "Drags with the left button.", {
    from: place.describe("A selector (text, in a terminal) or `{ x, y }`."),
    to: place.describe("A selector (text, in a terminal) or `{ x, y }`."),
  }),
  step("scroll-to", "Scrolls an element into view.", {
    selector,
    duration: duration.optional().describe("Defaults to a time that fits the distance."),
  }),
  step("scroll", "Scrolls by a distance.", {
    x: coordinate.default(0).describe("Pixels to the right; wheel clicks in a terminal."),
    y: coordinate.default(0).describe("Pixels down; wheel clicks in a terminal."),
    duration: duration.optional().describe("Defaults to a time that fits the distance."),
  }),
  step("select", "Picks an option of a `<select>`.", {
    selector: filled.describe("The `<select>` element."),
    value: listOf(text).describe("The option's value or label, or a list of them."),
  }),
  step("upload", "Gives files to a page.", {
    selector: filled.describe("A file input, a button that asks for files, or an area to drop them on."),
    files: listOf(filled)
      .refine((files) => files.length > 0, "must not be empty")
      .describe("Their paths."),
  }),
  step("goto", "Opens another page.", { url: filled.describe("A URL, or a path from the current page.") }),
  step("eval", "Runs JavaScript in the page.", { script: filled.describe("The code. A promise is awaited.") }),
  step("wait", "Pauses.", {
    duration: duration.default(1000).describe("How long."),
    idle_timeout: duration.optional().describe("End early once nothing has changed for this long."),
  }),
  step("wait-for", "Waits for one condition.", {
    text: filled.optional().describe("Text that shows."),
    pattern: pattern.optional().describe("A regular expression that matches what shows."),
    selector: selector.describe("An element that shows."),
    url: filled.optional().describe("Part of the page's URL; `*` matches anything."),
    response: filled.optional().describe("Part of the URL of a response; `*` matches anything."),
    script: filled.optional().describe("A JavaScript expression that becomes true."),
    idle: duration.optional().describe("Nothing has changed for this long."),
    prompt: flag.optional().describe("The shell is back at its prompt."),
    exit: flag.optional().describe("The scene's command or shell has exited."),
    scope: oneOf("line", "screen")
      .optional()
      .describe("In a terminal, look only at the cursor's `line`, or at the whole `screen` with what was typed."),
    absent: flag.default(false).describe("Wait for the condition to stop holding."),
    timeout: duration.default(15_000).describe("Fail the scene after this long."),
  }),
  step("snapshot", "Lets the last action play out, then takes a still.", {
    name: filled.optional().describe("Also write it as `<scene>-<name>`."),
    path: filled.optional().describe("Also write it to this PNG, JPEG, WebP, SVG or text file, from `output.dir`."),
    full: flag.optional().describe("The whole scrollback or page."),
    selector: selectors.optional().describe("Only this element, or for a list the box around them all."),
    padding: padding.optional().describe("Pixels around `selector`, in place of the scene's."),
    alt: filled.optional().describe("Describes the picture, in place of the scene's."),
  }),
  step("exec", "Runs a command outside the scene, unfilmed.", { command: filled.describe("A shell line.") }),
  step("caption", "Shows a caption until the next.", {
    text: text.default("").describe("Empty clears it."),
    say: text.optional().describe("What a `voice` says in place of the text. Empty is silence."),
  }),
  step("chapter", "Begins a chapter of a video, an asciicast, a guide and a player.", {
    title: filled.describe("Its name."),
  }),
  step("zoom", "Moves the camera in, or with no target out.", {
    selector: selector.describe("An element, or text in a terminal."),
    region: table(rectangle).optional().describe("`{ x, y, width, height }` in pixels; cells from 1 in a terminal."),
    factor: number(1, 8).optional().describe("Defaults to what fits the target, up to 2."),
  }),
  step("annotate", "Marks a target, or with no target clears all marks.", {
    selector: selector.describe("An element, or text in a terminal."),
    text: filled.optional().describe("Visible text. In a terminal, the last place where it stands."),
    region: table(rectangle).optional().describe("`{ x, y, width, height }` in pixels; cells from 1 in a terminal."),
    style: oneOf("box", "spotlight", "arrow", "number")
      .optional()
      .describe("`box` (the default), `spotlight`, `arrow` or `number`."),
    label: filled.optional().describe("A few words to show beside it."),
    color: solidColor.optional().describe("In place of `look.accent`."),
    side: oneOf("top", "right", "bottom", "left", "inside")
      .optional()
      .describe("Where the label stands: `top`, `right`, `bottom`, `left` or `inside`. Left out, it finds a place."),
    scroll: flag.optional().describe("`false` leaves a page where it is, though its target may be partly out of view."),
  }),
  step("resize", "Resizes the terminal.", {
    cols: integer(2, LIMITS.cells).optional().describe("Columns."),
    rows: integer(1, LIMITS.cells).optional().describe("Rows."),
  }),
  useSchema,
]);

export type WrittenStep = z.output<typeof stepSchema>;
