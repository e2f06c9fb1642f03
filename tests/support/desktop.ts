import { spawn } from "node:child_process";
import { once } from "node:events";
import { onTestFinished } from "vitest";
import { XInput } from "../../packages/screen/src/x-input.ts";
import { XConnection } from "../../packages/system/src/display/x-connection.ts";
import { project, until } from "./project.ts";
import { inWholeBrowser } from "./web.ts";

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

/** A plain Chromium, which dismisses dialogs. Playwright's emulated focus would keep full screen within the tab. */
export async function openWindow(display, url) {
  const flags =
    "--no-sandbox --test-type --no-first-run --disable-gpu --disable-background-networking --disable-component-update";
  const args = [...flags.split(" "), `--user-data-dir=${project().home}`, "--remote-debugging-pipe", url];
  const options = {
    env: { ...process.env, DISPLAY: display },
    stdio: ["ignore", "ignore", "ignore", "pipe", "pipe"],
    detached: true,
  };
  const browser = spawn(inWholeBrowser().env.TEASR_BROWSER, args, options);
  const exited = once(browser, "exit");
  onTestFinished(async () => void (process.kill(-browser.pid, "SIGKILL") && (await exited)));
  const [answers, dialogs, [, , , requests, replies]] = [[], [], browser.stdio];
  let [sessionId, unread] = [undefined, ""];
  const send = (method, params = {}) =>
    new Promise((answer) =>
      requests.write(`${JSON.stringify({ id: answers.push(answer), method, params, sessionId })}\0`),
    );
  for (const pipe of [requests, replies]) pipe.on("error", () => {});
  replies.setEncoding("utf8").on("data", (text) => {
    const messages = (unread + text).split("\0");
    unread = messages.pop();
    for (const { id, result, method, params } of messages.map((one) => JSON.parse(one))) {
      answers[id - 1]?.(result);
      if (method === "Page.javascriptDialogOpening")
        send("Page.handleJavaScriptDialog", { accept: false }).then(() => dialogs.push(params.type));
    }
  });
  const find = async () => (await send("Target.getTargets")).targetInfos.find((one) => one.url === url)?.targetId;
  await until(find, 90_000).toBeDefined();
  ({ sessionId } = await send("Target.attachToTarget", { targetId: await find(), flatten: true }));
  await send("Page.enable");
  return { dialogs, read: async (expression) => (await send("Runtime.evaluate", { expression }))?.result.value };
}
