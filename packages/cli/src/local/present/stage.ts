import { layOutSlide } from "@teasr/live/present-layout";
import type { DeckView, SlideView } from "@teasr/live/present-state";
import { h } from "../dom.ts";
import type { BlockWidget } from "./block.ts";

/** The largest share of a slide's height that its text may take above a block. */
const MOST_TEXT = 0.48;

/** Shows one slide: its page in a frame that runs no script, and its blocks below the text. */
export class SlideStage {
  readonly element = h("div", { class: "stage" });
  blocks: BlockWidget[] = [];
  private readonly row = h("div", { class: "blocks" });
  private frame: HTMLIFrameElement | undefined;
  private loading: HTMLIFrameElement | undefined;

  constructor() {
    this.element.append(this.row);
    new ResizeObserver(() => this.fit()).observe(this.element);
    // A click in the iframe would move the keyboard focus there, and the shortcuts would stop working.
    addEventListener("blur", () => setTimeout(() => document.activeElement === this.frame && this.frame?.blur()));
  }

  /** The slide before stays until this one has loaded, so that nothing flashes. Only the last call's promise settles. */
  show({ width, height }: DeckView, { url, title }: SlideView, blocks: BlockWidget[]): Promise<void> {
    this.element.style.setProperty("--ratio", String(width / height));
    this.loading?.remove();
    const frame = h("iframe", {
      src: url,
      title: title || "Slide",
      tabindex: -1,
      sandbox: "allow-same-origin allow-popups allow-popups-to-escape-sandbox",
      class: "loading",
    });
    this.loading = frame;
    this.element.prepend(frame);
    return new Promise((shown) => {
      frame.addEventListener("load", () => {
        this.frame?.remove();
        for (const block of this.blocks) if (!blocks.includes(block)) block.leave();
        const isSame =
          blocks.length === this.blocks.length && blocks.every((block, index) => block === this.blocks[index]);
        if (!isSame) this.row.replaceChildren(...blocks.map(({ element }) => element));
        [this.frame, this.loading, this.blocks, frame.className] = [frame, undefined, blocks, ""];
        this.fit();
        void frame.contentDocument?.fonts.ready.then(() => this.fit());
        shown();
      });
    });
  }

  /** The blocks get what the text leaves. */
  private fit(): void {
    const page = this.frame?.contentDocument;
    if (!page?.body || !this.element.clientHeight) return;
    page.documentElement.style.overflow = "hidden";
    const { height } = layOutSlide({ share: this.blocks.length > 0 ? MOST_TEXT : 1, page });
    const { paddingLeft: left, paddingRight: right } = getComputedStyle(page.body);
    Object.assign(this.row.style, { top: `${height}px`, left, right });
    for (const block of this.blocks) block.fit();
  }
}
