import { findText } from "@teasr/cells";
import type { Table } from "@teasr/config";
import type { Screen } from "@teasr/core/api";
import type { TerminalReader } from "./reader.ts";

type Clickable = (Screen["boxes"] | Screen["controls"])[number];

/** A click or a hover with its reference to something in `read` turned into text or a place, which can be replayed. */
export function withoutRef(step: Table, read: Screen | undefined, reader: TerminalReader): Table {
  if (step?.type !== "click" && step?.type !== "hover") return step;
  const { ref, text, ...rest } = step;
  const target = targetsOf(read).find((one) => one.ref === (ref ?? text));
  // Text that is on the screen means that text, though it looks like a reference.
  if (ref === undefined && (!target || findText(reader.screen(), String(text)))) return step;
  if (!target) throw new Error(`no box or control has the ref ${JSON.stringify(ref)}. Read the screen as JSON first.`);
  const [{ x, y, width }, label] = [target, labelOf(target)];
  if (!targetsOf(reader.details()).some((one) => one.x === x && one.y === y && labelOf(one) === label))
    throw new Error(`what had the ref "${target.ref}" is no longer there. Read the screen again.`);
  const found = "kind" in target && label ? findText(reader.screen(), label) : undefined;
  if (found && found.y === y - 1 && found.x >= x - 1 && found.x < x - 1 + width) return { ...rest, text: label };
  const height = "height" in target ? target.height : 1;
  return { ...rest, x: x + Math.floor((width - 1) / 2), y: y + Math.floor((height - 1) / 2) };
}

function targetsOf(screen: Screen | undefined): Clickable[] {
  return screen ? [...screen.boxes, ...screen.controls] : [];
}

/** Leaves out a checkbox's mark, which may have changed since. */
function labelOf(target: Clickable): string {
  return "title" in target ? target.title : target.text.replace(/^([[(].[\])]|[^\p{L}[<])/u, "").trim();
}
