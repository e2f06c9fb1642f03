import { CAPTURE, patchMethod } from "./patch.ts";

/** Returns a test for whether the page may have put something on the clipboard. */
export function watchClipboard(): () => boolean {
  let hasCopied = false;
  const note = (): void => {
    hasCopied = true;
  };
  for (const type of ["copy", "cut"]) addEventListener(type, note, CAPTURE);
  for (const name of ["write", "writeText"])
    patchMethod(window.Clipboard?.prototype, name, (call) => {
      note();
      return call();
    });
  return () => hasCopied;
}
