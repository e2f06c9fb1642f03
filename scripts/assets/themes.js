import { readdirSync, readFileSync, writeFileSync } from "node:fs";

export const THEME_PACKAGES = ["tm-themes", "@electerm/electerm-themes"];
/** The themes of VHS's list that those packages lack, with VHS's licence. */
export const VHS_THEMES = "scripts/assets/vhs-themes";

const HUES = ["Black", "Red", "Green", "Yellow", "Blue", "Magenta", "Cyan", "White"];
const ANSI = [...HUES, ...HUES.map((hue) => `Bright${hue}`)];

// The short names that people write, for families that have several variants.
const ALIASES = {
  light: "github-light",
  dark: "github-dark",
  github: "github-light",
  "one-dark": "one-dark-pro",
  solarized: "solarized-dark",
  gruvbox: "gruvbox-dark-medium",
  "gruvbox-dark": "gruvbox-dark-medium",
  "gruvbox-light": "gruvbox-light-medium",
  catppuccin: "catppuccin-mocha",
  kanagawa: "kanagawa-wave",
  everforest: "everforest-dark",
};

// What a tape gets when it sets no theme. No package has it.
const VHS =
  "171717 dddddd dddddd 282a2e d74e6f 31bb71 d3e561 8056ff ed61d7 04d7d7 bfbfbf 4d4d4d fe5f86 00d787 ebff71 9b79ff ff7aea 00fefe e6e6e6"
    .split(" ")
    .map((digits) => `#${digits}`);

/** Editor themes that name all sixteen terminal colours come first, then the iTerm2 catalogue, then VHS's. */
export async function writeThemes(path) {
  const themes = {};
  const squash = (name) => name.toLowerCase().replace(/[^a-z\d+]/g, "");
  const taken = new Set(Object.keys(ALIASES).map(squash));
  for (const [name, colors] of [["vhs", VHS], ...editorThemes(), ...(await terminalThemes()), ...tapeThemes()]) {
    if (taken.has(squash(name)) || !colors.every((color) => /^#[\da-f]{3,8}$/i.test(color ?? ""))) continue;
    taken.add(squash(name));
    themes[name] = colors
      .map((color) => (color.length < 7 ? color.replace(/\w/g, "$&$&") : color).slice(1, 7).toLowerCase())
      .join("");
  }
  writeFileSync(path, JSON.stringify({ themes, aliases: ALIASES }));
}

function editorThemes() {
  return readdirSync("node_modules/tm-themes/themes").map((file) => {
    const { name, colors = {} } = JSON.parse(readFileSync(`node_modules/tm-themes/themes/${file}`, "utf8"));
    const [background, foreground] = ["background", "foreground"].map(
      (key) => colors[`terminal.${key}`] ?? colors[`editor.${key}`],
    );
    return [name, [background, foreground, foreground, ...ANSI.map((key) => colors[`terminal.ansi${key}`])]];
  });
}

async function terminalThemes() {
  const { default: all } = await import("@electerm/electerm-themes");
  return all.map((text) => {
    const fields = Object.fromEntries(text.split("\n").map((line) => line.trim().split("=")));
    const keys = ["background", "foreground", "cursor", ...ANSI.map((key) => key[0].toLowerCase() + key.slice(1))];
    return [slugOf(fields.themeName), keys.map((key) => fields[`terminal:${key}`])];
  });
}

function tapeThemes() {
  return Object.entries(JSON.parse(readFileSync(`${VHS_THEMES}/themes.json`, "utf8"))).map(([name, colors]) => [
    slugOf(name),
    colors.split(" ").map((digits) => `#${digits}`),
  ]);
}

function slugOf(name) {
  return name
    .replace(/(?<=[a-z])(?=[A-Z])|[\s_]+/g, "-")
    .replace(/[()]/g, "")
    .replace(/-+/g, "-")
    .toLowerCase();
}
