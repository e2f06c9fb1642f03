// The entry of the code that runs in a worker, before its own. The worker's date runs in real time, from the page's.

import { installDate } from "./clock/date.ts";

export function install(offset: number): void {
  const realDate = Date.now;
  const timeOrigin = performance.timeOrigin + offset;
  installDate(() => realDate() + offset);
  Object.defineProperty(performance, "timeOrigin", { value: timeOrigin });
}
