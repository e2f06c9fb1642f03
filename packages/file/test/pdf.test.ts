import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { still } from "../../../tests/support/decode.ts";
import { pageOf } from "../../../tests/support/pdf.ts";
import { project } from "../../../tests/support/project.ts";
import { squareFont } from "../../../tests/support/square-font.ts";

const HELVETICA = "<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>";
const FORM = `/AcroForm<</Fields[5 0 R]/DR<</Font<</H ${HELVETICA}>>>>>>`;
const FIELD = "/Type/Annot/Subtype/Widget/FT/Tx/T(a)/V(HHH)/F 4/Rect[0 0 144 72]";
const stream = (keys, text) => `<<${keys}/Length ${text.length}>>stream\n${text}\nendstream`;

/** A page with red text in a font that it does not hold. */
function textIn(name, ordering, encoding, digits) {
  const descriptor = `<</Type/FontDescriptor/FontName/${name}/Flags 6/FontBBox[0 0 1000 1000]/StemV 70>>`;
  const glyphs = `<</Type/Font/Subtype/CIDFontType2/BaseFont/${name}/CIDSystemInfo<</Registry(Adobe)/Ordering(${ordering})>>/FontDescriptor${descriptor}>>`;
  const font = `<</Type/Font/Subtype/Type0/BaseFont/${name}/Encoding/${encoding}/DescendantFonts[${glyphs}]>>`;
  return pageOf(`1 0 0 rg BT /F 30 Tf 3 3 Td <${digits}> Tj ET`, { page: `/Resources<</Font<</F ${font}>>>>` });
}

async function shown(files, font) {
  const names = Object.keys(files);
  const scenes = names.map((name) => ({ type: "file", name, path: `${name}.pdf`, scale: 1 }));
  const p = project({ scenes }, Object.fromEntries(names.map((name) => [`${name}.pdf`, files[name]])));
  if (font) {
    mkdirSync(join(p.home, ".fonts"));
    writeFileSync(join(p.home, ".fonts/square.ttf"), font);
  }
  const { warnings } = await p.capture([], { env: { HOME: p.home } });
  return { warnings, redOf: async (name) => (await still(p.out(`${name}.png`))).find("#ff0000").count };
}

test("draws a form's filled fields, whether or not the PDF says how they look", async () => {
  const page = "/Annots[5 0 R]";
  const drawn = [`<<${FIELD}/AP<</N 6 0 R>>>>`, stream("/Subtype/Form/BBox[0 0 144 72]", "1 0 0 rg 0 0 30 30 re f")];
  const { warnings, redOf } = await shown({
    drawn: pageOf("", { catalog: FORM, page, objects: drawn }),
    merged: pageOf("", { page, objects: drawn }),
    bare: pageOf("", { catalog: FORM, page, objects: [`<<${FIELD}/DA(/H 50 Tf 1 0 0 rg)>>`] }),
  });
  expect(warnings).toEqual([]);
  expect([await redOf("drawn"), await redOf("merged")]).toEqual([1600, 1600]);
  expect(await redOf("bare")).toBeGreaterThan(1000);
});

test("draws CJK text in a font of the machine, and warns of all that a picture lacks", async () => {
  const image = stream("/Subtype/Image/Width 9/Height 9/ColorSpace/DeviceRGB/BitsPerComponent 8/Filter/DCTDecode", "x");
  const square = "0 0 9 9 re f";
  const { warnings, redOf } = await shown(
    {
      japanese: textIn("Square", "Japan1", "UniJIS-UCS2-H", "65E5672C"),
      rare: textIn("Square", "Japan1", "UniJIS-UCS2-H", "65E58239"),
      numbered: textIn("Harbour", "Identity", "Identity-H", "00240025"),
      line: pageOf(square, {
        page: "/Annots[<</Subtype/Line/Rect[0 0 99 9]/L[0 0 99 9]>><</Subtype/Link/Rect[0 0 9 9]>>]",
      }),
      note: pageOf(square, { page: "/Annots[<</Subtype/FreeText/Rect[0 0 99 50]/DA(/Helv 9 Tf)/Contents(a\\nb)>>]" }),
      song: textIn("#CB#CE#CC#E5", "GB1", "UniGB-UCS2-H", "8239"),
      image: pageOf("99 0 0 50 0 0 cm /I Do", { page: "/Resources<</XObject<</I 5 0 R>>>>", objects: [image] }),
      xfa: pageOf(square, { catalog: "/NeedsRendering true/AcroForm<</XFA 5 0 R>>", objects: [stream("", "<xdp/>")] }),
      empty: pageOf(""),
      korean: textIn("Batang", "Korea1", "UniKS-UCS2-H", "D55C"),
    },
    squareFont("Square", "あア日本語"),
  );
  expect(await redOf("japanese")).toBeGreaterThan(0.9 * 2 * 1600);
  const lacks = [
    /^empty.pdf, page 1: it is empty/,
    /^image.*an image is damaged/,
    // A machine may have a Korean font.
    ...((await redOf("korean")) ? [] : [/^korean.*text in Batang is missing.*no Korean one/]),
    /^line.*its Line annotations/,
    /^note.*its FreeText annotations have no picture of their own/,
    /^numbered.*some text cannot be drawn.*Harbour/,
    /^rare.*: 船 cannot be drawn/,
    ...((await redOf("song")) ? [] : [/^song.*text in 宋体 is missing/]),
    /^xfa.*XFA form/,
  ];
  expect(warnings.toSorted()).toEqual(lacks.map((lack) => expect.stringMatching(lack)));
});
