import type { PDFiumDocument, PDFiumLibrary } from "@hyzyla/pdfium";

// Everything that reaches past the library's public API is here.

type Call =
  | "FPDF_ClosePage"
  | "FPDF_GetDefaultSystemFontInfo"
  | "FPDF_GetFormType"
  | "FPDF_LoadPage"
  | "FPDF_SetSystemFontInfo"
  | `FPDFAnnot_${"GetFlags" | "GetStringValue" | "GetSubtype" | "HasKey"}`
  | "FPDFBitmap_Destroy"
  | `FPDFFont_${"GetBaseFontName" | "GetFontData" | "GetGlyphPath" | "GetIsEmbedded"}`
  | `FPDFFormObj_${"CountObjects" | "GetObject"}`
  | "FPDFImageObj_GetBitmap"
  | `FPDFPage_${"CloseAnnot" | "CountObjects" | "Flatten" | "GetAnnot" | "GetAnnotCount" | "GetObject"}`
  | "FPDFPageObj_GetType"
  | `FPDFText_${"ClosePage" | "CountChars" | "GetTextObject" | "GetUnicode" | "HasUnicodeMapError" | "LoadPage"}`
  | `FPDFTextObj_${"GetFont" | "GetTextRenderMode"}`;

type Callback = (...args: number[]) => number;

/** PDFium's C functions and its memory. Pointers and handles are numbers. */
export type Engine = Record<`_${Call}`, Callback> & {
  HEAPU8: Uint8Array;
  HEAPU32: Uint32Array;
  wasmExports: { malloc(size: number): number; __indirect_function_table: WebAssembly.Table };
};

export function engineOf(library: PDFiumLibrary): Engine {
  return (library as unknown as { module: Engine }).module;
}

export function handleOf(document: PDFiumDocument): number {
  return (document as unknown as { documentIdx: number }).documentIdx;
}

export function textAt({ HEAPU8 }: Engine, pointer: number): string {
  return Buffer.from(HEAPU8.subarray(pointer, HEAPU8.indexOf(0, pointer))).toString("latin1");
}

/** A copy that lives as long as the engine. */
export function pointerTo(engine: Engine, text: string): number {
  const pointer = engine.wasmExports.malloc(text.length + 1);
  engine.HEAPU8.set(Buffer.from(`${text}\0`, "latin1"), pointer);
  return pointer;
}

/**
 * Makes the function pointer that is stored at `address` call `callback`, which takes `count` numbers. The engine's
 * table of functions cannot grow, so the old function's place in it is taken over.
 */
export function replaceFunction(engine: Engine, address: number, count: number, callback: Callback): void {
  // The table holds only WebAssembly's functions, so this module imports one and exports it again.
  const [I32, FUNCTION, NAME] = [0x7f, 0x60, [1, 0x66]];
  const section = (id: number, entry: number[]): number[] => [id, entry.length + 1, 1, ...entry];
  const bytes = Uint8Array.from([
    ...Buffer.from("\0asm\x01\0\0\0"),
    ...section(1, [FUNCTION, count, ...Array<number>(count).fill(I32), 1, I32]),
    ...section(2, [...NAME, ...NAME, 0, 0]),
    ...section(7, [...NAME, 0, 0]),
  ]);
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(bytes), { f: { f: callback } });
  engine.wasmExports.__indirect_function_table.set(engine.HEAPU32[address / 4] as number, exports.f);
}
