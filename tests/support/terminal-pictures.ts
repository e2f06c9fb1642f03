import { deflateSync } from "node:zlib";
import sharp from "sharp";

export const png = (
  await sharp({ create: { width: 100, height: 30, channels: 3, background: "red" } })
    .png()
    .toBuffer()
).toString("base64");
const rgb = deflateSync(Buffer.alloc(100 * 30 * 3, "ff0000", "hex")).toString("base64");

/** A red picture of 100 by 30 pixels, as each protocol sends it to a terminal. */
export const PICTURES = {
  sixel: `\x1bPq#0;2;100;0;0#0${"!100~-".repeat(4)}!100~\x1b\\`,
  kitty: `\x1b_Ga=T,f=100,m=1;${png.slice(0, 40)}\x1b\\\x1b_Gm=0;${png.slice(40)}\x1b\\`,
  packed: `\x1b_Ga=t,i=7,q=1,f=24,s=100,v=30,o=z;${rgb}\x1b\\\x1b_Ga=p,i=7,q=1\x1b\\`,
  iterm: `\x1b]1337;File=inline=1:${png}\x07`,
};
