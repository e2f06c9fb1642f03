import { CAPTURE } from "../patch.ts";
import { nextRendering } from "../real.ts";

const KINDS = ["over", "enter", "move", "out", "leave"];
const CONTROLS = "a, button, input, label, select, summary, [role], [onclick]";
const SLIP = 4;
// An element may move away when it is hovered, and back when it is not.
const MOST_FRAMES = 3;

/**
 * Knows where the mouse is. In a user's own headless browser it starts in the top left corner, and between scenes teasr parks
 * it outside the window. The page hears of neither, since whether it would is a race.
 */
export class Mouse {
  at: { x: number; y: number } | undefined;
  private pressed: { control: Element; box: DOMRect } | undefined;
  /** While set, the page hears nothing of the mouse's moves. */
  isFrozen = false;
  private slipped = false;
  /** How many of its events the page has heard. */
  private heard = 0;

  constructor() {
    for (const type of KINDS.flatMap((kind) => [`mouse${kind}`, `pointer${kind}`]))
      addEventListener(type, (event) => this.hear(event as MouseEvent), CAPTURE);
    addEventListener("pointerdown", (event) => this.press(event), CAPTURE);
    addEventListener("pointerup", (event) => this.release(event), CAPTURE);
  }

  /** Whether, since this was last asked, something pressed has moved from under a mouse that stood still. */
  takeSlip(): boolean {
    const { slipped } = this;
    this.slipped = false;
    return slipped;
  }

  /**
   * Chromium works out what is hovered in the frame after a layout. If that is the frame of a screenshot that is scaled or
   * clipped, it takes the mouse to be elsewhere. So this lets frames pass until the hover is settled.
   */
  async settle(): Promise<void> {
    for (let [frames, before] = [0, 0]; before !== this.heard && frames < MOST_FRAMES; frames++) {
      before = this.heard;
      await nextRendering();
    }
  }

  private press(event: PointerEvent): void {
    const [target] = event.composedPath();
    const control = target instanceof Element ? (target.closest(CONTROLS) ?? target) : undefined;
    this.pressed = control && { control, box: control.getBoundingClientRect() };
  }

  private release(event: PointerEvent): void {
    if (!this.pressed || event.composedPath().includes(this.pressed.control)) return;
    const [was, now] = [this.pressed.box, this.pressed.control.getBoundingClientRect()];
    const isUnder =
      event.clientX >= now.left &&
      event.clientX <= now.right &&
      event.clientY >= now.top &&
      event.clientY <= now.bottom;
    this.slipped ||= now.width > 0 && !isUnder && Math.hypot(now.x - was.x, now.y - was.y) > SLIP;
  }

  private hear(event: MouseEvent): void {
    const { clientX: x, clientY: y, isTrusted, type } = event;
    if (!isTrusted) return;
    if (this.isFrozen || (!this.at && x === y && (x === 0 || x === -1))) {
      event.stopImmediatePropagation();
      return;
    }
    this.heard++;
    if (type === "mousemove") {
      if (x !== this.at?.x || y !== this.at.y) this.pressed = undefined;
      this.at = { x, y };
    }
  }
}
