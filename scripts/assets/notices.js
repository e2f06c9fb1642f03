import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { VHS_THEMES } from "./themes.js";

// From the licence audit of Nerd Fonts, which the font's package does not carry.
const ICON_SETS = `Its glyphs are those of Nerd Fonts (https://github.com/ryanoasis/nerd-fonts), from these sets:
Codicons and Font Awesome (CC BY 4.0, https://creativecommons.org/licenses/by/4.0/); Material Design Icons (Apache-2.0, as
in teasr's LICENSE); Pomicons and Weather Icons (SIL OFL 1.1, as under inter-ui); Devicons, Font Awesome Extension, IEC Power
Symbols, Octicons, Powerline Extra Symbols and Seti-UI (MIT); Font Logos; and Powerline Symbols.`;

/** The licence of every package that has code or data in the bundle. */
export function notices(inputs, dataPackages) {
  const bundled = inputs.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []);
  const folders = new Set([...bundled, ...dataPackages.map((name) => `node_modules/${name}`)]);
  const sections = [...folders].sort().map((folder) => {
    const manifest = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
    const files = readdirSync(folder).filter((file) => /^(licen[cs]e|notice|copying)/i.test(file));
    const texts = files.map((file) => readFileSync(join(folder, file), "utf8").trim());
    return [
      `${manifest.name} ${manifest.version} (${manifest.license ?? "see below"})`,
      ...(texts.length > 0 ? texts : [mitFor(manifest)]),
      ...(manifest.name.includes("nerd-font") ? [ICON_SETS] : []),
    ].join("\n\n");
  });
  sections.push(
    `Colour themes from VHS, https://github.com/charmbracelet/vhs (MIT)\n\n${readFileSync(`${VHS_THEMES}/LICENSE`, "utf8").trim()}`,
  );
  return `${["teasr bundles these works, each under its own licence.", ...sections].join(`\n\n${"=".repeat(78)}\n\n`)}\n`;
}

/** For a package that names the MIT licence and leaves out its text. */
function mitFor({ name, license, author, repository }) {
  if (license !== "MIT") throw new Error(`${name} has no licence text to put in NOTICES.txt`);
  const terms = /Permission is hereby granted.*/s.exec(readFileSync("node_modules/commander/LICENSE", "utf8"))[0];
  return `Copyright (c) ${author ?? `the authors of ${repository}`}\n\n${terms.trim()}`;
}
