import { FORMAT_NAMES, formatName, LIMITS } from "@teasr/config/names";
import { type Command, InvalidArgumentError, Option } from "commander";
import { list, listOf, numberIn } from "./values.ts";

export function configOption(): Option {
  return new Option(
    "-c, --config <FILE>",
    "a TOML file or a VHS tape (default: teasr.toml here or in the nearest parent)",
  );
}

export function formatOption(): Option {
  return new Option("--format <KIND>", "how to report; json goes to standard output")
    .choices(["human", "json"])
    .default("human");
}

/** Only a run of the whole config knows which files belong to no scene. */
export function pruneOption(): Option {
  return new Option("--prune", "delete the files that this config once wrote, and that no scene has now").conflicts([
    "scenes",
    "scene",
    "shard",
    "formats",
    "colorScheme",
    "watch",
  ]);
}

export function repeated(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

/** The flags of every command that writes a scene's files. A redraw has no use for those of a capture. */
function withRunFlags(command: Command, captures = true): Command {
  command
    .option(
      "--formats <LIST>",
      `replace every scene's formats: ${FORMAT_NAMES.join(", ")}`,
      listOf(FORMAT_NAMES, (name) => formatName(name) as string),
    )
    .option("--fps <N>", "frame rate of motion", numberIn(1, LIMITS.fps, true))
    .option("--seconds <S>", "retime each film to this length", numberIn(0.05, LIMITS.filmMs / 1000))
    .option("--color-scheme <LIST>", "light, dark, or both", listOf(["light", "dark"]));
  if (captures)
    command.option("--scene-timeout <S>", "seconds that a scene may take beyond its own waits", numberIn(0.01, 86_400));
  command
    .option("--timeout <MS>", "milliseconds for the whole run (default: no limit)", numberIn(1, 2 ** 31 - 1, true))
    .option("--jobs <N>", "scenes at a time (default: 1, or up to 4 pages that are read_only)", numberIn(1, 64, true));
  if (captures) command.option("--force", "write files even if they show the same");
  return command
    .option("--report <DIR>", "write a page and a pull request comment there, with what changed")
    .addOption(formatOption())
    .option("-v, --verbose", "also show skipped steps, the server's output and page errors")
    .option("-q, --quiet", "show only errors");
}

function withSceneFlags(command: Command): Command {
  return command
    .addOption(configOption())
    .option("-o, --output <DIR>", "where files go, in place of output.dir")
    .option("--scenes <LIST>", "only scenes with these names or types", list)
    .option("--scene <NAME>", "the same for one name; may be repeated", repeated);
}

export function withCaptureFlags(command: Command): Command {
  return withRunFlags(
    withSceneFlags(command)
      .option("--shard <I/N>", "only share I of N, such as 2/4", shardOf)
      .option("--watch", "stay, and capture scenes again when their files change"),
  );
}

export function withRedrawFlags(command: Command): Command {
  return withRunFlags(withSceneFlags(command), false);
}

export function withShotFlags(command: Command): Command {
  command
    .option("-o, --output <FILE>", "the file, whose ending picks the format; a folder with --crawl")
    .option("--selector <SELECTOR>", "only this element")
    .option("--padding <PIXELS>", "around the element", numberIn(0, 4096))
    .option("--full-page", "the whole page")
    .option("--hide <SELECTOR>", "hide these elements; may be repeated", repeated)
    .option("--transparent", "leave out the page's white background")
    .option("--wait-for <TARGET>", "first wait for this selector, or in a terminal this text")
    .option("--wait <TIME>", "then wait this long, such as 500 or 2s")
    .option("--viewport <LIST>", "such as 1440x900, mobile, or both", list)
    .option("--scale <N>", "device pixels per pixel", numberIn(0.25, LIMITS.scale))
    .option("--crawl", "every page that the URL leads to")
    .option("--cols <N>", "a terminal's columns", numberIn(2, LIMITS.cells, true))
    .option("--rows <N>", "a terminal's rows", numberIn(1, LIMITS.cells, true))
    .option("--theme <NAME>", "of a terminal or code")
    .option("--title <TEXT>", "of the window")
    .option("--lines <RANGES>", "of source code, such as 10-30")
    .option("--page <N>", "of a PDF", numberIn(1, 1e6, true))
    .option("--frame <KIND>", "window, browser, phone, tablet or none")
    .option("--background <CSS>", "a colour, a linear-gradient() or an image");
  return withRunFlags(command);
}

function shardOf(text: string): [index: number, count: number] {
  const [index = 0, count = 0] = /^\d+\/\d+$/.test(text.trim()) ? text.split("/").map(Number) : [];
  if (index < 1 || index > count || count > LIMITS.scenes)
    throw new InvalidArgumentError("Write it as 2/4: the second of four shares.");
  return [index, count];
}
