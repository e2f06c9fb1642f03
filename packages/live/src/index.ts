export { LivePage } from "./page/page.ts";
export { Pages } from "./page/pages.ts";
export { recordPage } from "./page/record.ts";
export { shortUrl } from "./page/sign.ts";
export { mirror } from "./terminal/follow.ts";
export { type LivePlace, LiveTerminal } from "./terminal/terminal.ts";
export { type Choice, type TerminalEvent, Terminals } from "./terminal/terminals.ts";
