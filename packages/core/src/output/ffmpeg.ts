import type { Ffmpeg } from "@teasr/encoder";
import { findFfmpeg, type Owner, withLog } from "@teasr/system";

/** Undefined if no ffmpeg is installed. */
export async function openFfmpeg(owner: Owner): Promise<Ffmpeg | undefined> {
  const path = findFfmpeg();
  if (!path) return undefined;
  let listing = "";
  const onOutput = (text: string): void => {
    listing += text;
  };
  const probe = await owner.family().start([path, "-encoders"], { onOutput });
  const encoders = new Set(
    (await probe.exited) ? [] : Array.from(listing.matchAll(/^ [VA][\w.]{5} (\w\S*)/gm), ([, name]) => name as string),
  );
  if (encoders.size === 0)
    throw new Error(
      withLog(`${path} does not work as ffmpeg. Mend it, or name another in TEASR_FFMPEG.`, probe.log(4)),
    );
  return {
    encoders,
    // A build from git has no release number, but its libraries do: libavcodec 60 came with ffmpeg 6.
    major: Number(/libavcodec\s+(\d+)/.exec(listing)?.[1] ?? 60) - 54,
    async start(args) {
      const family = owner.family();
      const child = await family.start([path, ...args], { input: true });
      const done = child.exited.then(async (status) => {
        await family.end();
        if (status)
          throw new Error(
            withLog(
              `ffmpeg ${status > 128 && status < 160 ? "was killed" : "failed"} (status ${status})`,
              child.log(6),
            ),
          );
      });
      return { stdin: child.stdin, done, stop: () => family.end({ graceMs: 0 }) };
    },
  };
}
