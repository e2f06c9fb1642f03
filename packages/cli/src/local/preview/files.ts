import type { PreviewFile, PreviewScene } from "@teasr/live/preview-state";
import { h } from "../dom.ts";

const WORDS = { new: "new", changed: "changed", unchanged: "current", written: "written" };

export function isPending({ status }: PreviewFile): boolean {
  return status === "new" || status === "changed";
}

export function urlOf(id: string): string {
  return `file/${encodeURIComponent(id)}`;
}

export function pictureOf(id: string, alt: string, scale = 1): HTMLElement {
  const image = h("img", { srcset: `${urlOf(id)} ${scale}x`, alt });
  // Shrunk to the window's height, a long page would be a sliver.
  image.addEventListener("load", () =>
    image.classList.toggle("long", image.naturalHeight > Math.max(1300, 1.2 * image.naturalWidth)),
  );
  return image;
}

/** A scene's files, with how each differs from the one in the project. */
export function filesOf({ files, scale }: PreviewScene): HTMLElement | undefined {
  if (files.length === 0) return undefined;
  const rows = files.map((file) => {
    const { path, format, status, id, size, oldSize } = file;
    const name = format === "frames" ? path : h("a", { href: urlOf(id), target: "_blank", "data-key": path }, path);
    const facts = h("span", { class: "size" }, oldSize && status === "changed" ? `${oldSize} → ${size}` : size);
    const isRepeat = files.find((one) => one.diff === file.diff) !== file;
    return h(
      "li",
      {},
      h("div", { class: "file" }, h("code", {}, name), facts, h("small", { class: WORDS[status] }, WORDS[status])),
      status === "changed" && differenceOf(file, isRepeat, scale),
    );
  });
  return h("section", { class: "files" }, h("h3", {}, "Files"), h("ul", {}, rows));
}

function differenceOf({ reason, diff, comparison }: PreviewFile, isRepeat: boolean, scale: number): HTMLElement {
  const views = comparison && {
    [`Before${comparison.place}`]: comparison.before,
    [`Now${comparison.place}`]: comparison.after,
    ...(comparison.difference && { Difference: comparison.difference }),
  };
  const kindOf = (line: string): string | undefined => ({ "+": "added", "-": "removed" })[line.charAt(0)];
  return h(
    "div",
    { class: "difference" },
    h("p", {}, reason ?? "The scene's settings or its pictures have changed."),
    diff &&
      !isRepeat &&
      h(
        "pre",
        { class: "diff" },
        diff.split("\n").map((line) => h("div", { class: kindOf(line) }, line)),
      ),
    views &&
      h(
        "div",
        { class: comparison.isCloseUp ? "views close" : "views" },
        Object.entries(views).map(([caption, id]) =>
          h(
            "figure",
            {},
            h("figcaption", {}, caption),
            h("a", { href: urlOf(id), target: "_blank" }, pictureOf(id, caption, scale)),
          ),
        ),
      ),
  );
}
