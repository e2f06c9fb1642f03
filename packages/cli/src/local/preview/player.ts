import type { PreviewScene, PreviewStep } from "@teasr/live/preview-state";
import { fill, h } from "../dom.ts";
import { pictureOf, urlOf } from "./files.ts";

/** A scene's film or still, with its steps. Choosing a step shows the frame that it ends on. */
export class PreviewPlayer {
  readonly name: string;
  readonly screen = h("div");
  readonly steps: HTMLElement | undefined;
  chosen: number | undefined;
  private readonly video: HTMLVideoElement | undefined;
  private readonly rows = new Map<PreviewStep, HTMLElement[]>();
  /** Stands in for the video at a step whose end that does not show. */
  private readonly standIn = h("div", { hidden: true, onclick: () => this.toggle() });
  private frame = 0;
  private readonly head = h("i");
  private readonly clock = h("span", { class: "clock" });
  private readonly button = h("button", { class: "plain", "data-key": "play", onclick: () => this.toggle() }, "Play");

  constructor(
    private readonly scene: PreviewScene,
    config: string,
    private readonly askForFilm: () => void,
    chosen: number | undefined,
  ) {
    const { name, film, still, scale, steps, failedStep } = scene;
    this.name = name;
    for (const step of steps) {
      const { number, line, text, type, hidden } = step;
      const kind = `step${hidden ? " hidden" : ""}${number === failedStep ? " failed" : ""}`;
      const row = h(
        "button",
        { class: kind, "data-key": `${name} step ${number}`, onclick: () => this.choose(step) },
        h("b", {}, `${number}`),
        h("span", {}, type, hidden && " (hidden)"),
        h("small", {}, `${config}:${line}`),
        h("pre", {}, text),
      );
      this.rows.set(step, [row]);
    }
    const items = [...this.rows.values()].map(([row]) => h("li", {}, row));
    this.steps =
      steps.length > 0 ? h("section", { class: "steps" }, h("h3", {}, "Steps"), h("ol", {}, items)) : undefined;
    if (still && !film) this.show(still);
    if (!film) return;

    const video = h("video", {
      src: urlOf(film.id),
      loop: true,
      playsinline: true,
      "aria-label": `The film of ${name}`,
      onclick: () => this.toggle(),
    });
    this.video = Object.assign(video, { muted: true });
    video.addEventListener("loadedmetadata", () => video.style.setProperty("width", `${video.videoWidth / scale}px`));
    for (const type of ["play", "pause", "seeked"]) video.addEventListener(type, () => this.follow());
    fill(
      this.screen,
      h("div", { class: "screen" }, video, this.standIn),
      h("div", { class: "controls" }, this.button, this.timeline(film.duration), this.clock),
    );
    const before = steps.find(({ number }) => number === chosen);
    if (before) this.choose(before);
    else if (!matchMedia("(prefers-reduced-motion)").matches) this.toggle();
  }

  toggle(): void {
    if (this.video?.paused) {
      this.chosen = undefined;
      this.showInstead(undefined);
      this.video.play().catch(() => {});
    } else this.video?.pause();
  }

  move(by: number): void {
    const { steps } = this.scene;
    const at = steps.findIndex((step) => this.rows.get(step)?.[0]?.hasAttribute("aria-current"));
    const next = steps[Math.max(0, Math.min(steps.length - 1, at + by))];
    if (!next) return;
    this.choose(next);
    this.rows.get(next)?.[0]?.focus();
  }

  private choose(step: PreviewStep): void {
    const { video, scene } = this;
    this.chosen = step.number;
    this.mark(step);
    if (!video && step.picture) this.show(step.picture);
    else if (!video && scene.status === "ok") this.askForFilm();
    // A step that the film leaves out has the frame of the last one before it.
    const span = scene.steps.findLast((one) => one.number <= step.number && one.span)?.span;
    video?.pause();
    this.showInstead(step.picture);
    if (video) video.currentTime = Math.max(0, (span?.[1] ?? 0) - 1) / 1000;
  }

  private show(id: string): void {
    fill(this.screen, h("div", { class: "screen" }, pictureOf(id, `The picture of ${this.name}`, this.scene.scale)));
  }

  private showInstead(id: string | undefined): void {
    if (!this.video) return;
    fill(this.standIn, id && pictureOf(id, `The end of step ${this.chosen}`, this.scene.scale));
    [this.video.hidden, this.standIn.hidden] = [Boolean(id), !id];
  }

  private timeline(duration: number): HTMLElement {
    const share = (ms: number): string => `${(100 * ms) / duration}%`;
    const pieces = this.scene.steps.flatMap((step) => {
      const [from = 0, to = 0] = step.span ?? [];
      if (to <= from) return [];
      const piece = h(
        "span",
        {
          title: `${step.number} ${step.type}`,
          class: step.type.startsWith("wait") ? "pause" : undefined,
          onclick: () => this.choose(step),
        },
        `${step.number}`,
      );
      Object.assign(piece.style, { left: share(from), width: share(to - from) });
      this.rows.get(step)?.push(piece);
      return [piece];
    });
    const seek = (event: PointerEvent): void => {
      const { left, width } = bar.getBoundingClientRect();
      if (!this.video || event.buttons !== 1 || (event.type === "pointerdown" && event.target !== bar)) return;
      this.video.pause();
      this.showInstead(undefined);
      [this.chosen, this.video.currentTime] = [undefined, (((event.clientX - left) / width) * duration) / 1000];
    };
    // Hidden from screen readers, since the list of steps offers the same by keyboard.
    const bar = h(
      "div",
      { class: "timeline", "aria-hidden": true, onpointerdown: seek, onpointermove: seek },
      pieces,
      this.head,
    );
    return bar;
  }

  private follow(): void {
    const { video, scene } = this;
    if (!video?.isConnected || !scene.film) return;
    const now = video.currentTime * 1000;
    this.head.style.left = `${Math.min(100, (100 * now) / scene.film.duration)}%`;
    fill(this.clock, `${(now / 1000).toFixed(1)} s`);
    if (this.button.textContent !== (video.paused ? "Play" : "Pause"))
      fill(this.button, video.paused ? "Play" : "Pause");
    if (this.chosen === undefined) this.mark(scene.steps.find(({ span }) => span && span[0] <= now && now < span[1]));
    cancelAnimationFrame(this.frame);
    if (!video.paused) this.frame = requestAnimationFrame(() => this.follow());
  }

  private mark(current: PreviewStep | undefined): void {
    for (const [step, elements] of this.rows)
      for (const element of elements) element.ariaCurrent = step === current ? "step" : null;
  }
}
