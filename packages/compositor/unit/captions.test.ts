import { expect, test } from "vitest";
import { layOut } from "../src/layout.ts";
import { captionOverlay } from "../src/overlays/captions.ts";

const SURFACE = { width: 600, height: 600 };
const graphics = { widthOf: (text, size) => text.length * size * 0.5 };

function placeOf(text, margin) {
  const layout = layOut({ frame: "none", padding: 0, radius: 10, margin }, SURFACE, SURFACE);
  const overlay = captionOverlay(graphics, [{ kind: "caption", text, at: 0, until: 0 }]);
  const [{ y, height }] = overlay.spritesAt({ time: 0, layout });
  if (y + height > layout.size.height) return "cut off";
  return y >= margin + SURFACE.height ? "under" : y + height <= margin + SURFACE.height ? "inside" : "across";
}

test("puts a caption under the window where it fits, and else inside", () => {
  const places = [0, 20, 36, 44, 56, 90].map((margin) => placeOf("Hello", margin));
  expect(places).toEqual(["inside", "inside", "inside", "under", "under", "under"]);
});

test.each([1, 30])("never puts a caption of %i words across the window's edge", (words) => {
  const places = Array.from({ length: 150 }, (_, margin) => placeOf("word ".repeat(words), margin));
  expect(new Set(places)).toEqual(new Set(["inside", "under"]));
});
