const KINDS = ["over", "enter", "move", "out", "leave"];

/**
 * Knows where the mouse is. A headless browser's starts in the top left corner, and teasr parks it outside the window.
 * The page hears of neither, since whether it would is a race.
 */
export class Mouse {
  at: { x: number; y: number } | undefined;

  constructor() {
    for (const type of KINDS.flatMap((kind) => [`mouse${kind}`, `pointer${kind}`]))
      addEventListener(type, (event) => this.hear(event as MouseEvent), true);
  }

  private hear(event: MouseEvent): void {
    const { clientX: x, clientY: y, isTrusted, type } = event;
    if (!isTrusted) return;
    if (!this.at && x === y && (x === 0 || x === -1)) event.stopImmediatePropagation();
    else if (type === "mousemove") this.at = { x, y };
  }
}
