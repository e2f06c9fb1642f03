import { patchMethod } from "../patch.ts";
import type { Outside } from "./outside.ts";

/** What the browser does for the page on other threads. It ends by itself, and takes no time in the film. */
export function watchWork(outside: Outside): void {
  const promising: [owner: object | undefined, methods: string, name: string][] = [
    [window, "createImageBitmap", "the decoding of an image"],
    [OffscreenCanvas.prototype, "convertToBlob", "the encoding of an image"],
    [Blob.prototype, "text arrayBuffer bytes", "the reading of a file"],
    [WebAssembly, "compile instantiate", "the compiling of WebAssembly"],
    [window.Clipboard?.prototype, "writeText", "the clipboard"],
    [window.Cache?.prototype, "match matchAll keys delete", "the page's cache"],
    [window.CacheStorage?.prototype, "open match has keys delete", "the page's cache"],
    [window.ServiceWorkerContainer?.prototype, "register getRegistration getRegistrations", "a service worker"],
    [
      window.SubtleCrypto?.prototype,
      "digest encrypt decrypt sign verify importKey exportKey deriveKey deriveBits generateKey",
      "the page's cryptography",
    ],
  ];
  for (const [owner, methods, name] of promising)
    for (const method of methods.split(" "))
      patchMethod(owner, method, (call) => outside.track(call() as Promise<unknown>, name));
  // A lazy image that is out of sight is never decoded.
  patchMethod(HTMLImageElement.prototype, "decode", (call, image) =>
    outside.track(call() as Promise<void>, (image as HTMLImageElement).src.slice(0, 200), "minor"),
  );

  patchMethod(HTMLCanvasElement.prototype, "toBlob", (call, _self, args) => {
    const [callback] = args;
    if (typeof callback !== "function") return call();
    let resolve = (): void => {};
    const promise = new Promise<void>((done) => {
      resolve = done;
    });
    args[0] = (blob: Blob | null): void => {
      resolve();
      callback(blob);
    };
    call();
    void outside.track(promise, "the encoding of an image");
  });

  const until =
    (events: string[], name: string) =>
    (call: () => unknown, self: unknown): unknown => {
      const result = call();
      const ended = new Promise((resolve) => {
        for (const type of events) ((result ?? self) as EventTarget).addEventListener(type, resolve);
      });
      void outside.track(ended, name);
      return result;
    };
  patchMethod(IDBFactory.prototype, "open", until(["success", "error", "blocked"], "the page's database"));
  patchMethod(IDBDatabase.prototype, "transaction", until(["complete", "abort"], "the page's database"));
  for (const method of ["readAsText", "readAsDataURL", "readAsArrayBuffer", "readAsBinaryString"])
    patchMethod(FileReader.prototype, method, until(["loadend"], "the reading of a file"));
}
