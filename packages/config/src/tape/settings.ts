import { LIMITS } from "../limits.ts";
import { COLOR_NAMES } from "../schema/theme.ts";
import type { Table } from "../schema/values.ts";
import { isTable } from "../schema/values.ts";

/** Each setting that describes the picture, and the key of a terminal scene that it becomes. */
export const TAPE_SETTINGS: Record<string, string> = {
  Shell: "shell",
  Theme: "theme",
  CursorBlink: "cursor_blink",
  Framerate: "fps",
  PlaybackSpeed: "playback",
  LoopOffset: "loop_offset",
  Width: "width",
  Height: "height",
  Columns: "cols",
  Rows: "rows",
  FontFamily: "font.family",
  FontSize: "font.size",
  LetterSpacing: "font.letter_spacing",
  LineHeight: "font.line_height",
  Padding: "look.padding",
  Margin: "look.margin",
  MarginFill: "look.background",
  BorderRadius: "look.radius",
  WindowBar: "look.buttons",
  WindowBarSize: "look.bar_height",
};

// VHS multiplies a font's own line, which for its default font is this many times the size.
const NATURAL_LINE = 1.32;

/** The keys of a terminal scene for a tape's settings, with VHS's defaults. Wrong values are left for the schema. */
export function sceneOfSettings(settings: Map<string, string>): Table {
  const number = (name: string, usual?: number): unknown => {
    const written = settings.get(name)?.replace(/px$/, "");
    return written === undefined
      ? usual
      : written.trim() && Number.isFinite(Number(written))
        ? Number(written)
        : written;
  };
  const times = (value: unknown, factor: number): unknown =>
    typeof value === "number" ? Math.round(value * factor * 1000) / 1000 : value;
  const [bar, fps] = [settings.get("WindowBar"), number("Framerate", 50)];
  const [margin, radius] = [number("Margin", 0), number("BorderRadius", 0)];
  const blink = settings.get("CursorBlink") ?? "true";
  return {
    shell: settings.get("Shell") ?? (process.platform === "win32" ? "cmd" : "bash"),
    prompt: "\x1b[38;2;90;86;224m> \x1b[0m",
    theme: themeOf(settings.get("Theme") ?? "vhs"),
    cols: number("Columns"),
    rows: number("Rows"),
    width: number("Width", settings.has("Columns") ? undefined : 1200),
    height: number("Height", settings.has("Rows") ? undefined : 600),
    fps: typeof fps === "number" ? Math.min(fps, LIMITS.fps) : fps,
    playback: number("PlaybackSpeed"),
    loop_offset: loopOffsetOf(settings.get("LoopOffset")),
    cursor_blink: blink === "true" || blink === "false" ? blink === "true" : blink,
    idle_limit: 0,
    bold_is_bright: true,
    auto_clear: false,
    title: bar ? "" : undefined,
    font: {
      family: settings
        .get("FontFamily")
        ?.split(",")
        .map((family) => family.trim().replace(/^["']|["']$/g, ""))
        .filter(Boolean),
      size: number("FontSize", 22),
      line_height: times(number("LineHeight", 1), NATURAL_LINE),
      letter_spacing: number("LetterSpacing", 1),
    },
    look: {
      frame: bar ? "window" : "none",
      ...(bar && { buttons: bar.replace(/\B(?=Right)/, "-").toLowerCase(), bar_height: number("WindowBarSize", 30) }),
      padding: number("Padding", 60),
      radius,
      ...((margin !== 0 || radius !== 0) && {
        margin,
        background: settings.get("MarginFill") ?? "#171717",
        shadow: false,
      }),
    },
  };
}

/** VHS reads a percentage with or without its sign, and goes round again past 100. */
function loopOffsetOf(written: string | undefined): string | number | undefined {
  // Fingerprints hold these two forms as they are.
  if (written === "0") return 0;
  if (/^\d?\d(\.\d+)?%$/.test(written ?? "")) return written;
  const digits = /^(\d+\.?\d*|\.\d+)%?$/.exec(written ?? "")?.[1];
  if (digits === undefined) return written;
  return `${Number(digits) > 100 ? Math.round((Number(digits) % 100) * 1e6) / 1e6 : Number(digits)}%`;
}

function themeOf(written: string): unknown {
  let colors: unknown;
  try {
    colors = JSON.parse(written);
  } catch {
    return written;
  }
  if (!isTable(colors)) return written;
  const nameOf = (key: string): string =>
    key
      .replace(/\B(?=[A-Z])/g, "_")
      .toLowerCase()
      .replace("purple", "magenta")
      .replace("cursor_color", "cursor");
  const entries = Object.entries(colors).map(([key, color]) => [nameOf(key), color] as const);
  return Object.fromEntries(
    entries.filter(([name, color]) => (COLOR_NAMES as readonly string[]).includes(name) && color),
  );
}
