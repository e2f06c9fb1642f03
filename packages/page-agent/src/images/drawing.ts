import type { AnimatedImage } from "./animated-image.ts";

// The page's own code must not find the copy, and neither must the agent's observers.
const { attachShadow } = Element.prototype;
const SMIL = "animate, animateTransform, animateMotion, set";
// As an image, an SVG runs nothing and loads nothing. Its copy must not either.
const HARMLESS_HTML = /^(div|span|p|h\d|b|i|em|strong|ul|ol|li|br|pre|code|table|tbody|tr|td|th|section|style)$/;

/**
 * An SVG with SMIL or CSS animations. The browser cannot be told the time of an image, so a hidden copy is put at that
 * time, and its animated values are written into a still one.
 */
export function openDrawing(text: string): AnimatedImage | undefined {
  const source = new DOMParser().parseFromString(text, "image/svg+xml").documentElement;
  if (!(source instanceof SVGSVGElement)) return undefined;
  const twins = new Map<Element, Element>();
  const live = copyOf(source, twins) as SVGSVGElement;
  const host = document.createElement("teasr-image");
  host.style.cssText =
    "all:initial!important;position:fixed!important;top:0!important;opacity:0!important;contain:strict!important;width:0!important;height:0!important";
  host.inert = true;
  const shadow = attachShadow.call(host, { mode: "closed" });
  shadow.append(live);
  document.documentElement.append(host);
  live.pauseAnimations();

  const animations = shadow.getAnimations();
  const smil = [...live.querySelectorAll<SVGAnimationElement>(SMIL)];
  const ends = [...animations.map(({ effect }) => Number(effect?.getComputedTiming().endTime)), ...smil.map(endOf)];
  if (ends.length === 0) return void host.remove();
  for (const element of source.querySelectorAll(SMIL)) element.remove();
  const rules = source.appendChild(document.createElementNS("http://www.w3.org/2000/svg", "style"));
  const length = Math.max(...ends);

  function draw(ms: number): string {
    if (!host.isConnected) document.documentElement.append(host);
    live.setCurrentTime(ms / 1000);
    const declared = new Map<string, string>();
    const pin = (element: Element, pseudo: string | null, name: string): void => {
      const twin = twins.get(element);
      if (twin && !twin.hasAttribute("data-teasr"))
        twin.setAttribute("data-teasr", String([...twins.keys()].indexOf(element)));
      const selector = `[data-teasr="${twin?.getAttribute("data-teasr")}"]${pseudo ?? ""}`;
      declared.set(
        selector,
        `${declared.get(selector) ?? ""}${name}:${getComputedStyle(element, pseudo).getPropertyValue(name)}!important;`,
      );
    };
    const running = shadow.getAnimations().filter((one) => !animations.includes(one));
    animations.push(...running);
    for (const animation of animations) {
      animation.pause();
      animation.currentTime = ms;
    }
    for (const { effect } of animations)
      if (effect instanceof KeyframeEffect && effect.target)
        for (const name of propertiesOf(effect)) pin(effect.target, effect.pseudoElement, name);
    for (const one of smil) {
      const [target, name] = [one.targetElement, one.getAttribute("attributeName") ?? ""];
      const value = target ? attributeAt(target, one.localName === "animateMotion" ? "transform" : name) : undefined;
      if (target && value !== undefined)
        twins.get(target)?.setAttribute(one.localName === "animateMotion" ? "transform" : name, value);
      else if (target && CSS.supports(name, "initial")) pin(target, null, name);
    }
    const pinned = [...declared].map(([selector, values]) => `${selector}{${values}}`);
    rules.textContent = `*,::before,::after{animation:none!important}${pinned.join("")}`;
    return new XMLSerializer().serializeToString(source);
  }

  return {
    length,
    frameAt(ms) {
      const key = draw(Math.min(ms, length + 1));
      return { key, draw: async () => new Blob([key], { type: "image/svg+xml" }) };
    },
  };
}

function copyOf(element: Element, twins: Map<Element, Element>): Element {
  const { namespaceURI, localName, attributes, childNodes } = element;
  const isHarmless = element instanceof SVGElement ? localName !== "script" : HARMLESS_HTML.test(localName);
  const copy = document.createElementNS(namespaceURI, isHarmless ? localName : "span");
  const local = (css: string): string =>
    css.replace(/@import|image-set|url(?=\((?!\s*["']?#))|\\(?=[\da-f]|[g-z])/gi, "none");
  for (const { namespaceURI: space, name, localName: own, value } of attributes) {
    const isOutward = /^on|^src|^background$/i.test(own) || (own === "href" && !value.startsWith("#"));
    if (!isOutward && !(own === "attributeName" && /href/.test(value))) copy.setAttributeNS(space, name, local(value));
  }
  if (localName === "style") copy.textContent = local(element.textContent ?? "").replaceAll(":root", ":host>svg");
  else
    for (const child of childNodes)
      copy.append(child instanceof Element ? copyOf(child, twins) : child instanceof Text ? child.data : "");
  twins.set(copy, element);
  return copy;
}

function propertiesOf(effect: KeyframeEffect): string[] {
  const names = effect.getKeyframes().flatMap((keyframe) => Object.keys(keyframe));
  return [...new Set(names)]
    .filter((name) => !/^(offset|computedOffset|easing|composite)$/.test(name))
    .map((name) => (name.startsWith("--") ? name : name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)));
}

/** One that begins at another's end may be part of a loop. */
function endOf(animation: SVGAnimationElement): number {
  const get = (name: string): string => animation.getAttribute(name) ?? "";
  if (/indefinite/.test(get("repeatCount") + get("repeatDur")) || /\.(end|begin)/.test(get("begin"))) return Infinity;
  const msOf = (time: string): number => (Number.parseFloat(time) || 0) * (/ms\s*$/.test(time) ? 1 : 1000);
  const lasts = Math.max(msOf(get("repeatDur")), msOf(get("dur")) * (Number(get("repeatCount")) || 1));
  return Math.max(...get("begin").split(";").map(msOf)) + lasts;
}

/** An attribute's animated value. Undefined for one that is a CSS property. */
function attributeAt(element: SVGElement, name: string): string | undefined {
  const textOf = ({ a, b, c, d, e, f }: DOMMatrix): string => `matrix(${[a, b, c, d, e, f].join(" ")})`;
  const { parentElement: parent } = element;
  if (name === "transform" && element instanceof SVGGraphicsElement && parent instanceof SVGGraphicsElement) {
    const [own, outer] = [element.getScreenCTM(), parent.getScreenCTM()];
    const isPlain = getComputedStyle(element).transformOrigin === "0px 0px";
    if (own && outer && isPlain)
      return textOf(DOMMatrix.fromMatrix(outer).inverse().multiply(DOMMatrix.fromMatrix(own)));
  }
  const pair = [`${name}X`, `${name}Y`].map(
    (key) => (Reflect.get(element, key) as SVGAnimatedNumber | undefined)?.animVal,
  );
  if (pair[0] !== undefined) return pair.join(" ");
  const value: unknown =
    name === "points"
      ? Reflect.get(element, "animatedPoints")
      : (Reflect.get(element, name) as { animVal?: unknown } | undefined)?.animVal;
  const write = (one: unknown): string => {
    if (one instanceof SVGLength) return one.valueAsString;
    if (one instanceof SVGTransform) return textOf(one.matrix);
    if (typeof one !== "object" || !one) return String(one);
    if (Symbol.iterator in one) return [...(one as Iterable<unknown>)].map(write).join(" ");
    return ["value", "x", "y", "width", "height"].flatMap((key) => Reflect.get(one, key) ?? []).join(" ");
  };
  return value === undefined ? undefined : write(value);
}
