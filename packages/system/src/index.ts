export { assetPath, readJsonAsset } from "./assets.ts";
export { cachePath } from "./cache.ts";
export { requireCompiled } from "./code-cache.ts";
export { copyPath } from "./copy.ts";
export { XConnection, type XTest } from "./display/x-connection.ts";
export { startXvfb, type VirtualDisplay } from "./display/xvfb.ts";
export { messageOf, seconds, withLog } from "./errors.ts";
export { escapePattern, forEachPattern, shows, withPatternLimit } from "./pattern.ts";
export { send } from "./process/end.ts";
export { Family } from "./process/family.ts";
export { Owner } from "./process/owner.ts";
export { foregroundGroup, PTY, readsKeys, signalNamed, usualShells } from "./process/pty.ts";
export {
  awaitsTerminal,
  awakeMsOf,
  CAN_SEE_REST,
  isAsleep,
  isCountingDown,
  mayWake,
  nameOf,
  restOf,
  type ThreadState,
  threadStatesOf,
} from "./process/rest.ts";
export { isAlive, isOwnChild } from "./process/table.ts";
export { findBrowsers, isWhole, paintsOnRequest } from "./programs/browser.ts";
export { type FontFolder, fontEnvironment } from "./programs/browser-fonts.ts";
export { fetchBrowser } from "./programs/download-browser.ts";
export { findFfmpeg } from "./programs/ffmpeg.ts";
export { findFontFile, installedFonts, USER_FONT_FOLDERS } from "./programs/font-files.ts";
export { fetchPackage, PackageNotFound } from "./programs/npm.ts";
export { withOwnPrograms } from "./programs/own-programs.ts";
export { adviceFor, type ProgramName } from "./programs/packages.ts";
export { checkTools } from "./programs/setup.ts";
export { which } from "./programs/which.ts";
export { readInput } from "./read-input.ts";
export { renameOver } from "./rename.ts";
export { sweep } from "./scratch.ts";
export { mayRecordScreen } from "./screen-permission.ts";
export { withTempFolder } from "./temp.ts";
export { abortable, bestEffort, breathe, sleep, unlessLate, within } from "./waiting.ts";
