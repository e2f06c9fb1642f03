import type { IParser } from "@xterm/headless";
import type { ImageLayer } from "./layer.ts";

const MOST_TEXT = 64e6;

/** iTerm2's inline images, sent whole or in parts. A file that is not inline is a download, and is dropped. */
export function acceptIterm(parser: IParser, layer: ImageLayer, reply: (data: string) => void): void {
  let parts: { options: string; text: string } | undefined;
  parser.registerOscHandler(1337, (body) => {
    const [name = ""] = body.slice(0, 20).split("=");
    const rest = body.slice(name.length + 1);
    if (name === "File") show(layer, rest.slice(0, Math.max(0, rest.indexOf(":"))), rest.slice(rest.indexOf(":") + 1));
    if (name === "MultipartFile") parts = { options: rest, text: "" };
    if (name === "FilePart" && parts) parts.text += rest;
    if (parts && parts.text.length > MOST_TEXT) parts = layer.refuse("is over the limit of 48 MB");
    if (name === "FileEnd" && parts) show(layer, parts.options, parts.text);
    if (name === "FileEnd") parts = undefined;
    if (name === "ReportCellSize") reply(`\x1b]1337;ReportCellSize=${layer.cell.height};${layer.cell.width};1\x1b\\`);
    if (name === "Capabilities") reply("\x1b]1337;Capabilities=T3FSx\x07");
    return true;
  });
}

function show(layer: ImageLayer, written: string, text: string): void {
  const options = new Map(written.split(";").map((pair) => pair.split("=") as [string, string]));
  const source = { bytes: Buffer.from(text, "base64") };
  const own = options.get("inline") === "1" && layer.measure(source);
  if (!own) return;
  const [width, height] = (["width", "height"] as const).map((side) => {
    const [, number, unit] = /^(\d+)(px|%)?$/.exec(options.get(side) ?? "") ?? [];
    return Number(number) * (unit === "px" ? 1 : unit ? layer.size[side] / 100 : layer.cell[side]) || undefined;
  });
  const given = [width && width / own.width, height && height / own.height].flatMap((factor) => factor || []);
  const factor = Math.min(...(given.length > 0 ? given : [1, layer.size.width / own.width]));
  const size =
    width && height && options.get("preserveAspectRatio") === "0"
      ? { width, height }
      : { width: own.width * factor, height: own.height * factor };
  layer.place(source, size, options.get("doNotMoveCursor") === "1" ? "was" : "beside");
}
