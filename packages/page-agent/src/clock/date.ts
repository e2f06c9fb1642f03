import { patchMethod, patchProperty } from "../patch.ts";

/** Makes `Date`, `Temporal.Now` and date formats read `now`. It runs in workers too. */
export function installDate(now: () => number): void {
  const RealDate = Date;
  const whole = (): number => Math.floor(now());
  RealDate.now = whole;
  globalThis.Date = new Proxy(RealDate, {
    construct: (target, args, newTarget) => Reflect.construct(target, args.length ? args : [whole()], newTarget),
    apply: () => new RealDate(whole()).toString(),
  });
  RealDate.prototype.constructor = globalThis.Date;
  const formats = Intl.DateTimeFormat.prototype;
  const format = patchProperty(
    formats,
    "format",
    (self): ((date?: Date | number) => string) =>
      (date) =>
        format.get(self)(date ?? whole()),
  );
  patchMethod(formats, "formatToParts", (call, _self, args) => {
    args[0] ??= whole();
    return call();
  });
  installTemporal(whole);
}

/** As much of `Temporal` as is used here. */
interface Temporal {
  Now: { timeZoneId(): string };
  Instant: { fromEpochMilliseconds(ms: number): { toZonedDateTimeISO(zone: unknown): Record<string, () => unknown> } };
}

function installTemporal(now: () => number): void {
  const { Now, Instant } = (Reflect.get(globalThis, "Temporal") ?? {}) as Partial<Temporal>;
  if (!Now || !Instant) return;
  patchMethod(Now, "instant", () => Instant.fromEpochMilliseconds(now()));
  const parts = {
    zonedDateTimeISO: "",
    plainDateTimeISO: "toPlainDateTime",
    plainDateISO: "toPlainDate",
    plainTimeISO: "toPlainTime",
  };
  for (const [name, part] of Object.entries(parts)) {
    patchMethod(Now, name, (_call, _self, [zone = Now.timeZoneId()]) => {
      const zoned = Instant.fromEpochMilliseconds(now()).toZonedDateTimeISO(zone);
      return zoned[part]?.() ?? zoned;
    });
  }
}
