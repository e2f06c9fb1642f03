import { patchMethod } from "../patch.ts";

const realDate = Date.now;

/** Gives a worker whose script is a blob the page's date. `prelude` is what does that in a worker, given its offset. */
export function dateBlobWorkers(prelude: string): void {
  const blobs = new Map<string, Blob>();
  const { createObjectURL } = URL;
  patchMethod(URL, "createObjectURL", (call, _self, [blob]) => {
    const url = call() as string;
    if (blob instanceof Blob) blobs.set(url, blob);
    return url;
  });
  patchMethod(URL, "revokeObjectURL", (call, _self, [url]) => {
    blobs.delete(String(url));
    return call();
  });
  // A shared worker is told by its address, which must stay.
  window.Worker = Worker.prototype.constructor = new Proxy(Worker, {
    construct(target, [url, ...rest], newTarget) {
      const blob = blobs.get(String(url));
      const dated = blob && new Blob([`${prelude}(${Date.now() - realDate()});`, blob], { type: "text/javascript" });
      return Reflect.construct(target, [dated ? createObjectURL(dated) : url, ...rest], newTarget);
    },
  });
}
