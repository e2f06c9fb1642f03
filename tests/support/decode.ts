// Reads teasr's files back with decoders that share no code with its encoders.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import xterm from "@xterm/headless";
import sharp from "sharp";

export function picture(data, width, height) {
  const rgba = (x, y) => [...data.subarray((Math.floor(y) * width + Math.floor(x)) * 4).subarray(0, 4)];
  const hex = (x, y) => `#${Buffer.from(rgba(x, y).slice(0, 3)).toString("hex")}`;
  /** The box around all pixels of a colour, and how many there are. */
  function find(color, slack = 0) {
    const [red, green, blue] = Buffer.from(color.slice(1), "hex");
    const found = { count: 0, left: width, top: height, right: 0, bottom: 0 };
    for (let at = 0; at < width * height; at++) {
      const isOff =
        Math.abs(data[at * 4] - red) > slack ||
        Math.abs(data[at * 4 + 1] - green) > slack ||
        Math.abs(data[at * 4 + 2] - blue) > slack;
      if (isOff || data[at * 4 + 3] < 255) continue;
      const [x, y] = [at % width, Math.floor(at / width)];
      found.count++;
      found.left = Math.min(found.left, x);
      found.top = Math.min(found.top, y);
      found.right = Math.max(found.right, x + 1);
      found.bottom = y + 1;
    }
    return found;
  }
  return {
    data,
    width,
    height,
    size: [width, height],
    rgba,
    hex,
    find,
    has: (color, slack = 0) => find(color, slack).count > 0,
  };
}

export async function still(source) {
  const { data, info } = await sharp(source, { limitInputPixels: false })
    .ensureAlpha()
    .raw()
    .toBuffer({ resolveWithObject: true });
  return picture(data, info.width, info.height);
}

/** A GIF, WebP or video as whole frames, each with its `start` and `duration` in milliseconds. */
export async function film(path) {
  const { data, width, height, durations } = /\.(gif|webp)$/.test(path) ? await animation(path) : video(path);
  let duration = 0;
  const frames = durations.map((length, index) => {
    duration += length;
    const pixels = data.subarray(index * width * height * 4, (index + 1) * width * height * 4);
    return { ...picture(pixels, width, height), start: duration - length, duration: length };
  });
  return {
    frames,
    duration,
    width,
    height,
    size: [width, height],
    last: frames.at(-1),
    at: (ms) => frames.findLast(({ start }) => start <= ms),
  };
}

async function animation(path) {
  const image = sharp(readFileSync(path), { animated: true, limitInputPixels: false });
  const { width, height, pageHeight = height, delay } = await image.metadata();
  return { data: await image.ensureAlpha().raw().toBuffer(), width, height: pageHeight, durations: delay };
}

export function probe(path) {
  const args = ["-v", "error", "-of", "json", "-show_streams", "-show_format", "-show_packets", path];
  return JSON.parse(execFileSync("ffprobe", args, { encoding: "utf8", maxBuffer: 2 ** 28 }));
}

function video(path) {
  const { streams, format, packets } = probe(path);
  const starts = packets
    .filter((packet) => packet.codec_type === "video")
    .map((packet) => packet.pts_time * 1000)
    .sort((a, b) => a - b);
  const convert = "scale=in_color_matrix=auto:flags=accurate_rnd+full_chroma_int,format=rgba";
  const args = ["-v", "error", "-i", path, "-vsync", "passthrough", "-vf", convert, "-f", "rawvideo", "-"];
  const durations = starts.map((start, index) => (starts[index + 1] ?? format.duration * 1000) - start);
  return {
    data: execFileSync("ffmpeg", args, { maxBuffer: 2 ** 31 }),
    width: streams[0].width,
    height: streams[0].height,
    durations,
  };
}

/** An asciicast as the text of each screen that it shows. */
export async function cast(path) {
  const [header, ...events] = readFileSync(path, "utf8")
    .trim()
    .split("\n")
    .map((row) => JSON.parse(row));
  const terminal = new xterm.Terminal({ cols: header.term.cols, rows: header.term.rows, allowProposedApi: true });
  const screens = [];
  let duration = 0;
  for (const [interval, code, data] of events) {
    duration += Math.round(interval * 1000);
    if (code === "r") terminal.resize(...data.split("x").map(Number));
    if (code !== "o" || !data) continue;
    await new Promise((done) => terminal.write(data, done));
    const { active } = terminal.buffer;
    const rows = Array.from({ length: terminal.rows }, (_, y) =>
      active
        .getLine(active.baseY + y)
        .translateToString(true)
        .trimEnd(),
    );
    screens.push({ start: duration, text: rows.join("\n").trimEnd() });
  }
  return { header, screens, duration, first: (pattern) => screens.find(({ text }) => pattern.test(text))?.start };
}

export function psnr(a, b) {
  let sum = 0;
  for (let at = 0; at < a.data.length; at++)
    if (at % 4 < 3 && a.data[at | 3] === 255) sum += (a.data[at] - b.data[at]) ** 2;
  return 10 * Math.log10((255 ** 2 * a.data.length * 0.75) / sum);
}
