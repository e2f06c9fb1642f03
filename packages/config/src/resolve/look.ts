import type { Look } from "../look.ts";
import type { ColorScheme, SceneBase, Step } from "../scene.ts";
import type { WrittenDefaults } from "../schema/defaults.ts";
import { isTable } from "../schema/values.ts";
import type { SceneSource } from "./source.ts";

type WrittenLook = NonNullable<WrittenDefaults["look"]>;

const RADII = { window: 10, browser: 10, phone: 36, tablet: 16, none: 0 };
const MOST_DENSITY = 3;

export function resolveLooks(
  source: SceneSource,
  isCells: boolean,
  scheme: ColorScheme,
): Pick<SceneBase, "look" | "cropLook"> {
  const { written, settings } = source;
  const lookWith = (own: WrittenLook): Look => resolveLook(source, own, isCells, scheme);
  const look = lookWith(written.look ?? {});
  if (!("full_page" in written) || (written.look?.frame_crops ?? settings.look?.frame_crops ?? true)) return { look };
  const cropLook = lookWith({ ...written.look, frame: "none" });
  return written.selector || written.clip ? { look: cropLook } : { look, cropLook };
}

/** Whether a scene's look has something of its own for each colour scheme. */
export function hasLookPair({ written, settings }: SceneSource): boolean {
  const { background, accent } = { ...settings.look, ...written.look };
  return isPair(background) || (isPair(accent) && written.interactions.some(({ type }) => type === "annotate"));
}

function isPair<Value>(value: Value | Record<ColorScheme, Value>): value is Record<ColorScheme, Value> {
  return isTable(value) && "light" in value;
}

function resolveLook(
  { written, settings, at, settingsAt, resolver }: SceneSource,
  own: WrittenLook,
  isCells: boolean,
  scheme: ColorScheme,
): Look {
  const global = settings.look ?? {};
  const look = { ...global, ...own };
  const placeOf = (key: keyof typeof own): (string | number)[] => [...(key in own ? at : settingsAt), "look", key];
  if (written.type === "reel") look.frame = own.frame;
  const { frame = isCells || written.type === "screen" ? "window" : "none", zoom = 1, keys = "off" } = look;
  const chosen = isPair(look.background) ? look.background[scheme] : look.background;
  const place = [...placeOf("background"), ...(isPair(look.background) ? [scheme] : [])];
  const background = chosen && "image" in chosen ? { image: resolver.input(chosen.image, place) } : chosen;
  const isBacked = background !== undefined && !("color" in background && /^#.{6}00$/.test(background.color));
  // The parts of a reel bring their own margins and shadows.
  const isOpen = written.type === "reel" && !own.frame;
  if (isOpen)
    Object.assign(look, {
      shadow: own.shadow ?? false,
      margin: own.margin ?? (own.shadow ? undefined : 0),
      padding: own.padding,
      radius: own.radius,
    });
  const { shadow = isBacked && !("transparent" in written && written.transparent) } = look;
  const pointer = Object.assign(
    { size: 24, ripple: true, trail: false, highlight: false },
    global.pointer,
    own.pointer,
  );
  const mark = look.watermark && {
    ...global.watermark,
    ...((own.watermark?.text || own.watermark?.image) && { text: undefined, image: undefined }),
    ...own.watermark,
  };
  if (mark && !mark.text === !mark.image)
    resolver.mistake(placeOf("watermark"), 'a watermark takes exactly one of "text" and "image"');
  return {
    frame,
    zoom,
    keys,
    captions: look.captions ?? true,
    background: isBacked ? background : undefined,
    accent: isPair(look.accent) ? look.accent[scheme] : look.accent,
    padding: look.padding ?? (isCells ? 20 : 0),
    margin: look.margin ?? (isBacked || shadow ? 56 : 0),
    radius: look.radius ?? (RADII[frame] || (shadow ? 10 : 0)),
    shadow: shadow === true ? 48 : shadow || 0,
    buttons: look.buttons ?? "colorful",
    barHeight: look.bar_height ?? (frame === "browser" ? 44 : 36),
    ...(written.type === "terminal" && { width: written.width, height: written.height }),
    pointer: look.pointer === false ? undefined : pointer,
    watermark: mark && {
      position: "bottom-right",
      opacity: 0.7,
      ...mark,
      image: mark.image && resolver.input(mark.image, [...placeOf("watermark"), "image"]),
    },
  };
}

/** The factor by which to oversample, so that the closest zoom is still sharp. */
export function densityFor(look: Look, steps: Step[], scale: number, isCells: boolean): number {
  const factors = steps.map((step) =>
    step.type === "zoom" ? (step.selector || step.region ? (step.factor ?? 2) : 1) : ("zoom" in step && step.zoom) || 1,
  );
  const closest = factors.reduce((most, factor) => Math.max(most, factor), look.zoom);
  const density = Math.max(1, Math.min(closest, MOST_DENSITY, 4 / scale));
  // A terminal's cells keep their proportions only at whole multiples.
  return isCells ? Math.ceil(density) : density;
}
