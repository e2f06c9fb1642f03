import { writeFileSync } from "node:fs";
import type { Owner } from "../process/owner.ts";

/**
 * On Linux, a whole Chromium hints web fonts as fontconfig says to for a font of no size, and a headless shell does
 * not hint them. Returns the environment that makes them draw alike.
 */
export function unhintedWebFonts(owner: Owner): Record<string, string> {
  if (process.platform !== "linux") return {};
  const usual = (process.env.FONTCONFIG_FILE ?? "fonts.conf").replace(/[&<]/g, (one) => `&#${one.charCodeAt(0)};`);
  const path = owner.tempPath("teasr-fonts.conf");
  writeFileSync(
    path,
    `<fontconfig>
  <include>${usual}</include>
  <match target="pattern"><edit name="unsized" mode="assign"><bool>true</bool></edit></match>
  <match target="pattern">
    <test name="pixelsize" compare="more"><double>0</double></test>
    <edit name="unsized" mode="assign"><bool>false</bool></edit>
  </match>
  <match target="font">
    <test target="pattern" name="unsized"><bool>true</bool></test>
    <edit name="hinting" mode="assign"><bool>false</bool></edit>
    <edit name="hintstyle" mode="assign"><const>hintnone</const></edit>
  </match>
</fontconfig>
`,
  );
  return { FONTCONFIG_FILE: path };
}
