import { inflateSync } from "node:zlib";
import type { Size } from "@teasr/encoder/frame";
import type { IParser } from "@xterm/headless";
import { KITTY_OSC } from "../rewriter.ts";
import { type ImageLayer, type ImageSource, MOST_PIXELS } from "./layer.ts";

const MOST_BYTES = 4 * MOST_PIXELS;
const MOST_STORED_BYTES = 256e6;

type KittyKeys = Record<string, string | undefined>;

/** kitty's graphics protocol, for pictures that are sent through the terminal. No file that it names is read. */
export class Kitty {
  private readonly stored = new Map<number, ImageSource & Size>();
  private coming: { keys: KittyKeys; pieces: Buffer[]; length: number } | undefined;

  constructor(
    parser: IParser,
    private readonly layer: ImageLayer,
    private readonly reply: (data: string) => void,
  ) {
    parser.registerOscHandler(KITTY_OSC, (body) => {
      this.receive(body);
      return true;
    });
  }

  private receive(body: string): void {
    const [control = "", payload = ""] = body.split(";");
    const own: KittyKeys = Object.fromEntries(control.split(",").map((pair) => pair.split("=")));
    const coming = this.coming ?? { keys: own, pieces: [], length: 0 };
    coming.length += payload.length * 0.75;
    if (coming.length <= MOST_BYTES) coming.pieces.push(Buffer.from(payload, "base64"));
    this.coming = own.m === "1" ? coming : undefined;
    if (this.coming) return;
    const { keys, pieces, length } = coming;
    const outcome =
      length > MOST_BYTES
        ? this.fail("EFBIG", "is over the limit of 100 MB", keys)
        : this.perform(keys, Buffer.concat(pieces));
    const quiet = Number(own.q ?? keys.q ?? 0);
    if (!idOf(keys) || keys.a === "d" || quiet >= (outcome === "OK" ? 1 : 2)) return;
    const names = [
      `i=${idOf(keys)}`,
      ...["I", "p"].flatMap((name) => (Number(keys[name]) ? `${name}=${Number(keys[name])}` : [])),
    ];
    this.reply(`\x1b_G${names.join()};${outcome}\x1b\\`);
  }

  private perform(keys: KittyKeys, data: Buffer): string {
    const { a: action = "t", t: medium = "d" } = keys;
    if (action === "d") return this.delete(keys);
    if (keys.U === "1" || !/^[tTqp]$/.test(action))
      return this.fail("ENOTSUP", "uses kitty's placeholders or animation", keys);
    if (action === "p") return this.show(this.stored.get(idOf(keys)), keys);
    if (medium !== "d") return this.fail("EBADF", "names a file, which teasr does not read", keys);
    const source = sourceOf(keys, data);
    const size = source && this.layer.measure(source);
    if (!source || !size) return source ? "EINVAL:not a picture" : this.fail("EINVAL", "cannot be unpacked", keys);
    const image = { ...source, width: size.width, height: size.height };
    if (action !== "q" && idOf(keys)) this.store(idOf(keys), image);
    return action === "T" ? this.show(image, keys) : "OK";
  }

  private store(id: number, image: ImageSource & Size): void {
    this.layer.remove(({ owner }) => owner?.image === id);
    this.stored.delete(id);
    let bytes = [...this.stored.values(), image].reduce((sum, one) => sum + one.bytes.length + 10_000, 0);
    for (const [old, { bytes: own }] of this.stored) {
      if (bytes <= MOST_STORED_BYTES) break;
      bytes -= own.length + 10_000;
      this.stored.delete(old);
    }
    this.stored.set(id, image);
  }

  private show(image: (ImageSource & Size) | undefined, keys: KittyKeys): string {
    if (!image) return "ENOENT:no such picture";
    const { layer } = this;
    const numberOf = (name: string): number => Math.max(0, Math.floor(Number(keys[name]) || 0));
    const [left, top] = [Math.min(numberOf("x"), image.width - 1), Math.min(numberOf("y"), image.height - 1)];
    const [width, height] = [
      Math.min(numberOf("w") || Infinity, image.width - left),
      Math.min(numberOf("h") || Infinity, image.height - top),
    ];
    const [across, down] = [(numberOf("c") * layer.cell.width) / width, (numberOf("r") * layer.cell.height) / height];
    const owner = { image: idOf(keys), placement: numberOf("p") };
    if (owner.placement)
      layer.remove((one) => one.owner?.image === owner.image && one.owner.placement === owner.placement);
    layer.place(
      { bytes: image.bytes, raw: image.raw, part: { left, top, width, height } },
      { width: width * (across || down || 1), height: height * (down || across || 1) },
      keys.C === "1" ? "was" : "beside",
      owner,
    );
    return "OK";
  }

  /** A capital letter frees the picture's data too. Deleting by place deletes all. */
  private delete(keys: KittyKeys): string {
    const { d: what = "a", p } = keys;
    const id = /^[in]$/i.test(what) ? idOf(keys) : undefined;
    this.layer.remove(
      ({ owner }) =>
        owner !== undefined &&
        (id === undefined || (owner.image === id && (!Number(p) || owner.placement === Number(p)))),
    );
    if (id !== undefined && /[IN]/.test(what)) this.stored.delete(id);
    return "OK";
  }

  /** A query that fails gives no warning, since the program will try another way. */
  private fail(code: string, reason: string, { a: action }: KittyKeys): string {
    if (action !== "q") this.layer.refuse(reason);
    return `${code}:not supported`;
  }
}

/** A picture that a program gives only a number gets an id that no other has. */
function idOf({ i, I }: KittyKeys): number {
  return Number(i) >>> 0 || (Number(I) ? (Number(I) | 0x40000000) >>> 0 : 0);
}

function sourceOf({ f: format = "32", o: packing, s, v }: KittyKeys, data: Buffer): ImageSource | undefined {
  try {
    const bytes = packing === "z" ? inflateSync(data, { maxOutputLength: MOST_BYTES }) : data;
    if (format === "100") return { bytes };
    const raw = { width: Number(s) >>> 0, height: Number(v) >>> 0, channels: format === "24" ? 3 : 4 } as const;
    return { bytes: bytes.subarray(0, raw.width * raw.height * raw.channels), raw };
  } catch {
    return undefined;
  }
}
