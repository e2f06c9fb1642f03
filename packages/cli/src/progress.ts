import { detailsOf, formatBytes, type ProgressEvent, type Report, type SceneReport, sizeOf } from "@teasr/core";
import { paint, plural, shortPath } from "./style.ts";

const SPINNER = "⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏";
const PLAIN_UPDATE_MS = 10_000;

/** Tells a person how a run is going: a live line for each scene on a terminal, and plain lines elsewhere. */
export class Progress {
  private readonly isLive = process.stderr.isTTY && !process.env.CI && process.env.TERM !== "dumb";
  private readonly running = new Map<string, { text: string; saidAt: number }>();
  private readonly startedAt = performance.now();
  private readonly timer: NodeJS.Timeout | undefined;
  private drawnLines = 0;
  /** A crawl's search has a report of its own, but captures nothing. */
  private searches = 0;

  constructor(private readonly level: { verbose?: boolean; quiet?: boolean; check?: boolean; redraw?: boolean }) {
    if (this.isLive && !level.quiet) this.timer = setInterval(() => this.draw(), 80).unref();
  }

  on(event: ProgressEvent): void {
    if (event.type === "scene-end") this.ended(event.report);
    else if (this.level.quiet) return;
    else if (event.type === "message") this.draw(paint("dim", event.text));
    else if (event.type === "detail")
      this.level.verbose && this.draw(paint("dim", `${event.scene ? `${event.scene}: ` : ""}${event.text}`));
    else if (event.type === "scene-start") {
      this.running.set(event.scene, { text: "", saidAt: performance.now() });
      if (!this.isLive) this.draw(`${this.level.redraw ? "drawing" : "capturing"} ${event.scene}`);
    } else {
      const saidAt = this.running.get(event.scene)?.saidAt ?? 0;
      const isDue = !this.isLive && performance.now() - saidAt > PLAIN_UPDATE_MS;
      this.running.set(event.scene, { text: event.text, saidAt: isDue ? performance.now() : saidAt });
      if (isDue) this.draw(`${event.scene}: ${event.text}`);
    }
  }

  finish(report?: Report): void {
    clearInterval(this.timer);
    this.running.clear();
    if (!report || this.level.quiet) {
      this.draw();
      return;
    }
    const failed = report.failed ? `, ${paint("red", `${report.failed} failed`)}` : "";
    this.draw(
      `${plural(report.captured - this.searches, "scene")} ${this.level.check ? "current" : this.level.redraw ? "drawn" : "captured"}${failed} in ${secondsOf(performance.now() - this.startedAt)}`,
    );
  }

  private ended(report: SceneReport): void {
    const { name, error, files, unchanged, warnings, notes, duration_ms } = report;
    const { pagesFound } = detailsOf(report);
    if (pagesFound) this.searches++;
    this.running.delete(name);
    if (this.level.quiet && !error) return;
    const width = Math.max(...files.map((file) => shortPath(file).length));
    const describe = (file: string): string =>
      `${formatBytes(sizeOf(file))}${unchanged.includes(file) ? ", unchanged" : ""}`;
    this.draw(
      `${error ? paint("red", "✗") : paint("green", "✓")} ${paint("bold", name)} ${paint("dim", secondsOf(duration_ms))}`,
      ...(pagesFound ? [`  ${plural(pagesFound, "page")} found`] : []),
      ...files.map((file) => `  ${shortPath(file).padEnd(width)}  ${paint("dim", describe(file))}`),
      ...warnings.map((warning) => `  ${paint("yellow", "warning:")} ${warning}`),
      ...notes.map((note) => paint("dim", `  note: ${note}`)),
      ...(error ? [error] : []),
    );
  }

  /** Prints `lines` for good, with the live lines below them. */
  private draw(...lines: string[]): void {
    const spinner = paint("cyan", SPINNER.charAt(Math.floor(performance.now() / 80) % SPINNER.length));
    const live = this.timer
      ? [...this.running].slice(0, 8).map(([name, { text }]) => `${spinner} ${name} ${paint("dim", text)}`)
      : [];
    const erase = this.drawnLines ? `\x1b[${this.drawnLines}F\x1b[J` : "";
    this.drawnLines = live.length;
    // With wrapping off, a live line takes one row however long it is.
    const text =
      erase + [...lines, ...live.map((line) => `\x1b[?7l${line}\x1b[?7h`)].map((line) => `${line}\n`).join("");
    if (text) process.stderr.write(text);
  }
}

function secondsOf(ms: number): string {
  return `${(ms / 1000).toFixed(1)} s`;
}
