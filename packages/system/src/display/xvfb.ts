import { randomBytes } from "node:crypto";
import { writeFileSync } from "node:fs";
import { withLog } from "../errors.ts";
import type { Family } from "../process/family.ts";
import type { Owner } from "../process/owner.ts";
import { XConnection } from "./x-connection.ts";

export interface VirtualDisplay {
  x: XConnection;
  /** What a program needs in order to open on it. */
  env: Record<string, string | undefined>;
}

/** Starts an X server that no other user can connect to. It ends with `family`. */
export async function startXvfb(xvfb: string, args: string[], owner: Owner, family: Family): Promise<VirtualDisplay> {
  const [cookie, authority] = [randomBytes(16), owner.tempPath("Xauthority")];
  const field = (bytes: Buffer): Buffer => Buffer.concat([Buffer.of(0, bytes.length), bytes]);
  // One entry, for any host and display.
  writeFileSync(
    authority,
    Buffer.concat([Buffer.of(0xff, 0xff, 0, 0, 0, 0), field(Buffer.from("MIT-MAGIC-COOKIE-1")), field(cookie)]),
    { mode: 0o600 },
  );
  const command = [xvfb, "-displayfd", "1", ...args, "-auth", authority, "-nolisten", "tcp", "-noreset"];
  const name = await new Promise<string>((resolve, reject) => {
    const onOutput = (text: string): void => {
      const number = /^\d+$/m.exec(text)?.[0];
      if (number) resolve(`:${number}`);
    };
    family.start(command, { onOutput }).then(async (child) => {
      reject(new Error(withLog(`Xvfb exited with status ${await child.exited}`, child.log(5))));
    }, reject);
  });
  return {
    x: await XConnection.open(name, cookie),
    env: { DISPLAY: name, XAUTHORITY: authority, WAYLAND_DISPLAY: undefined, GDK_BACKEND: "x11" },
  };
}
