import type { KeyPath } from "../diagnostics/mistake.ts";
import type { Auth, PageSettings } from "../scene.ts";
import type { WrittenSceneOf } from "../schema/scenes.ts";
import type { Resolver } from "./context.ts";
import { resolveNetwork } from "./network.ts";

export function resolvePage(written: WrittenSceneOf<"web" | "file">, at: KeyPath, resolver: Resolver): PageSettings {
  const { full_page, warmup, selector, padding, clip, transparent, hide, style, locale, timezone } = written;
  const [hasBundledFonts, network] = [written.fonts === "bundled", resolveNetwork(written, at, resolver)];
  const initScripts = written.init_script.map((path, index) => resolver.input(path, [...at, "init_script", index]));
  const { isolate, caret = true } = written;
  const common = {
    isolate,
    caret,
    initScripts,
    fullPage: full_page,
    warmup,
    padding,
    transparent,
    hide,
    hasBundledFonts,
    ...network,
  };
  if (clip && (full_page || selector)) {
    resolver.mistake([...at, "clip"], '"clip" goes with neither "full_page" nor "selector"');
  }
  if (full_page && selector && selector.length > 1)
    resolver.mistake([...at, "selector"], '"full_page" goes only with one "selector"');
  if (!selector && !written.interactions.some((step) => step.type === "snapshot" && step.selector)) {
    if (padding > 0)
      resolver.misfit([...at, "padding"], '"padding" is the space around "selector", which this scene does not set');
    if (isolate)
      resolver.misfit([...at, "isolate"], '"isolate" hides all but "selector", which this scene does not set');
  }
  if (locale && throws(() => new Intl.Locale(locale))) {
    resolver.mistake([...at, "locale"], `unknown locale "${locale}"`, 'write it as "de-DE"');
  }
  if (timezone && throws(() => new Intl.DateTimeFormat("en", { timeZone: timezone }))) {
    resolver.mistake([...at, "timezone"], `unknown time zone "${timezone}"`, 'write it as "Europe/Berlin"');
    return common;
  }
  const time = written.time === undefined ? undefined : parseTime(written.time, timezone);
  if (Number.isNaN(time)) {
    resolver.mistake([...at, "time"], `"${written.time}" is not a date`, 'write it as "2030-01-31T09:00:00Z"');
  }
  return { ...common, selector, clip, style, locale, timezone, time };
}

export function resolveAuth(written: WrittenSceneOf<"web">["auth"], at: KeyPath, resolver: Resolver): Auth | undefined {
  if (!written) return undefined;
  const { storage_state, cookies = [], headers = {}, username, password } = written;
  if (password !== undefined && username === undefined)
    resolver.mistake([...at, "password"], '"password" needs "username"');
  const listed = Array.isArray(cookies) ? cookies : Object.entries(cookies).map(([name, value]) => ({ name, value }));
  return {
    storageState: storage_state && resolver.input(storage_state, [...at, "storage_state"]),
    cookies: listed.map((cookie) => ({ ...cookie, value: resolver.text(cookie.value, [...at, "cookies"]) })),
    headers: Object.fromEntries(
      Object.entries(headers).map(([name, value]) => [name, resolver.text(value, [...at, "headers", name])]),
    ),
    credentials:
      username === undefined
        ? undefined
        : {
            username: resolver.text(username, [...at, "username"]),
            password: resolver.text(password ?? "", [...at, "password"]),
          },
  };
}

/** A time with no offset is what the page's clock shows, so it is read in the page's time zone. */
function parseTime(written: string, timeZone: string | undefined): number {
  const match = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)\s*(Z|[-+]\d\d:\d\d)?)?$/i.exec(
    written.trim(),
  );
  if (!match) return Number.NaN;
  const [, day, clock = "00:00", offset] = match;
  if (offset) return Date.parse(`${day}T${clock}${offset.toUpperCase()}`);
  const asUtc = Date.parse(`${day}T${clock}Z`);
  if (Number.isNaN(asUtc)) return asUtc;
  const names = new Intl.DateTimeFormat("en", { timeZone, timeZoneName: "longOffset" });
  const inZoneAsOf = (instant: number): number =>
    Date.parse(`${day}T${clock}${/[-+]\d\d:\d\d/.exec(names.format(instant))?.[0] ?? "Z"}`);
  // The second pass corrects for a change of daylight saving between the guess and the answer.
  return inZoneAsOf(inZoneAsOf(asUtc));
}

function throws(attempt: () => unknown): boolean {
  try {
    attempt();
    return false;
  } catch {
    return true;
  }
}
