import { patchMethod, patchProperty } from "../patch.ts";
import { mix } from "./digest.ts";

const PATHS = "moveTo lineTo arc arcTo rect roundRect ellipse bezierCurveTo quadraticCurveTo addPath".split(" ");
const MOVES = "translate scale rotate transform setTransform setLineDash putImageData".split(" ");
const PAINTS = "fill stroke fillRect strokeRect fillText strokeText drawImage".split(" ");
const MOST_KEPT = 500;

/** What has been drawn on a canvas, or added to a path or a gradient, since it was last cleared. */
class DrawCalls {
  calls = 0;
  /** A digest of the rest of the context's state at each of them. */
  states = 0;
  readonly inks = new Set<string>();
  readonly texts = new Set<string>();
  hasPictures = false;
  /** Of the last text. */
  font = "";
}

/** Follows drawing by its calls, since its pixels differ with the fonts and the browser. */
export class Canvases {
  private readonly journals = new WeakMap<object, DrawCalls>();
  private readonly states = new WeakMap<object, Map<string, string>>();
  private hasMeasured = false;

  constructor() {
    const context = CanvasRenderingContext2D.prototype;
    for (const owner of [context, Path2D.prototype, CanvasGradient.prototype]) {
      for (const name of [...PATHS, ...MOVES, ...PAINTS, "clearRect", "reset", "addColorStop"])
        patchMethod(owner, name, (call, self, args) => {
          const result = call();
          this.note(self as object, name, args);
          return result;
        });
    }
    for (const [name, { set }] of Object.entries(Object.getOwnPropertyDescriptors(context))) {
      if (!set || /^(fillStyle|strokeStyle|font|globalAlpha|lineWidth)$/.test(name)) continue;
      const own = patchProperty(
        context,
        name,
        (self): unknown => own.get(self),
        (self, value) => {
          this.states.set(self, (this.states.get(self) ?? new Map()).set(name, String(value)));
          own.set(self, value);
        },
      );
    }
    patchMethod(context, "measureText", (call) => {
      this.hasMeasured = true;
      return call();
    });
    for (const name of ["width", "height"]) {
      const own = patchProperty(
        HTMLCanvasElement.prototype,
        name,
        (self): number => own.get(self),
        (self, value) => {
          this.journals.delete(self);
          own.set(self, value);
        },
      );
    }
  }

  /** `isRough` where the places are left out: they follow from measured text, or were drawn some other way. */
  describe(canvas: HTMLCanvasElement): {
    style: string;
    more: string;
    texts: string[];
    families: string;
    isRough: boolean;
  } {
    const { calls, states, inks, texts, font } = this.journals.get(canvas) ?? new DrawCalls();
    const isRough = calls === 0 || (this.hasMeasured && texts.size > 0);
    return {
      style: `canvas ${isRough ? "" : calls} ${[...inks].sort().join(" ")}`,
      more: isRough ? "" : String(states),
      texts: [...texts],
      families: font.replace(/^.*?px /, ""),
      isRough,
    };
  }

  /** What it showed before the agent came is unknown, until it is cleared. */
  noteDrawn(canvas: HTMLCanvasElement): void {
    this.journals.set(canvas, Object.assign(new DrawCalls(), { hasPictures: true }));
  }

  /** Whether all the text that it shows is in its calls. */
  isReadable(canvas: HTMLCanvasElement): boolean {
    const calls = this.journals.get(canvas);
    return calls !== undefined && !calls.hasPictures && calls.texts.size < MOST_KEPT;
  }

  private note(self: object, name: string, args: unknown[]): void {
    const context = self instanceof CanvasRenderingContext2D ? self : undefined;
    const target = context?.canvas ?? self;
    if (context && clears(context, name, args)) this.journals.delete(target);
    const calls = this.journals.get(target) ?? new DrawCalls();
    this.journals.set(target, calls);
    const isText = name.endsWith("Text");
    calls.calls = mix(calls.calls, name.length);
    for (const arg of isText ? args.slice(1) : args) calls.calls = mix(calls.calls, this.valueOf(arg));
    calls.hasPictures ||= name === "putImageData";
    if (!context || !PAINTS.includes(name)) return;
    const [source] = args;
    const paint = name.startsWith("fill") ? context.fillStyle : context.strokeStyle;
    const ink =
      source instanceof HTMLImageElement ? `url("${source.currentSrc}")` : typeof paint === "string" ? paint : "";
    calls.calls = [this.valueOf(paint), context.globalAlpha, context.lineWidth].reduce(mix, calls.calls);
    for (const entry of this.states.get(context) ?? []) calls.states = entry.reduce(mix, calls.states);
    calls.hasPictures ||= name === "drawImage" && (this.journals.get(source as object)?.hasPictures ?? true);
    if (isText) calls.font = context.font;
    if (calls.inks.size < MOST_KEPT) calls.inks.add(isText ? `${ink} ${context.font}` : ink);
    const texts = isText
      ? [String(source)]
      : (source instanceof HTMLCanvasElement && this.journals.get(source)?.texts) || [];
    for (const text of texts) if (calls.texts.size < MOST_KEPT) calls.texts.add(text);
  }

  private valueOf(arg: unknown): number | string | ArrayBufferView {
    if (typeof arg === "number" || typeof arg === "string") return arg;
    if (arg instanceof ImageData) return arg.data;
    return Array.isArray(arg) ? arg.join() : (this.journals.get(arg as object)?.calls ?? 0);
  }
}

function clears({ canvas }: CanvasRenderingContext2D, name: string, [, , width, height]: unknown[]): boolean {
  if (name !== "clearRect" && name !== "fillRect") return name === "reset";
  const ratio = Math.max(1, devicePixelRatio);
  return Number(width) * ratio >= canvas.width - 1 && Number(height) * ratio >= canvas.height - 1;
}
