import { type Outline, runsOf } from "@teasr/take";

/** A shorter value could be any word. */
const SHORTEST = 4;
const LETTER = /[\p{L}\p{N}]/u;

/** The text that a scene's pictures hide behind `redact.selectors` and `redact.regions`, and nowhere else show. */
export class HiddenText {
  private readonly hidden = new Set<string>();
  private readonly shown = new Set<string>();

  get all(): string[] {
    return [...this.hidden].filter((text) => !this.shows(text));
  }

  add(text: string): void {
    if (LETTER.test(text)) this.hidden.add(text.trim());
  }

  noteOutline({ root }: Outline): void {
    let masked = "";
    for (const { run } of runsOf(root)) {
      if (run.isMasked) masked += run.text;
      else {
        this.add(masked);
        this.shown.add(run.text);
        masked = "";
      }
    }
    this.add(masked);
  }

  /** Whether a value is whole words of hidden text, as a name is of "Signed in as Ada Lovelace". */
  holds(value: string): boolean {
    if (value.length < SHORTEST || !LETTER.test(value)) return false;
    const isIn = (text: string): boolean => {
      for (let at = text.indexOf(value); at >= 0; at = text.indexOf(value, at + 1))
        if (!/\w/.test(text.charAt(at - 1) + text.charAt(at + value.length))) return true;
      return false;
    };
    return [...this.hidden].some(isIn) && !this.shows(value);
  }

  private shows(text: string): boolean {
    return [...this.shown].some((run) => run.includes(text));
  }
}
