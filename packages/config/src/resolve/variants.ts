import type { KeyPath } from "../diagnostics/mistake.ts";
import { didYouMean } from "../diagnostics/suggest.ts";
import type { ColorScheme, Viewport } from "../scene.ts";
import type { WrittenDefaults, WrittenViewport } from "../schema/defaults.ts";
import type { Resolver } from "./context.ts";
import { slug } from "./names.ts";

export interface Variant {
  /** Such as `-mobile-dark`, or empty. */
  suffix: string;
  viewport: Viewport;
  colorScheme: ColorScheme;
}

interface VariantInputs {
  own: WrittenDefaults;
  global: WrittenDefaults;
  /** Which lists make a difference to this scene. */
  variesBy: { viewport: boolean; colorScheme: boolean };
  at: KeyPath;
  settingsAt: KeyPath;
}

const DESKTOP = { width: 1280, height: 720 };
const PRESETS = new Map([
  ["tablet", { device: "iPad (gen 7)", width: 820, height: 1180 }],
  ["mobile", { device: "iPhone 14", width: 390, height: 844 }],
]);

export function variantsOf({ own, global, variesBy, at, settingsAt }: VariantInputs, resolver: Resolver): Variant[] {
  const written = own.viewport ?? global.viewport;
  const place = [...(own.viewport ? at : settingsAt), "viewport"];
  const inherited = typeof global.viewport === "object" && !Array.isArray(global.viewport) ? global.viewport : {};
  const viewports = [written].flat().map((one, index) => {
    const merged = typeof one === "object" ? { ...inherited, name: undefined, ...one } : one;
    return resolveViewport(merged, Array.isArray(written) ? [...place, index] : place, resolver);
  });

  const writtenSchemes = own.color_scheme ?? global.color_scheme ?? "light";
  const flagged = resolver.overrides.colorSchemes;
  const schemes = flagged ?? [writtenSchemes].flat();
  // `--color-scheme dark` picks one variant of a list, and must not rename its file.
  const namesScheme = variesBy.colorScheme && (Array.isArray(writtenSchemes) || schemes.length > 1);
  const namesViewport = variesBy.viewport && Array.isArray(written);

  return viewports.slice(0, namesViewport ? undefined : 1).flatMap(({ name, viewport }) =>
    schemes.slice(0, namesScheme ? undefined : 1).map((colorScheme) => ({
      suffix: (namesViewport ? `-${name}` : "") + (namesScheme ? `-${colorScheme}` : ""),
      viewport,
      colorScheme,
    })),
  );
}

function resolveViewport(
  written: WrittenViewport | undefined,
  at: KeyPath,
  resolver: Resolver,
): { name: string; viewport: Viewport } {
  if (typeof written !== "string") {
    const { width = DESKTOP.width, height = DESKTOP.height, name = `${width}x${height}` } = written ?? {};
    return { name: slug(name), viewport: { width, height, chosen: written !== undefined } };
  }
  const name = slug(written);
  if (name === "desktop") return { name, viewport: { ...DESKTOP, chosen: true } };
  if (name === "fit") return { name, viewport: { ...DESKTOP, chosen: false } };
  const preset = PRESETS.get(name);
  const devices = resolver.catalog.devices();
  const found = Object.entries(devices).find(([known]) => slug(known) === slug(preset?.device ?? name))?.[1];
  if (!found) {
    const hint = didYouMean(written, ["desktop", ...PRESETS.keys(), ...Object.keys(devices)]);
    resolver.mistake(at, `unknown viewport "${written}"`, hint ?? "use { width, height } or a Playwright device name");
    return { name, viewport: { ...DESKTOP, chosen: true } };
  }
  const { width, height, ...device } = found;
  return { name, viewport: { width: preset?.width ?? width, height: preset?.height ?? height, chosen: true, device } };
}
