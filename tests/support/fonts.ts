import { writeFileSync } from "node:fs";

/** Options for a run in which the browser draws all text in one font, as on a machine that has other fonts. */
export function otherFonts(p, family = "Liberation Mono") {
  const rule = `<match><edit name="family" mode="assign" binding="strong"><string>${family}</string></edit></match>`;
  writeFileSync(p.path("fonts.conf"), `<fontconfig><include>/etc/fonts/fonts.conf</include>${rule}</fontconfig>`);
  return { env: { FONTCONFIG_FILE: p.path("fonts.conf") } };
}
