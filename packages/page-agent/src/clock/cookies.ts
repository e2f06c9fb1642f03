import { patchMethod, patchProperty } from "../patch.ts";
import type { Timers } from "./timers.ts";

const realDate = Date.now;
/** A cookie that lasts longer outlives any scene. */
const LONGEST_SCENE_MS = 3600e3;

/** The browser ends a cookie by the real clock, so one that a script sets is given the lifetime that the script meant. */
export function installCookies(timers: Timers | undefined): void {
  const endings = new Map<string, () => void>();
  const own = patchProperty(
    Document.prototype,
    "cookie",
    (self): string => own.get(self),
    (self, value) => {
      const text = String(value);
      const attribute = (name: string): string =>
        new RegExp(`;\\s*${name}\\s*=([^;]*)`, "i").exec(text)?.[1]?.trim() ?? "";
      const [maxAge, expires] = [Number.parseInt(attribute("max-age"), 10), attribute("expires")];
      const lifetime = Number.isNaN(maxAge) ? Date.parse(expires) - Date.now() : 1000 * maxAge;
      const key = [text.split("=")[0], attribute("path"), attribute("domain")].join();
      endings.get(key)?.();
      // The last such attribute counts, and comes before "expires".
      own.set(self, Number.isNaN(lifetime) ? text : `${text}; max-age=${Math.ceil(lifetime / 1000)}`);
      if (timers && lifetime > 0 && lifetime < LONGEST_SCENE_MS)
        endings.set(
          key,
          timers.at(timers.now + lifetime, () => own.set(self, `${text}; max-age=0`)),
        );
    },
  );
  patchMethod(window.CookieStore?.prototype, "set", (call, _self, args) => {
    const { expires } = (args[0] ?? {}) as { expires?: number | Date | null };
    if (expires) args[0] = { ...(args[0] as object), expires: Number(expires) - Date.now() + realDate() };
    return call();
  });
}
