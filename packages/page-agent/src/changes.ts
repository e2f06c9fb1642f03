import { patchMethod, staying } from "./patch.ts";

const DRAWING = [
  "clearRect",
  "fillRect",
  "strokeRect",
  "fill",
  "stroke",
  "fillText",
  "strokeText",
  "drawImage",
  "putImageData",
  "clear",
  "drawArrays",
  "drawElements",
  "drawArraysInstanced",
  "drawElementsInstanced",
  "transferFromImageBitmap",
  "getCurrentTexture",
];
const CONTEXTS = [
  "CanvasRenderingContext2D",
  "WebGLRenderingContext",
  "WebGL2RenderingContext",
  "ImageBitmapRenderingContext",
  "GPUCanvasContext",
];
const EVENTS = "scroll load error input change toggle seeked resize hashchange".split(" ");
// These often change nothing.
const TOUCHES = "focusin focusout mouseover mousedown mouseup selectionchange".split(" ");

/** Notices whatever may alter the picture, in the document and in every shadow root, open or closed. */
export class Changes {
  touched = true;
  /** Rises with each change. */
  count = 0;
  private changed = true;
  private readonly shadows = new Set<ShadowRoot>();
  private readonly observer = new MutationObserver(() => this.note());
  private sheet = new CSSStyleSheet();
  private readonly others = new WeakSet<CSSStyleSheet>();
  private watched: Document | undefined;

  /** `onShadow` is told of each shadow root. */
  constructor(
    private readonly css: string,
    private readonly onShadow: (root: ShadowRoot) => void,
  ) {
    this.followDocument();
    patchMethod(Element.prototype, "attachShadow", (call) => this.watchShadow(call() as ShadowRoot));
    const noting = (call: () => unknown): unknown => {
      this.note();
      return call();
    };
    for (const context of CONTEXTS)
      for (const name of DRAWING) patchMethod(Reflect.get(window, context)?.prototype, name, noting);
    for (const name of ["insertRule", "deleteRule", "replace", "replaceSync"])
      patchMethod(CSSStyleSheet.prototype, name, noting);
  }

  /** A popup keeps its window, and so this agent, when its first page replaces the blank one. */
  private followDocument(): void {
    if (this.watched === document) return;
    [this.watched, this.sheet] = [document, new CSSStyleSheet()];
    this.sheet.replaceSync(this.css);
    this.watch(document);
    document.fonts.addEventListener("loadingdone", () => this.note(), { signal: staying });
  }

  leave(): void {
    this.observer.disconnect();
    for (const root of this.roots())
      root.adoptedStyleSheets = root.adoptedStyleSheets.filter((sheet) => sheet !== this.sheet);
  }

  isOwn(sheet: CSSStyleSheet): boolean {
    return sheet === this.sheet || this.others.has(sheet);
  }

  /** Says that another sheet is teasr's too. */
  own(sheet: CSSStyleSheet): void {
    this.others.add(sheet);
  }

  get hasChanged(): boolean {
    return this.changed;
  }

  note(): void {
    this.touched = this.changed = true;
    this.count++;
  }

  roots(): (Document | ShadowRoot)[] {
    return [document, ...[...this.shadows].filter((root) => root.isConnected)];
  }

  all<Found extends Element>(selector: string): Found[] {
    return this.roots().flatMap((root) => [...root.querySelectorAll<Found>(selector)]);
  }

  /** Roots that came with the HTML were never attached by a script. */
  findDeclaredShadows(): void {
    for (let before = -1; before !== this.shadows.size; ) {
      before = this.shadows.size;
      for (const { shadowRoot } of this.all("*"))
        if (shadowRoot && !this.shadows.has(shadowRoot)) this.watchShadow(shadowRoot);
    }
  }

  /** A constructed sheet needs no element and passes any content security policy, but a page may drop it. */
  keepStyle(): void {
    this.followDocument();
    for (const root of this.roots())
      if (!root.adoptedStyleSheets.includes(this.sheet)) root.adoptedStyleSheets.push(this.sheet);
  }

  /** What has happened since the last call. */
  take(): { touched: boolean; changed: boolean } {
    if (this.observer.takeRecords().length > 0) this.note();
    const { touched, changed } = this;
    this.touched = this.changed = false;
    return { touched, changed };
  }

  private watchShadow(root: ShadowRoot): ShadowRoot {
    this.shadows.add(root);
    this.watch(root);
    this.onShadow(root);
    return root;
  }

  private watch(root: Document | ShadowRoot): void {
    this.observer.observe(root, { subtree: true, childList: true, attributes: true, characterData: true });
    const options = { capture: true, passive: true, signal: staying };
    for (const type of EVENTS) root.addEventListener(type, () => this.note(), options);
    for (const type of TOUCHES)
      root.addEventListener(
        type,
        () => {
          this.touched = true;
        },
        options,
      );
  }
}
