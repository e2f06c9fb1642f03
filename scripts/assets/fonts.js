import { copyFileSync, mkdirSync, writeFileSync } from "node:fs";
import { extname, join } from "node:path";
import { openSync } from "fontkit";

export const FONT_PACKAGES = [
  "jetbrains-mono",
  "inter-ui",
  "source-serif",
  "dejavu-fonts-ttf",
  "@fontsource/noto-sans-symbols-2",
  "@azurity/pure-nerd-font",
  "@infolektuell/noto-color-emoji",
];

// The cut without ligatures, for cells that are drawn alone. At small sizes, plain Bold is too like Regular.
const mono = (style) => `jetbrains-mono/fonts/webfonts/JetBrainsMonoNL-${style}.woff2`;
const joined = (style) => mono(style).replace("MonoNL", "Mono");

const FACES = {
  mono: mono("Regular"),
  "mono-bold": mono("ExtraBold"),
  "mono-italic": mono("Italic"),
  "mono-bold-italic": mono("ExtraBoldItalic"),
  joined: joined("Regular"),
  "joined-bold": joined("ExtraBold"),
  "joined-italic": joined("Italic"),
  "joined-bold-italic": joined("ExtraBoldItalic"),
  label: "inter-ui/web/Inter-Medium.woff2",
  "symbols-mono": "dejavu-fonts-ttf/ttf/DejaVuSansMono.ttf",
  symbols: "dejavu-fonts-ttf/ttf/DejaVuSans.ttf",
  "symbols-more": "@fontsource/noto-sans-symbols-2/files/noto-sans-symbols-2-symbols-400-normal.woff2",
  icons: "@azurity/pure-nerd-font/PureNerdFont.woff2",
  ...Object.fromEntries(
    Array.from({ length: 11 }, (_, part) => [`emoji-${part}`, `@infolektuell/noto-color-emoji/files/${part}.woff2`]),
  ),
};

const sans = (style) => `inter-ui/web/Inter-${style}.woff2`;
const serif = (style) => `source-serif/WOFF2/TTF/SourceSerif4-${style}.ttf.woff2`;

/** For pages: a kind, a weight, whether it is italic, and a role above or a source of its own. */
const PAGE_FACES = [
  ["sans", 300, false, sans("Light")],
  ["sans", 400, false, sans("Regular")],
  ["sans", 500, false, "label"],
  ["sans", 600, false, sans("SemiBold")],
  ["sans", 700, false, sans("Bold")],
  ["sans", 800, false, sans("ExtraBold")],
  ["sans", 400, true, sans("Italic")],
  ["sans", 700, true, sans("BoldItalic")],
  ["serif", 400, false, serif("Regular")],
  ["serif", 700, false, serif("Bold")],
  ["serif", 400, true, serif("It")],
  ["serif", 700, true, serif("BoldIt")],
  ["mono", 400, false, "mono"],
  ["mono", 800, false, "mono-bold"],
  ["mono", 400, true, "mono-italic"],
  ["mono", 800, true, "mono-bold-italic"],
];

/** Copies the fonts, with an index of what each covers, so that none is opened only to find that out. */
export function writeFonts(folder) {
  mkdirSync(folder);
  const index = Object.entries(FACES).map(([role, name]) => {
    const [source, file] = [join("node_modules", name), role + extname(name)];
    copyFileSync(source, join(folder, file));
    const ranges = [];
    for (const code of openSync(source).characterSet.sort((a, b) => a - b)) {
      if (ranges.at(-1)?.[1] === code - 1) ranges.at(-1)[1] = code;
      else ranges.push([code, code]);
    }
    return [role, { file, ranges }];
  });
  writeFileSync(join(folder, "index.json"), JSON.stringify(Object.fromEntries(index)));
  const pageFaces = PAGE_FACES.map(([kind, weight, isItalic, source]) => {
    const file = `${source in FACES ? source : `${kind}-${weight}${isItalic ? "-italic" : ""}`}.woff2`;
    if (!(source in FACES)) copyFileSync(join("node_modules", source), join(folder, file));
    return { kind, weight, isItalic, file };
  });
  writeFileSync(join(folder, "page.json"), JSON.stringify(pageFaces));
}
