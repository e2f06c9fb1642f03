import type { Slide } from "./slides.ts";

/** Settings that are about the deck and change no slide, or that teasr follows. */
const KNOWN = /^(marp|title|description|author|info|keywords|url|hide|disabled)$/;
/** teasr's own layout is near enough to these of Slidev's. */
const PLAIN_LAYOUTS = /^(default|center|cover|intro|section|end|image(-left|-right)?)$/;
const CODE = /^( {0,3})(`{3,}|~{3,})(.*)\n[\s\S]*?\n {0,3}\2[`~]*[ \t]*$|(`+)[^`\n].*?\4|<!--[\s\S]*?-->/gm;
const ATTRIBUTES = /(?:\s(?:"[^"]*"|'[^']*'|[^<>"'])*)?/.source;
const FILTER = /^(vertical|blur|brightness|contrast|grayscale|hue-rotate|invert|saturate|sepia|drop-shadow)\b/;
/** The width of a slide in Marp's pixels. */
const MARP_WIDTH = 1280;

interface Backdrop {
  source: string;
  fit: string;
  size?: string;
  side?: string;
  /** Of the slide's width, in percent, if it has a side. */
  share?: string;
  isFaint?: boolean;
}

/**
 * A slide's Markdown with what Marp and Slidev add to that either put into HTML, or left out and named in `unknown`.
 * With `keepsHtml`, the deck's tags are its own affair.
 */
export function plainMarkdownOf(
  { markdown, settings }: Slide,
  keepsHtml: boolean,
): { markdown: string; unknown: string[] } {
  const [unknown, backdrops] = [new Set<string>(), [] as Backdrop[]];
  const drop = (what: string): string => unknown.add(what) && "";
  const side = /^image-(\w+)$/.exec(settings.get("layout") ?? "")?.[1];
  for (const [key, value] of settings) {
    const source = /^(?:url\(["']?)?([^"'()#\s]*[./][^"'()\s]*)/.exec(value)?.[1];
    const isPicture =
      /^(background|_?backgroundImage)$/.test(key) || (key === "image" && settings.get("layout")?.startsWith("image"));
    if (source && isPicture) backdrops.push({ source, fit: "cover", side, isFaint: key === "background" });
    else if (!KNOWN.test(key) && !(key === "layout" && PLAIN_LAYOUTS.test(value)))
      drop(`the setting "${key.replace(/^_/, "")}"`);
  }

  const picture = (whole: string, alt: string, source: string): string => {
    const words = alt.split(/\s+/);
    const find = (pattern: RegExp): string[] => words.map((word) => pattern.exec(word)).find(Boolean) ?? [];
    const sizes = ["width", "height"].flatMap((name) => {
      const [, length, unit] = find(new RegExp(`^(?:${name}|${name[0]}):([\\d.]+)(?:px|(em|rem|cm|in|pt))?$`));
      return length ? [`${name}:${unit ? length + unit : `${(100 * Number(length)) / MARP_WIDTH}vw`}`] : [];
    });
    const isMarps = words.includes("bg") || sizes.length > 0;
    for (const word of isMarps ? words.filter((one) => FILTER.test(one)) : []) drop(`"${word}" on a picture`);
    if (!words.includes("bg"))
      return sizes.length > 0 ? `<img src="${attribute(source)}" alt="" style="${sizes.join(";")}">` : whole;
    const [, own, share] = find(/^(left|right)(?::([\d.]+)%)?$/);
    backdrops.push({
      source,
      fit: find(/^(contain|fit|auto|[\d.]+%)$/).length > 0 ? "contain" : "cover",
      size: find(/^[\d.]+%$/)[0],
      side: own,
      share,
      isFaint: find(/^opacity\b/).length > 0,
    });
    return "";
  };
  const withoutVue = (text: string): string =>
    text
      .replace(/<(style|script)\b[\s\S]*?<\/\1>/gi, (_, tag: string) => drop(`<${tag}>`))
      .replace(new RegExp(`</?([A-Z][a-z]\\w*|[a-z]+[:-][a-z][\\w:-]*)${ATTRIBUTES}/?>`, "g"), (_, tag: string) =>
        drop(`<${tag}>`),
      )
      .replace(new RegExp(`<[a-z]\\w*${ATTRIBUTES}>`, "g"), (tag) =>
        tag.replace(/\s+(v-[\w.:-]+|[@:][\w.-]+)(?:=(?:"[^"]*"|'[^']*'))?|"[^"]*"/g, (whole, name?: string) =>
          name ? drop("Vue's attributes") : whole,
        ),
      );
  const prose = (text: string): string =>
    (keepsHtml ? text : withoutVue(text))
      .replace(/(?<=^\$\$) +\{[\d|,al -]+\}.*/gm, () => drop("a formula's options"))
      .replace(/!\[([^\]]*)\]\(\s*<?([^\s)>]+)>?(?:\s+"[^"]*")?\s*\)/g, picture)
      .replace(/^(::[\w-]+::|<<< .*)\s*?$|\{\{ *\$[^}]*\}\}/gm, (own) => drop(own.trim()));

  // Code is set aside, since a tag's attributes or a style may have it in their midst.
  const kept: string[] = [];
  const bare = markdown.replace(CODE, (whole, _indent, _mark, info = "") => {
    const options = /\{.*\}|magic-move/.exec(info)?.[0];
    if (options) drop(options === "magic-move" ? options : "a code block's options");
    const lastStep = options === "magic-move" && whole.match(/^```(?!`)[\s\S]*?^```$/gm)?.at(-1);
    return `\0${kept.push(lastStep || whole) - 1}\0`;
  });
  const own = prose(bare).replace(/\0(\d+)\0/g, (whole, index: string) => kept[Number(index)] ?? whole);
  return { markdown: backdrops.length > 0 ? `${own}\n\n${backdropHtml(backdrops)}\n` : own, unknown: [...unknown] };
}

/** Several stand side by side. The slide's layout keeps the text off one that has a side. */
function backdropHtml(all: Backdrop[]): string {
  const { side, share = "50" } = all.findLast((one) => one.side) ?? {};
  const pictures = all.map(
    ({ source, fit, size = "100%", isFaint }) =>
      `<img src="${attribute(source)}" alt="" style="flex:1;min-width:0;height:100%;max-height:none;background:none;object-fit:${fit};scale:${size};opacity:${isFaint ? 0.3 : 1}">`,
  );
  const place = `position:fixed;z-index:-1;top:0;${side === "right" ? "right" : "left"}:0;width:${side ? share : 100}vw;height:100vh`;
  return `<div data-backdrop="${side === "left" || side === "right" ? side : ""}" style="display:flex;${place}">${pictures.join("")}</div>`;
}

function attribute(text: string): string {
  return text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}
