import { openImage } from "@teasr/encoder";
import { crop, type Rect, scaleRect } from "@teasr/encoder/frame";
import { drawCellImage } from "../draw/images.ts";
import { type Glyph, marksOf, type RowMarks } from "../draw/marks.ts";
import type { Metrics } from "../draw/rules.ts";
import { type GlyphFit, Tiles } from "../draw/tiles.ts";
import type { Typeface } from "../fonts/typeface.ts";
import type { CellImage, ImageStrip, Screen } from "../screen.ts";
import { type TerminalTheme, themeOf } from "../themes.ts";
import { type SvgDefinitions, short } from "./svg-definitions.ts";
import { SvgFonts } from "./svg-fonts.ts";

export function escapeXml(text: string): string {
  // XML has no way at all to write most control characters.
  return text
    .replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`)
    .replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, "\ufffd");
}

/** Writes a screen's rows as SVG, with real text. What rows share goes into `defs` and `css`. */
export class SvgRows {
  readonly metrics: Metrics;
  readonly fonts: SvgFonts;
  private readonly tiles: Tiles;
  private readonly sharpTiles: Tiles;
  private readonly fits = new Map<string, GlyphFit>();
  private readonly rows = new Map<string, string>();
  private readonly classes = new Map<string, string>();

  constructor(
    private readonly typeface: Typeface,
    private readonly theme: TerminalTheme,
    private readonly defs: SvgDefinitions,
    hasOutlines: boolean,
  ) {
    this.metrics = typeface.metrics(1);
    this.fonts = new SvgFonts(typeface, hasOutlines ? defs : undefined);
    this.tiles = new Tiles(typeface, this.metrics);
    this.sharpTiles = new Tiles(typeface, typeface.metrics(3));
  }

  /** One element for each row that shows anything. */
  elements({ lines, cursor, colors }: Screen): string[] {
    const theme = themeOf({ colors }, this.theme);
    const [palette, { ligatures }] = [JSON.stringify(colors), this.typeface.choice];
    return lines.flatMap((line, y) => {
      const own = cursor?.y === y ? cursor : undefined;
      if (line.spans.length === 0 && !own) return [];
      const key = JSON.stringify([line.spans, own?.x, own?.shape]) + palette;
      const id =
        this.rows.get(key) ??
        this.defs.define("g", `>${this.markup(marksOf(line, own, theme, this.metrics, ligatures))}</g>`);
      this.rows.set(key, id);
      return [`<use href="#${id}" y="${y * this.metrics.height}"/>`];
    });
  }

  /** The elements that lie under a screen's text: the background that its program has set, and its pictures. */
  async underlay({ cols, lines, colors, images = {} }: Screen): Promise<[ground: string[], pictures: string[]]> {
    const { width, height } = this.metrics;
    const ground = colors?.background
      ? [`<rect width="${cols * width}" height="${lines.length * height}" fill="${colors.background}"/>`]
      : [];
    const blocks: (ImageStrip & { y: number; rows: number })[] = [];
    lines.forEach(({ strips = [] }, y) => {
      for (const strip of strips) {
        const above = blocks.find(
          (one) =>
            one.y + one.rows === y &&
            one.row + one.rows === strip.row &&
            (["image", "x", "columns", "column"] as const).every((key) => one[key] === strip[key]),
        );
        if (above) above.rows++;
        else blocks.push({ ...strip, y, rows: 1 });
      }
    });
    const pictures: string[] = [];
    for (const { image, x, y, columns, rows, column, row } of blocks) {
      const part = { x: column * width, y: row * height, width: columns * width, height: rows * height };
      const id = await this.picture(image, images[image] as CellImage, part);
      if (id) pictures.push(`<use href="#${id}" x="${x * width}" y="${y * height}"/>`);
    }
    return [ground, pictures];
  }

  /** Only the part that shows is embedded, since the rest may be masked. */
  private async picture(name: string, image: CellImage, part: Rect): Promise<string | undefined> {
    const key = JSON.stringify([name, part]);
    if (this.rows.has(key)) return this.rows.get(key);
    const sharpness = image.raw && image.raw.width <= image.width ? 1 : 2;
    const bitmap = await drawCellImage(image, { x: sharpness, y: sharpness });
    if (!bitmap) return undefined;
    const png = await (await openImage(crop(bitmap, scaleRect(part, sharpness)))).png().toBuffer();
    const href = `data:image/png;base64,${png.toString("base64")}`;
    this.rows.set(key, this.defs.define("image", `width="${part.width}" height="${part.height}" href="${href}"/>`));
    return this.rows.get(key);
  }

  async css(): Promise<string> {
    const rules = [...this.classes].map(([rule, name]) => `.${name}{${rule}}`);
    return `${await this.fonts.css()}text{white-space:pre;font-variant-ligatures:none;font-kerning:none}${rules.join("")}`;
  }

  private markup({ backgrounds, glyphs, shapes }: RowMarks): string {
    const { width, height } = this.metrics;
    const boxes = backgrounds.map(
      ({ x, columns, color }) =>
        `<path d="M${x * width} 0h${columns * width}v${height}H${x * width}z" fill="${color}" shape-rendering="crispEdges"/>`,
    );
    const figures = shapes.map(({ x, columns, color, shape: { path, stroke, opacity } }) => {
      const paint = stroke ? `fill="none" stroke="currentColor" stroke-width="${stroke}"` : 'fill="currentColor"';
      const crisp = /[aAqL]/.test(path) ? "" : ' shape-rendering="crispEdges"';
      const one = this.defs.define("path", `d="${path}" ${paint}${opacity ? ` opacity="${opacity}"` : ""}${crisp}/>`);
      return `<use href="#${this.repeated(one, columns)}" x="${x * width}" color="${color}"/>`;
    });
    return [...boxes, ...this.runsOf(glyphs).map((run) => this.text(run)), ...figures].join("");
  }

  /** Repeats a shape by doubling, so that a line of 100 cells needs only a few definitions. */
  private repeated(id: string, count: number): string {
    if (count === 1) return id;
    const half = 2 ** Math.ceil(Math.log2(count) - 1);
    const second = `<use href="#${this.repeated(id, count - half)}" x="${half * this.metrics.width}"/>`;
    return this.defs.define("g", `><use href="#${this.repeated(id, half)}"/>${second}</g>`);
  }

  /** Neighbours in one style share a `<text>`, as long as each is as wide as the font's letters. */
  private runsOf(glyphs: Glyph[]): Glyph[] {
    const runs: Glyph[] = [];
    const isPlain = ({ text, isJoined }: Glyph): boolean =>
      !isJoined && /^[ -~\u00a1-\u00ac\u00ae-\u00ff]+$/.test(text);
    for (const glyph of glyphs) {
      const last = runs.at(-1);
      const isAlike = last?.color === glyph.color && last.bold === glyph.bold && last.italic === glyph.italic;
      if (!isAlike || !isPlain(last) || !isPlain(glyph)) runs.push({ ...glyph });
      else
        Object.assign(last, { text: last.text.padEnd(glyph.x - last.x) + glyph.text, columns: glyph.x + 1 - last.x });
    }
    return runs;
  }

  private text(run: Glyph): string {
    const isOne =
      run.isJoined || run.columns === 1 || run.text.length !== run.columns || !/^[ -\u00ff]+$/.test(run.text);
    const lead = isOne ? run : { ...run, text: "M", columns: 1 };
    const key = JSON.stringify([lead.text, lead.bold, lead.italic]);
    const fit = this.fits.get(key) ?? this.tiles.fit(lead);
    this.fits.set(key, fit);
    const left = run.x * this.metrics.width;
    if (fit.selection.isColor) return `<use href="#${this.emoji(run)}" x="${left}"/>`;
    const { text, bold, italic, isJoined } = run;
    const pitch = isOne && !isJoined ? undefined : this.metrics.width;
    const shape = this.fonts.outline({
      text,
      bold,
      italic,
      isJoined,
      pitch,
      families: fit.selection.families,
      size: fit.fontSize,
    });
    if (shape) return `<use href="#${shape}" x="${short(left + fit.x)}" y="${fit.baseline}" fill="${run.color}"/>`;
    const family = this.fonts.use(fit.selection.families, run.text, "monospace", run.isJoined);
    const rule = `font:${run.italic ? "italic " : ""}${run.bold ? "700 " : ""}${short(fit.fontSize)}px ${family}${run.isJoined ? ";font-variant-ligatures:normal" : ""}`;
    const name = this.classes.get(rule) ?? `t${this.classes.size}`;
    this.classes.set(rule, name);
    if (run.isJoined)
      return `<text transform="matrix(${this.tiles.stretch.toFixed(4)} 0 0 1 ${left} ${fit.baseline})" class="${name}" fill="${run.color}">${escapeXml(run.text)}</text>`;
    const length = isOne
      ? ""
      : ` textLength="${short((run.columns - 1) * this.metrics.width + this.typeface.advance)}"`;
    return `<text x="${short(left + fit.x)}" y="${fit.baseline}" class="${name}" fill="${run.color}"${length}>${escapeXml(run.text)}</text>`;
  }

  private emoji(glyph: Glyph): string {
    const tile = this.sharpTiles.glyph(glyph);
    const { createCanvas, ImageData } = this.typeface.registry.canvas;
    const canvas = createCanvas(tile.width, this.metrics.height * 3);
    if ("bitmap" in tile)
      canvas.getContext("2d").putImageData(new ImageData(new Uint8ClampedArray(tile.bitmap.data), tile.width), 0, 0);
    const box = `x="${short(tile.left / 3)}" width="${short(tile.width / 3)}" height="${this.metrics.height}"`;
    return this.defs.define(
      "image",
      `${box} aria-label="${escapeXml(glyph.text)}" href="${canvas.toDataURL("image/png")}"/>`,
    );
  }
}
