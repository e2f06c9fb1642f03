import { isUtf8 } from "node:buffer";
import { type Engine, pointerTo, textAt } from "./engine.ts";
import type { WantedFont } from "./fonts.ts";

const FULL_XFA = 2;
const [IMAGE, FORM] = [3, 5];
const INVISIBLE_TEXT = 3;
const [HIDDEN, NO_VIEW] = [2, 32];
const WIDGET = 20;
const MOST_NAMED = 10;
/** How the names of PDFium's last resorts start. A user has never heard of them. */
const OWN_FONTS = "Chrom";
// In the order of PDFium's numbers. A link and a closed pop-up have nothing to show.
const ANNOTATIONS =
  "unknown Text - FreeText Line Square Circle Polygon PolyLine Highlight Underline Squiggly StrikeOut Stamp Caret Ink - FileAttachment Sound Movie Widget Screen PrinterMark TrapNet Watermark 3D RichMedia XFAWidget Redact".split(
    " ",
  );
/** PDFium makes up a picture for these, which has no line breaks, no letters but Latin ones, and nothing outside its box. */
const GUESSED = ["FreeText", "Ink"];
const REMEDY = "Print it to a new PDF from a viewer that shows it.";

/** What a page's picture may show wrongly. It must not have been drawn yet. */
export function guessesOf(engine: Engine, document: number, index: number): string[] {
  const kinds = withPage(engine, document, index, (page) => annotationsWithoutPicture(engine, page));
  return kinds
    .filter((kind) => GUESSED.includes(kind))
    .map((kind) => `its ${kind} annotations have no picture of their own, and may be cut short. ${REMEDY}`);
}

function withPage<T>(engine: Engine, document: number, index: number, read: (page: number) => T): T {
  const page = engine._FPDF_LoadPage(document, index);
  const result = read(page);
  engine._FPDF_ClosePage(page);
  return result;
}

/** What a page holds and its picture lacks. It must have been drawn, and cannot be drawn again after this. */
export function omissionsOf(engine: Engine, document: number, index: number, wanted: WantedFont[]): string[] {
  const annotations = withPage(engine, document, index, (page) => {
    // PDFium has by now made a picture for each annotation that it can make one for.
    const undrawn = annotationsWithoutPicture(engine, page);
    // This puts the text of fields and notes among the page's own.
    engine._FPDFPage_Flatten(page, 0);
    return undrawn;
  });
  const absent = wanted.filter(({ standIn }) => !standIn);
  return withPage(engine, document, index, (page) => {
    const objects = objectsOf(engine, page);
    const lost = absent.length > 0 ? [] : [...lostText(engine, page, wanted)];
    return [
      engine._FPDF_GetFormType(document) === FULL_XFA && `its XFA form is not drawn. ${REMEDY}`,
      annotations.length > 0 &&
        `its ${annotations.join(" and ")} annotations have no picture, and are left out. ${REMEDY}`,
      objects.some((object) => isBrokenImage(engine, object)) &&
        `an image is damaged, and is left out. Export the PDF again.`,
      objects.length === 0 && "it is empty, or its content is damaged",
      ...absent.map(
        ({ name, script }) =>
          `its text in ${fontName(name, script.encoding)} is missing, since the PDF does not hold that font and this machine has no ${script.language} one. Embed the font, or install one such as Noto Sans CJK.`,
      ),
      ...lost.map(
        ([name, characters]) =>
          `${[...characters].slice(0, MOST_NAMED).join(" ")} cannot be drawn, since the PDF does not hold ${name.startsWith(OWN_FONTS) ? "its font" : fontName(name)}. Export it with its fonts embedded.`,
      ),
    ].filter((problem) => problem !== false);
  });
}

function annotationsWithoutPicture(engine: Engine, page: number): string[] {
  const [appearance, value] = [pointerTo(engine, "AP"), pointerTo(engine, "V")];
  const kinds = new Set<string>();
  for (let at = 0; at < engine._FPDFPage_GetAnnotCount(page); at++) {
    const annotation = engine._FPDFPage_GetAnnot(page, at);
    if (!annotation) continue;
    const kind = engine._FPDFAnnot_GetSubtype(annotation);
    // The length of an empty string is that of its two closing bytes.
    const isEmpty = kind === WIDGET && engine._FPDFAnnot_GetStringValue(annotation, value, 0, 0) <= 2;
    const isHidden = engine._FPDFAnnot_GetFlags(annotation) & (HIDDEN | NO_VIEW);
    if (!isEmpty && !isHidden && !engine._FPDFAnnot_HasKey(annotation, appearance))
      kinds.add(ANNOTATIONS[kind] ?? "unknown");
    engine._FPDFPage_CloseAnnot(annotation);
  }
  return [...kinds].filter((kind) => kind !== "-");
}

function objectsOf(engine: Engine, page: number): number[] {
  const within = (object: number): number[] =>
    engine._FPDFPageObj_GetType(object) === FORM
      ? Array.from({ length: engine._FPDFFormObj_CountObjects(object) }, (_, at) =>
          engine._FPDFFormObj_GetObject(object, at),
        ).flatMap(within)
      : [object];
  return Array.from({ length: engine._FPDFPage_CountObjects(page) }, (_, at) =>
    engine._FPDFPage_GetObject(page, at),
  ).flatMap(within);
}

function isBrokenImage(engine: Engine, object: number): boolean {
  if (engine._FPDFPageObj_GetType(object) !== IMAGE) return false;
  const bitmap = engine._FPDFImageObj_GetBitmap(object);
  if (bitmap) engine._FPDFBitmap_Destroy(bitmap);
  return !bitmap;
}

/** The characters that the stand-in for a font lacks, by that font's name. */
function lostText(engine: Engine, page: number, wanted: WantedFont[]): Map<string, Set<string>> {
  const [text, scratch] = [engine._FPDFText_LoadPage(page), engine.wasmExports.malloc(256)];
  const [lost, seen] = [new Map<string, Set<string>>(), new Set<string>()];
  for (let at = 0; at < engine._FPDFText_CountChars(text); at++) {
    const object = engine._FPDFText_GetTextObject(text, at);
    if (!object || engine._FPDFTextObj_GetTextRenderMode(object) === INVISIBLE_TEXT) continue;
    const [font, code] = [engine._FPDFTextObj_GetFont(object), engine._FPDFText_GetUnicode(text, at)];
    if (seen.has(`${font} ${code}`) || engine._FPDFFont_GetIsEmbedded(font)) continue;
    seen.add(`${font} ${code}`);
    // A Type 3 font is drawn from the PDF's own strokes, and has no data.
    engine._FPDFFont_GetFontData(font, 0, 0, scratch);
    if (!engine.HEAPU32[scratch / 4]) continue;
    const isUnknown = engine._FPDFText_HasUnicodeMapError(text, at) === 1;
    const character = isUnknown ? "some text" : String.fromCodePoint(code);
    if (!isUnknown && /[\s\p{Cc}\p{Default_Ignorable_Code_Point}]/u.test(character)) continue;
    const name = engine._FPDFFont_GetBaseFontName(font, scratch, 256) <= 256 ? textAt(engine, scratch) : "";
    // A machine's font draws a box for what it lacks, which has a path too.
    const isBox = wanted.find((one) => name.startsWith(one.name))?.standIn?.font.covers(character) === false;
    if (isUnknown || isBox || !engine._FPDFFont_GetGlyphPath(font, code, 12))
      lost.set(name, (lost.get(name) ?? new Set<string>()).add(character));
  }
  engine._FPDFText_ClosePage(text);
  return lost;
}

/** A name's bytes are UTF-8 or, from older programs, in the code page of the font's language. */
function fontName(bytes: string, encoding = "latin1"): string {
  const name = Buffer.from(bytes, "latin1");
  return new TextDecoder(isUtf8(name) ? "utf8" : encoding).decode(name) || "a font with no name";
}
