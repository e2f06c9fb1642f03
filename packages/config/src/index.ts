export type { Chord } from "./chord.ts";
export { isWithin } from "./confine.ts";
export { withoutFrontMatter } from "./deck/front-matter.ts";
export { type Deck, loadDeck } from "./deck/load.ts";
export {
  ConfigError,
  type Diagnostic,
  formatDiagnostic,
  positionOf,
  type SourcePosition,
  withExcerpt,
} from "./diagnostics/diagnostic.ts";
export { didYouMean } from "./diagnostics/suggest.ts";
export {
  altOf,
  hasHooks,
  isCells,
  isGuest,
  needsBrowser,
  runsAlone,
  runsCommands,
  snapshotOf,
  voiceOf,
  wantsFilm,
  wantsStill,
  wantsVectors,
  withParts,
} from "./kinds.ts";
export { LIMITS } from "./limits.ts";
export { appended, configOf, importTape, loadConfig, withScene } from "./load.ts";
export type * from "./look.ts";
export {
  EITHER_FORMATS,
  FORMAT_NAMES,
  type FormatName,
  formatName,
  SOUND_FORMATS,
  SUBTITLE_FORMATS,
  TEXT_FORMATS,
  TUTORIAL_FORMATS,
  VARYING_KINDS,
  type VaryingKind,
} from "./names.ts";
export { PHRASES, type Phrases } from "./phrases.ts";
export { CONFIG_NAME, findConfig, nearestConfig } from "./read/find.ts";
export { decodeText, readConfigText } from "./read/text.ts";
export type { Catalog, Overrides } from "./resolve/context.ts";
export type { DocsRule, Markup } from "./resolve/docs.ts";
export type { Config } from "./resolve/document.ts";
export { hasPicture, isAction } from "./resolve/guide.ts";
export { joinHooks } from "./resolve/hooks.ts";
export { slug } from "./resolve/names.ts";
export { joinRedacts } from "./resolve/redact.ts";
export { portOf } from "./resolve/servers.ts";
export { scriptedTime } from "./resolve/steps.ts";
export { voiceCommand } from "./resolve/voice.ts";
export type * from "./scene.ts";
export type { Table } from "./schema/values.ts";
export { selectScenes, shardScenes } from "./select.ts";
export { parseSteps } from "./steps-alone.ts";
export { writeToml } from "./write-toml.ts";
