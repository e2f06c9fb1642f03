import type { Owner } from "./process/owner.ts";
import { bestEffort } from "./waiting.ts";

const ASK = `ObjC.import("CoreGraphics"); ObjC.bindFunction("CGPreflightScreenCaptureAccess", ["bool", []]); $.CGPreflightScreenCaptureAccess()`;

/** Without the permission, macOS gives a picture of the wallpaper, and no error. If it will not say, that is taken for a yes. */
export async function mayRecordScreen(owner: Owner): Promise<boolean> {
  if (process.platform !== "darwin") return true;
  const family = owner.family();
  const ask = async (): Promise<string> => {
    const child = await family.start(["osascript", "-l", "JavaScript", "-e", ASK]);
    await child.exited;
    return child.log(1);
  };
  const answer = await bestEffort(10_000, ask());
  await family.end({ graceMs: 0 });
  return answer?.trim() !== "false";
}
