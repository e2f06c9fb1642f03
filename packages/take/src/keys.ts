import type { Chord, Scene, Step, StepOf } from "@teasr/config";

export const UNMODIFIED = { ctrl: false, alt: false, shift: false, meta: false, primary: false };

/** What a reader would count as characters. Each is typed in one go. */
export function charactersOf(text: string): string[] {
  return /^[ -~\n]*$/.test(text)
    ? [...text]
    : Array.from(new Intl.Segmenter().segment(text.replace(/\r\n?/g, "\n")), ({ segment }) => segment);
}

/** The time after a typed character. A wait that follows is counted from the last one, so it adds nothing there. */
export function gapAfter(index: number, count: number, speed: number, next: Step | undefined): number {
  return index === count - 1 && next?.type === "wait" ? 0 : speed;
}

/** The handler of a `key` step, for a surface that presses one chord with `press`. */
export function keyStep(
  { timing }: Scene,
  press: (chord: Chord, duration: number) => Promise<void>,
): (step: StepOf<"key">) => Promise<void> {
  return async ({ key, count, speed = timing.frameDuration }) => {
    for (let round = 0; round < count; round++) for (const chord of key) await press(chord, speed);
  };
}

const SYMBOLS: Record<string, string> = {
  ArrowUp: "↑",
  ArrowDown: "↓",
  ArrowLeft: "←",
  ArrowRight: "→",
  Escape: "Esc",
  " ": "Space",
};

/** The cue for a key step. */
export function chordCue({ key, ctrl, alt, shift, meta, primary }: Chord): {
  kind: "key";
  label: string;
  isShortcut: boolean;
} {
  const held = [(ctrl || primary) && "Ctrl", alt && "Alt", shift && "Shift", meta && "⌘"].filter(Boolean);
  const name = SYMBOLS[key] ?? (held.length > 0 && [...key].length === 1 ? key.toUpperCase() : key);
  return { kind: "key", label: [...held, name].join("\t"), isShortcut: true };
}
