import { spawn } from "node:child_process";
import { once } from "node:events";
import { onTestFinished } from "vitest";
import { XInput } from "../../packages/screen/src/x-input.ts";
import { XConnection } from "../../packages/system/src/display/x-connection.ts";

/** A display that lasts for one test, with X's own mouse and keyboard. `isManaged` gives it a window manager. */
export async function desktop(isManaged = false) {
  const xvfb = spawn("Xvfb", ["-displayfd", "1", "-screen", "0", "1400x1000x24", "-nolisten", "tcp"]);
  onTestFinished(() => void xvfb.kill());
  const display = `:${String((await once(xvfb.stdout, "data"))[0]).trim()}`;
  const x = await XConnection.open(display);
  onTestFinished(() => x.close());
  if (isManaged) {
    const manager = spawn("openbox", ["--startup", "echo up"], { env: { ...process.env, DISPLAY: display } });
    onTestFinished(() => void manager.kill());
    await once(manager.stdout, "data");
  }
  return { display, input: await XInput.open(x) };
}
