export { shortUrl } from "./page/changes.ts";
export { LivePage } from "./page/page.ts";
export { Pages } from "./page/pages.ts";
export { recordPage } from "./page/record.ts";
export { mirror } from "./terminal/follow.ts";
export { type LivePlace, LiveTerminal } from "./terminal/terminal.ts";
export { type TerminalEvent, type TerminalFilter, Terminals } from "./terminal/terminals.ts";
