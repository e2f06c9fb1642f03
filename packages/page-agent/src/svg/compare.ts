export interface SvgComparison {
  svg: string;
  /** The true picture as base64, and the part of it that counts. */
  png: string;
  crop: { x: number; y: number; width: number; height: number };
  /** In CSS pixels. */
  width: number;
  height: number;
  cell: number;
}

/**
 * Runs in an empty page, and so uses nothing outside itself. Returns the indexes of the cells in which the SVG differs
 * from the truth by more than two ways of smoothing an edge do.
 */
export async function differingCells({ svg, png, crop, width, height, cell }: SvgComparison): Promise<number[]> {
  const [BAND, SHARPEST, MEAN, LINE, SHIFT] = [1024, 72, 14, 5, 3];
  const load = async (blob: Blob): Promise<HTMLImageElement> => {
    const image = Object.assign(new Image(), { src: URL.createObjectURL(blob) });
    await image.decode();
    URL.revokeObjectURL(image.src);
    return image;
  };
  const bytes = await (await fetch(`data:image/png;base64,${png}`)).blob();
  const [drawn, truth] = await Promise.all([
    load(new Blob([svg], { type: "image/svg+xml" })),
    createImageBitmap(bytes),
  ]);
  const density = crop.width / width;
  const contextOf = (factor: number, rows: number): OffscreenCanvasRenderingContext2D => {
    const canvas = new OffscreenCanvas(Math.round(width * factor), Math.round(rows * factor));
    return canvas.getContext("2d", { willReadFrequently: true }) as OffscreenCanvasRenderingContext2D;
  };
  /** Both are drawn as large as the truth, and then shrunk alike, over a colour that no page has behind it. */
  const pixelsOf = (image: CanvasImageSource, x: number, y: number, rows: number): Uint8ClampedArray => {
    const [large, small] = [contextOf(density, rows), contextOf(1, rows)];
    large.drawImage(image, -x, -y);
    Object.assign(small, { fillStyle: "#7a8a6a", imageSmoothingQuality: density > 2 ? "high" : "low" }).fillRect(
      0,
      0,
      width,
      rows,
    );
    small.drawImage(large.canvas, 0, 0, width, rows);
    return small.getImageData(0, 0, width, rows).data;
  };

  const lines = new Int32Array(2 * cell);
  const differs = (a: Uint8ClampedArray, b: Uint8ClampedArray, left: number, top: number, rows: number): boolean => {
    const [across, down] = [Math.min(width - left, cell), Math.min(rows - top, cell)];
    for (let channel = 0; channel < 3; channel++) {
      let [sum, least, most] = [0, 255, 0];
      lines.fill(0);
      for (let y = 0; y < down; y++) {
        for (let x = 0, at = 4 * ((top + y) * width + left) + channel; x < across; x++, at += 4) {
          const own = b[at] as number;
          const off = (a[at] as number) - own;
          if (off > SHARPEST || off < -SHARPEST) return true;
          sum += off < 0 ? -off : off;
          (lines[y] as number) += off;
          (lines[cell + x] as number) += off;
          if (own < least) least = own;
          if (own > most) most = own;
        }
      }
      // The fainter what is there, the less it may be off by: as a whole, and along a row or a column, as a rule is.
      const range = most - least;
      if (sum / (across * down) > Math.min(MEAN, SHIFT + range / 12)) return true;
      if (sum > 0 && lines.some((off) => Math.abs(off) / cell > LINE + range / 5)) return true;
    }
    return false;
  };

  const [columns, found] = [Math.ceil(width / cell), [] as number[]];
  for (let from = 0; from < height; from += BAND) {
    const rows = Math.min(BAND, height - from);
    const [a, b] = [pixelsOf(drawn, 0, from * density, rows), pixelsOf(truth, crop.x, crop.y + from * density, rows)];
    for (let top = 0; top < rows; top += cell)
      for (let left = 0; left < width; left += cell)
        if (differs(a, b, left, top, rows)) found.push(((from + top) / cell) * columns + left / cell);
  }
  truth.close();
  return found;
}
