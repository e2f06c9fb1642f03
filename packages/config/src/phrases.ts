/** The fixed words of a guide and a player. The variable `guide.NAME` replaces one. */
export const PHRASES = {
  click: "Click {target}",
  double_click: "Double-click {target}",
  right_click: "Right-click {target}",
  hover: "Point at {target}",
  drag: "Drag {target} to {to}",
  type: "Type {text}",
  type_in: "Type {text} in {target}",
  fill: "Fill in {target}",
  key: "Press {text}",
  select: "Choose {text} in {target}",
  upload: "Upload {text}",
  goto: "Open {text}",
  run: "Run this command",
  here: "the marked place",
  there: "its new place",
  result: "The result",
  steps: "Steps",
  watch: "Watch",
  try: "Try it",
  next: "Next",
  again: "Start again",
  copy: "Copy",
  copied: "Copied",
};

export type Phrases = typeof PHRASES;
