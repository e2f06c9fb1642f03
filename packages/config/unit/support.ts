import { ConfigError } from "../src/diagnostics/diagnostic.ts";
import { decodeText } from "../src/read/text.ts";
import { readToml } from "../src/read/toml.ts";
import { resolveDocument } from "../src/resolve/document.ts";
import { readTape } from "../src/tape/read.ts";

export const FOLDER = process.cwd();

const THEMES = ["dracula", "github-light", "light", "dark", "vhs", "Nord"];
const THEME = { background: "#000000", foreground: "#ffffff", cursor: "#ffffff", ansi: Array(16).fill("#808080") };

/** The real one reads files that the build makes. */
export const catalog = {
  theme: (name) => (THEMES.includes(name) ? { name, ...THEME } : undefined),
  themeNames: () => THEMES,
  devices: () => ({ "iPhone 14": { width: 390, height: 664, userAgent: "iPhone", mobile: true, touch: true } }),
};

export const fromToml = async (text, overrides = {}, names = catalog) =>
  resolveDocument(await readToml(`${FOLDER}/teasr.toml`, decodeText(Buffer.from(text))), names, overrides);

export const fromTape = async (text, names = catalog) =>
  resolveDocument(await readTape(`${FOLDER}/a.tape`, text), names, {});

/** The diagnostics that loading gives. Any other error is thrown on. */
export const mistakesOf = (loading) =>
  loading.then(
    () => "",
    (error) => {
      if (!(error instanceof ConfigError)) throw error;
      return error.message;
    },
  );
