import type { Piece, PlayerData, PlayerStep } from "@teasr/tutorial/player-data";
import { h } from "../dom.ts";

const TAGS = { text: "span", name: "b", code: "code", key: "kbd" } as const;

export function wordsOf({ words, detail }: PlayerStep): HTMLElement {
  const marked = (pieces: Piece[]): HTMLElement[] => pieces.map(({ kind, text }) => h(TAGS[kind], {}, text));
  return h("span", { dir: "auto" }, marked(words), detail && h("small", {}, marked(detail)));
}

export function commandOf(command: string, { copy, copied }: PlayerData["phrases"]): HTMLElement {
  const code = h("code", {}, command);
  const button = h("button", { "aria-live": "polite", onclick: () => void write() }, copy);
  async function write(): Promise<void> {
    // A frame has the clipboard only if its page allows that, but may always copy what is selected.
    const bySelection = (): boolean => {
      getSelection()?.selectAllChildren(code);
      return document.execCommand("copy");
    };
    const isCopied =
      bySelection() ||
      (await navigator.clipboard?.writeText(command).then(
        () => true,
        () => false,
      ));
    if (!isCopied) return;
    getSelection()?.removeAllRanges();
    button.textContent = copied;
    setTimeout(() => button.replaceChildren(copy), 1500);
  }
  return h("div", { class: "command" }, code, button);
}
