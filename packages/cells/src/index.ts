export { findBoxes, type TextBox } from "./boxes.ts";
export { findControls } from "./controls.ts";
export { Painter } from "./draw/painter.ts";
export { decodeKeys } from "./emulator/decode-keys.ts";
export { Emulator, type EmulatorOptions, SCROLLBACK } from "./emulator/emulator.ts";
export { encodeKey, type KeyPress } from "./emulator/keys.ts";
export { emojiFontCss } from "./fonts/bundled.ts";
export { type FontSynthesis, OutlineFont, runsByFont, type ShapedGlyph, unpackFont } from "./fonts/outline-font.ts";
export { FontRegistry } from "./fonts/registry.ts";
export { Typeface } from "./fonts/typeface.ts";
export { BUNDLED_FAMILY, fontSlug } from "./fonts/user-fonts.ts";
export { ansiBetween, placeScreen, screenOfText } from "./formats/ansi.ts";
export { parseCast } from "./formats/read-cast.ts";
export { SvgAnimations, SvgTrack } from "./formats/svg-animations.ts";
export { idFor, SvgDefinitions, short } from "./formats/svg-definitions.ts";
export { escapeXml, SvgRows } from "./formats/svg-rows.ts";
export { SvgTimeline } from "./formats/svg-timeline.ts";
export { castLines, type TimedScreen } from "./formats/write-cast.ts";
export * from "./screen.ts";
export {
  brightnessOf,
  findTheme,
  groundOf,
  inkOf,
  mixColors,
  type TerminalTheme,
  themeNames,
  themeOf,
  trueColor,
} from "./themes.ts";
