import { statSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { OutlineFont } from "@teasr/cells";
import { installedFonts } from "@teasr/system";
import { type Engine, replaceFunction, textAt } from "./engine.ts";

interface Script {
  language: string;
  encoding: string;
  /** What a font must have to serve. */
  sample: string;
  /** In the names of fonts whose shapes are this language's. */
  region: RegExp;
}

/** By the Windows character set with which PDFium asks. Other scripts are left to its own fonts. */
const SCRIPTS: Record<number, Script | undefined> = {
  128: {
    language: "Japanese",
    encoding: "shift_jis",
    sample: "あア日本語",
    region: /jp|japan|hira|ipa|meiryo|^yu|^ms-/i,
  },
  129: { language: "Korean", encoding: "euc-kr", sample: "한국어", region: /kr|korea|nanum|malgun|apple(sd|myungjo)/i },
  134: { language: "Chinese", encoding: "gbk", sample: "简体语", region: /sc\b|cn\b|gb\b|yahei|simsun/i },
  136: { language: "Chinese", encoding: "big5", sample: "繁體語", region: /tc\b|tw\b|jhenghei|mingliu/i },
};
const SERIF = /serif|mincho|min\b|ming|song|sun\b|myeongjo|myungjo|batang/i;
const HEAVY_OR_LIGHT = /bold|black|heavy|medium|light|thin/i;
const [SERIF_FAMILY, BOLD_WEIGHT] = [0x10, 600];
// Where FPDF_SYSFONTINFO keeps its functions.
const [MAP_FONT, GET_FONT_DATA] = [12, 20];

/** A font that a PDF names and does not hold. */
export interface WantedFont {
  name: string;
  script: Script;
  isSerif: boolean;
  isBold: boolean;
  standIn?: { bytes: Buffer; font: OutlineFont };
}

/** Stands in for the CJK fonts that a PDF leaves out, since PDFium cannot see the machine's. */
export class StandInFonts {
  readonly wanted: WantedFont[] = [];

  /** Notes what the engine asks for, and gives it what has been found so far. */
  serve(engine: Engine): void {
    const { wanted } = this;
    const info = engine._FPDF_GetDefaultSystemFontInfo();
    const source = engine.wasmExports.malloc(64);
    engine.HEAPU8.copyWithin(source, info, info + 64);
    // Only the two functions that find and read a font are kept. PDFium passes over the others if they are null.
    for (let field = 4; field < 64; field += 4)
      if (field !== MAP_FONT && field !== GET_FONT_DATA) engine.HEAPU32[(source + field) / 4] = 0;
    replaceFunction(engine, source + MAP_FONT, 7, (_, weight = 0, _italic, charset = 0, family = 0, face = 0) => {
      const [script, name] = [SCRIPTS[charset], textAt(engine, face)];
      if (!script) return 0;
      const isBold = weight >= BOLD_WEIGHT || /bold/i.test(name);
      const at = wanted.findIndex((one) => one.name === name && one.script === script && one.isBold === isBold);
      if (at < 0) wanted.push({ name, script, isBold, isSerif: Boolean(family & SERIF_FAMILY) || SERIF.test(name) });
      return wanted[at]?.standIn ? at + 1 : 0;
    });
    replaceFunction(engine, source + GET_FONT_DATA, 5, (_, handle = 0, table, buffer = 0, size = 0) => {
      const bytes = table === 0 ? wanted[handle - 1]?.standIn?.bytes : undefined;
      if (bytes && size >= bytes.length) engine.HEAPU8.set(bytes, buffer);
      return bytes?.length ?? 0;
    });
    engine._FPDF_SetSystemFontInfo(source);
  }

  /** Looks among the machine's fonts. False if it has none of use. */
  async find(): Promise<boolean> {
    for (const one of this.wanted) one.standIn = await standInFor(one);
    return this.wanted.some(({ standIn }) => standIn);
  }
}

async function standInFor({ name, script, isSerif, isBold }: WantedFont): Promise<WantedFont["standIn"]> {
  const squash = (text: string): string => text.toLowerCase().replace(/[^a-z\d]/g, "");
  const ranked = installedFonts().map((face) => {
    const virtues = [
      squash(face.name) === squash(name),
      script.region.test(face.name),
      SERIF.test(face.name) === isSerif,
      isBold ? /bold/i.test(face.name) : !HEAVY_OR_LIGHT.test(face.name),
      !/mono/i.test(face.name),
    ];
    const size = statSync(face.path, { throwIfNoEntry: false })?.size ?? 0;
    return { ...face, size, rank: virtues.reduce((sum, has) => 2 * sum + Number(has), 0) };
  });
  // A CJK font is large, so this order opens few others.
  for (const { name, path, index } of ranked.sort((a, b) => b.rank - a.rank || b.size - a.size)) {
    const bytes = await readFile(path).catch(() => undefined);
    const font = bytes && (await OutlineFont.of(bytes, name));
    if (font && [...script.sample].every((character) => font.covers(character)))
      return { bytes: withFaceFirst(bytes, index), font };
  }
  return undefined;
}

/** PDFium reads the first face of a collection. */
function withFaceFirst(bytes: Buffer, index: number): Buffer {
  if (index === 0) return bytes;
  const copy = Buffer.from(bytes);
  copy.writeUInt32BE(bytes.readUInt32BE(12 + 4 * index), 12);
  return copy;
}
