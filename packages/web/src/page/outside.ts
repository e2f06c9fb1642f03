import type { Changes } from "./changes.ts";
import { patchConstructor, patchMethod } from "./patch.ts";

const RELOAD_CHANNEL =
  /vite-(hmr|ping)|webpack[-_]hmr|_next\/(webpack-)?hmr|turbopack-hmr|_nuxt\/|\/esbuild$|livereload|browser-sync|sockjs-node|rsbuild-hmr|_bun\/hmr/;

/** Tracks what the page depends on that teasr's clock does not drive. */
export class Outside {
  /** Work that will end, and connections and workers that may speak at any time. */
  pending = 0;
  private readonly live = new Set<object>();

  constructor(private readonly changes: Changes) {
    const promising: [object | undefined, string][] = [
      [window, "fetch createImageBitmap"],
      [Response.prototype, "json text blob arrayBuffer"],
      [Blob.prototype, "text arrayBuffer"],
      [HTMLImageElement.prototype, "decode"],
      [WebAssembly, "compile instantiate compileStreaming instantiateStreaming"],
      [window.SubtleCrypto?.prototype, "digest encrypt decrypt sign verify importKey deriveKey deriveBits generateKey"],
    ];
    for (const [owner, names] of promising) {
      for (const name of names.split(" "))
        patchMethod(owner, name, (call) => (call() as Promise<unknown>).finally(this.begin()));
    }
    const until = (events: string[], target: unknown): void => {
      const end = this.begin();
      for (const type of events) (target as EventTarget).addEventListener(type, end);
    };
    const resultUntil =
      (events: string[]) =>
      (call: () => unknown): unknown => {
        const result = call();
        until(events, result);
        return result;
      };
    patchMethod(XMLHttpRequest.prototype, "send", (call, self) => {
      until(["loadend"], self);
      return call();
    });
    patchMethod(IDBFactory.prototype, "open", resultUntil(["success", "error", "blocked"]));
    patchMethod(IDBDatabase.prototype, "transaction", resultUntil(["complete", "abort"]));

    for (const name of ["WebSocket", "EventSource", "Worker", "SharedWorker"]) {
      patchConstructor<EventTarget>(name, (source, args) => {
        if (!name.includes("Worker") && args.some((arg) => RELOAD_CHANNEL.test(String(arg)))) return;
        this.live.add(source);
        source.addEventListener("close", () => this.live.delete(source));
      });
    }
    const ending = (call: () => unknown, self: unknown): unknown => {
      this.live.delete(self as object);
      return call();
    };
    patchMethod(EventSource.prototype, "close", ending);
    patchMethod(Worker.prototype, "terminate", ending);
  }

  get isLive(): boolean {
    // An animated image plays on the browser's own clock.
    return (
      this.live.size > 0 ||
      this.visibleImages().some(({ currentSrc }) => /\.(gif|apng)($|\?)|^data:image\/gif.{500}/i.test(currentSrc))
    );
  }

  visibleImages(): HTMLImageElement[] {
    return this.changes.all<HTMLImageElement>("img").filter((image) => {
      const { top, bottom, left, right } = image.getBoundingClientRect();
      return bottom >= 0 && top < innerHeight && right >= 0 && left < innerWidth && image.checkVisibility();
    });
  }

  private begin(): () => void {
    let isOver = false;
    this.pending++;
    return () => {
      if (!isOver) this.pending--;
      isOver = true;
      this.changes.touched = true;
    };
  }
}
