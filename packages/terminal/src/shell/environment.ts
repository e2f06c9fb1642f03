import { PTY } from "@teasr/system";

// These would make programs behave as in CI, in another terminal, or in the user's own decorated shell.
const DROPPED =
  /^(CI|CI_.*|CONTINUOUS_INTEGRATION|BUILD_NUMBER|GITHUB_ACTIONS|GITLAB_CI|TF_BUILD|TEAMCITY_VERSION|NO_COLOR|FORCE_COLOR|NODE_DISABLE_COLORS|CLICOLOR.*|COLORFGBG|PROMPT_COMMAND|R?PROMPT|PS[0-4]|BASH_ENV|ENV|SHELLOPTS|BASHOPTS|ZDOTDIR|HIST.*|COLUMNS|LINES|TMUX.*|STY|ZELLIJ.*|TERM_.*|TERMCAP|ITERM_.*|LC_TERMINAL.*|KITTY_.*|WEZTERM_.*|GHOSTTY_.*|VTE_VERSION|WT_SESSION|VSCODE_.*)$/;

export type Environment = Record<string, string>;

/** `inherited`, made to look like that of a plain, colourful, UTF-8 terminal. */
export function cleanEnvironment(inherited: NodeJS.ProcessEnv): Environment {
  const isUtf8 = (locale: string | undefined): boolean => /utf-?8/i.test(locale ?? "");
  const kept = Object.entries(inherited).filter(
    (entry): entry is [string, string] =>
      entry[1] !== undefined &&
      !DROPPED.test(entry[0]) &&
      (!/^(LANG|LC_ALL|LC_CTYPE)$/.test(entry[0]) || isUtf8(entry[1])),
  );
  return {
    LANG: PTY.locale,
    ...Object.fromEntries(kept),
    TERM: "xterm-256color",
    COLORTERM: "truecolor",
    INPUTRC: "/dev/null",
    HISTFILE: "",
    POWERSHELL_UPDATECHECK: "Off",
    BASH_SILENCE_DEPRECATION_WARNING: "1",
  };
}
